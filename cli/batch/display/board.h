/* SPDX-License-Identifier: MIT */
/* The live rows of a terminal, laid out for whatever size it has. */
#ifndef CLI_BOARD_H
#define CLI_BOARD_H

#include "batch/config/setup.h"

enum bay_state {
    BAY_WAITING,
    BAY_QUEUED, /* its unit waits for the scanner, a serial or a place in the count */
    BAY_SCAN,
    BAY_BUSY,
    BAY_PASS,
    BAY_FAIL,
    BAY_UNDONE,
    BAY_CLOSED,
};

struct board_row {
    const char *name;
    enum bay_state state;
    char words[256];
    unsigned passed, failed;
};

struct board {
    struct board_row rows[MAX_BAYS];
    size_t row_count;
    unsigned passed, failed, already_done;
    uint64_t per_hour;
    const char *order;       /* or NULL */
    uint32_t count, counted; /* what --count asks for, or 0; and how many of them have passed */
    char typed[128];
    bool has_colour;
};

/* Writes rows that fit, with no newline after the last. Returns how many. */
size_t board_draw(const struct board *board, FILE *stream, size_t width, size_t height);

#endif
