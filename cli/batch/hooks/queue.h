/* SPDX-License-Identifier: MIT */
/* --on-unit: a thread that hands each finished unit to the command, in order, so that no bay waits.
 */
#ifndef CLI_HOOK_QUEUE_H
#define CLI_HOOK_QUEUE_H

#include "batch/ledger/ledger.h"
#include "batch/ledger/unit.h"

struct hook_queue {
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
    struct delivery *first, *last;
    unsigned pending, failures;
    bool is_closing;
};

/* The fields down to news_fd must be set. Without a command, these calls do nothing. */
enum ddcprog_status hook_queue_start(struct hook_queue *queue, struct problem *problem);
void hook_queue_add(struct hook_queue *queue, const struct unit *unit);
unsigned hook_queue_pending(struct hook_queue *queue);

/* Kills the command that is running, and fails those that wait. */
void hook_queue_abandon(struct hook_queue *queue);

/* Waits for what is pending, and ends the thread. */
void hook_queue_finish(struct hook_queue *queue);

#endif
