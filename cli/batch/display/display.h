/* SPDX-License-Identifier: MIT */
/*
 * What the operator sees: live rows on a terminal, else a line or an object for each unit. One
 * thread at a time may use it.
 */
#ifndef CLI_DISPLAY_H
#define CLI_DISPLAY_H

#include "batch/display/board.h"
#include "batch/ledger/unit.h"
#include "batch/serials/terminal.h"
#include "output/report.h"

struct display {
    struct report *report;
    const struct setup *setup;
    struct board board;
    struct terminal keyboard, screen;
    bool reads_keys; /* standard input is a live scanner */
    bool is_live;
    uint64_t began_ms;
    char *drawn; /* the live rows that are on the screen, or NULL */
    size_t rows_drawn;
    unsigned width, height; /* of the terminal, when they were drawn */
};

void display_init(struct display *display, struct report *report, const struct setup *setup);

/* Takes the terminal over, or does so again after a suspension. */
void display_begin(struct display *display);

/* Leaves the live rows on the screen, and the terminal as it was found. */
void display_end(struct display *display);

/* Like display_end(), but erases the live rows, which a suspended run cannot keep true. */
void display_suspend(struct display *display);

/* Brings the live rows up to date. `is_stale` says that the screen may have been disturbed. */
void display_refresh(struct display *display, bool is_stale);

/* `words` is what the bay's row says; NULL for the usual ones. */
void display_state(struct display *display, size_t bay, enum bay_state state, const char *words);

/* Counts and shows a unit that has ended. False if standard output has failed. */
bool display_unit(struct display *display, size_t bay, const struct unit *unit);

/* How many of the units that --count asks for have passed. */
void display_progress(struct display *display, uint32_t passed);

/* Under --events, prints `details`, which it takes over, as an event. `bay` may be NULL. */
void display_event(struct display *display, const char *event, const char *bay, json_t *details);

/* A note is said even under --json. A warning about a scan rings the bell. */
void display_note(struct display *display, const char *text);
void display_warning(struct display *display, enum ddcprog_cause cause, const char *text);
void display_typed(struct display *display, const char *typed);

#endif
