/* SPDX-License-Identifier: MIT */
/* --on-unit: a thread that hands each finished unit to the command, in order, so that no bay waits.
 */
#ifndef CLI_COURIER_H
#define CLI_COURIER_H

#include "batch/ledger/ledger.h"
#include "batch/ledger/unit.h"

struct courier {
    const char *command; /* NULL if there is none */
    const char *folder;
    struct ledger *ledger;
    /* Gets a failure, or with no cause, a line that the command printed. */
    void (*tell)(void *context, enum ddcprog_cause cause, const char *text);
    void *context;
    int news_fd; /* written when a command has ended */

    pthread_t thread;
    int cancel_fd;
    pthread_mutex_t mutex; /* for what follows */
    pthread_cond_t changed;
    struct parcel *first, *last;
    unsigned pending, failures;
    bool is_closing;
};

/* The fields down to news_fd must be set. Without a command, these calls do nothing. */
enum ddcprog_status courier_start(struct courier *courier, struct problem *problem);
void courier_send(struct courier *courier, const struct unit *unit);
unsigned courier_pending(struct courier *courier);

/* Kills the command that is running, and fails those that wait. */
void courier_abandon(struct courier *courier);

/* Waits for what is pending, and ends the thread. */
void courier_finish(struct courier *courier);

#endif
