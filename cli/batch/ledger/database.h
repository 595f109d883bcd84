/* SPDX-License-Identifier: MIT */
/* The state of an open ledger, and SQL statements on it. Any thread may use them. */
#ifndef CLI_LEDGER_DATABASE_H
#define CLI_LEDGER_DATABASE_H

#include "base/problem.h"

#include <jansson.h>
#include <pthread.h>
#include <sqlite3.h>
#include <sys/stat.h>

#define MAX_STATEMENTS 32

/* How long to wait for another process that is writing. */
#define LEDGER_TIMEOUT_MS 10000

/* The ledger's own file, SQLite's three beside it, and the one that last_row.h describes. */
enum ledger_file { FILE_LEDGER, FILE_WAL, FILE_SHM, FILE_JOURNAL, FILE_LAST, LEDGER_FILES };

/* Identifies the newest row of `attempts`. */
struct last_row {
    int64_t id;     /* 0 for none */
    uint64_t hash;  /* of those of its columns that never change */
    uint64_t inode; /* of the ledger that it was written to; 0 if unknown */
};

struct ledger {
    const char *path;
    /* Gets a warning. Only a ledger that is open for writing needs it. */
    void (*tell)(void *context, enum ddcprog_cause cause, const char *text);
    void *context;

    bool is_new;       /* it was made by this run, or would be */
    bool was_migrated; /* by this run */
    bool is_writable;
    bool is_read_without_locks;
    int fd; /* for the locks of locks.h, or -1 */
    char *paths[LEDGER_FILES];
    struct stat opened[FILE_SHM + 1]; /* the files that SQLite has open */

    pthread_mutex_t mutex; /* recursive; for what follows */
    sqlite3 *database;
    struct {
        const char *sql;
        sqlite3_stmt *statement;
    } prepared[MAX_STATEMENTS];
    struct last_row last_row;
    bool is_checkpoint_blocked, has_warned_of_checkpoint;
    bool is_disturbed; /* its files were changed from outside, as `disturbance` says */
    struct problem disturbance;

    pthread_mutex_t queue_mutex; /* for what follows */
    pthread_cond_t committed;
    struct ledger_request *queue;
    bool is_committing;
};

/* Describes SQLite's last error, and returns DDCPROG_BAD_INPUT. */
enum ddcprog_status ledger_failure(const struct ledger *ledger, struct problem *problem);

/* Runs statements that have no parameters. Returns SQLite's code. */
int ledger_execute(const struct ledger *ledger, const char *sql);
void ledger_disconnect(struct ledger *ledger);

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

/* An object with a member for each column. One that is called "current" is a boolean. */
json_t *row_json(sqlite3_stmt *row);

#endif
