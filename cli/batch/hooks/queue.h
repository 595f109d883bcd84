/* SPDX-License-Identifier: MIT */
/* --on-unit: a thread that runs the command for each finished unit, so that no bay waits for it. */
#ifndef CLI_HOOK_QUEUE_H
#define CLI_HOOK_QUEUE_H

#include "batch/ledger/ledger.h"
#include "batch/ledger/unit.h"

struct hook_queue {
    const char *command; /* NULL if there is none */
    const char *folder;
    bool resends;
    struct ledger *ledger;
    /* Gets a warning, or with no cause, a note. */
    void (*tell)(void *context, enum ddcprog_cause cause, const char *text);
    void *context;
    int news_fd; /* written when a command has ended */

    unsigned undelivered; /* units of any run, as of hook_queue_start() or hook_queue_finish() */
    pthread_t thread;
    int cancel_fd;
    pthread_mutex_t mutex; /* for what follows */
    pthread_cond_t changed;
    struct delivery *first, *last;
    unsigned pending, failures;
    bool is_closing;
};

/*
 * Reports the units that earlier runs left undelivered, and with `resends` queues them. The fields
 * down to news_fd must be set. Without a command, nothing is ever queued.
 */
enum ddcprog_status hook_queue_start(struct hook_queue *queue, struct problem *problem);
void hook_queue_add(struct hook_queue *queue, const struct unit *unit);
unsigned hook_queue_pending(struct hook_queue *queue);

/* Kills the command that is running, and fails those that wait. */
void hook_queue_abandon(struct hook_queue *queue);

/* Waits for what is pending, and ends the thread. */
void hook_queue_finish(struct hook_queue *queue);

#endif
