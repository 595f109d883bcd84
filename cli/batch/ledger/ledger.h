/* SPDX-License-Identifier: MIT */
/* A connection to the SQLite record of every unit; see docs/ledger.md. Any thread may use it. */
#ifndef CLI_LEDGER_H
#define CLI_LEDGER_H

#include "base/problem.h"

#include <pthread.h>
#include <sqlite3.h>
#include <sys/stat.h>

#define MAX_STATEMENTS 24

typedef enum ddcprog_status ledger_work(void *context, struct problem *problem);

struct ledger {
    sqlite3 *database;
    const char *path;
    bool is_new;       /* it was made by this run, or would be */
    bool was_migrated; /* by this run */
    char *real_path;   /* once it is open for writing; else NULL */
    struct stat file;  /* what was there then */

    pthread_mutex_t mutex; /* recursive; for the database and its statements */
    struct {
        const char *sql;
        sqlite3_stmt *statement;
    } prepared[MAX_STATEMENTS];

    pthread_mutex_t queue_mutex; /* for what follows */
    pthread_cond_t committed;
    struct ledger_request *queue;
    bool is_committing;
};

void ledger_init(struct ledger *ledger, const char *path);
void ledger_close(struct ledger *ledger);

/* Describes SQLite's last error, and returns DDCPROG_BAD_INPUT. */
enum ddcprog_status ledger_failure(const struct ledger *ledger, struct problem *problem);

/*
 * Runs `work` in a transaction that is durable when this returns. Work that waits at the same time
 * shares one transaction and one sync, so it may run in another thread. DDCPROG_BAD_INPUT undoes
 * them all; work that returns any other failure must have written nothing.
 */
enum ddcprog_status ledger_commit(struct ledger *ledger, ledger_work *work, void *context,
                                  struct problem *problem);

/* The same, but calls `on_queued` as soon as no later work can run before this. */
enum ddcprog_status ledger_commit_queued(struct ledger *ledger, ledger_work *work,
                                         void (*on_queued)(void *context), void *context,
                                         struct problem *problem);

/* Runs `work` between the transactions of other threads. */
enum ddcprog_status ledger_consult(struct ledger *ledger, ledger_work *work, void *context,
                                   struct problem *problem);

/* Starts a statement, whose `sql` must be a constant. ledger_finish() must follow. */
sqlite3_stmt *ledger_begin(struct ledger *ledger, const char *sql);

/* `stepped` is what sqlite3_step() returned. */
enum ddcprog_status ledger_finish(struct ledger *ledger, sqlite3_stmt *statement, int stepped,
                                  struct problem *problem);

/* Steps and finishes. `number`, unless NULL, gets the first column, or 0 if there is no row. */
enum ddcprog_status ledger_run(struct ledger *ledger, sqlite3_stmt *statement, int64_t *number,
                               struct problem *problem);

/* These borrow their values. Empty text stays NULL. */
void bind_text(sqlite3_stmt *statement, const char *name, const char *text);
void bind_number(sqlite3_stmt *statement, const char *name, int64_t number);
void bind_bytes(sqlite3_stmt *statement, const char *name, const uint8_t *data, size_t size);

/* Empty for NULL. */
const char *column_text(sqlite3_stmt *row, int column);

#endif
