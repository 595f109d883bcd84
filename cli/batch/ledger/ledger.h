/* SPDX-License-Identifier: MIT */
/* Transactions on the record of every unit; see docs/ledger.md. Any thread may make them. */
#ifndef CLI_LEDGER_H
#define CLI_LEDGER_H

#include "batch/ledger/database.h"

typedef enum ddcprog_status ledger_work(void *context, struct problem *problem);

/*
 * Runs `work` in a transaction that is durable when this returns. Work that waits at the same time
 * shares one transaction and checkpoint, so it may run in another thread. DDCPROG_BAD_INPUT undoes
 * them all; work that returns any other failure must have written nothing.
 */
enum ddcprog_status ledger_commit(struct ledger *ledger, ledger_work *work, void *context,
                                  struct problem *problem);

/* The same, but calls `on_queued` as soon as no later work can run before this. */
enum ddcprog_status ledger_commit_queued(struct ledger *ledger, ledger_work *work,
                                         void (*on_queued)(void *context), void *context,
                                         struct problem *problem);

/* Runs `work`, which only reads, between the transactions of other threads and processes. */
enum ddcprog_status ledger_consult(struct ledger *ledger, ledger_work *work, void *context,
                                   struct problem *problem);

/*
 * To be called a few times a second. Fails if the ledger's files were disturbed, and otherwise
 * finishes a checkpoint that a reader had blocked. Waits for no other process.
 */
enum ddcprog_status ledger_maintain(struct ledger *ledger, struct problem *problem);

#endif
