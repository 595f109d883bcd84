/* SPDX-License-Identifier: MIT */
#include "batch/ledger/ledger.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct ledger_request {
    ledger_work *work;
    void *context;
    struct problem *problem;
    enum ddcprog_status status;
    bool is_done;
    struct ledger_request *next;
};

void ledger_init(struct ledger *ledger, const char *path)
{
    *ledger = (struct ledger){.path = path,
                              .queue_mutex = PTHREAD_MUTEX_INITIALIZER,
                              .committed = PTHREAD_COND_INITIALIZER};
    pthread_mutexattr_t recursive;
    pthread_mutexattr_init(&recursive);
    pthread_mutexattr_settype(&recursive, PTHREAD_MUTEX_RECURSIVE);
    pthread_mutex_init(&ledger->mutex, &recursive);
    pthread_mutexattr_destroy(&recursive);
}

/* The log stays under the old name, and SQLite does not fold it into a file that has moved. */
static void follow_move(const struct ledger *ledger)
{
    if (ledger->real_path && access(ledger->real_path, F_OK) != 0)
        sqlite3_exec(ledger->database, "PRAGMA wal_checkpoint(TRUNCATE)", NULL, NULL, NULL);
}

/* The next run would not find what is written to such a file, and would issue its serials again. */
static enum ddcprog_status check_in_place(const struct ledger *ledger, struct problem *problem)
{
    struct stat now;
    if (!ledger->real_path ||
        (stat(ledger->real_path, &now) == 0 && now.st_dev == ledger->file.st_dev &&
         now.st_ino == ledger->file.st_ino))
        return DDCPROG_OK;
    return BAD_INPUT(problem, FILE,
                     "put it back, or move --serial-start past the serials that were issued",
                     "the ledger %s was moved, removed or replaced during the run", ledger->path);
}

void ledger_close(struct ledger *ledger)
{
    pthread_mutex_lock(&ledger->mutex);
    follow_move(ledger);
    free(ledger->real_path);
    ledger->real_path = NULL;
    for (size_t i = 0; i < MAX_STATEMENTS; i++)
        sqlite3_finalize(ledger->prepared[i].statement);
    memset(ledger->prepared, 0, sizeof ledger->prepared);
    sqlite3_close(ledger->database);
    ledger->database = NULL;
    pthread_mutex_unlock(&ledger->mutex);
}

enum ddcprog_status ledger_failure(const struct ledger *ledger, struct problem *problem)
{
    return BAD_INPUT(problem, FILE,
                     "check that it and its folder can be written, that the disk has room, and "
                     "that no other program holds it",
                     "cannot use the ledger %s: %s", ledger->path,
                     sqlite3_errmsg(ledger->database));
}

/* SQLite takes a NULL statement for one that has failed. */
sqlite3_stmt *ledger_begin(struct ledger *ledger, const char *sql)
{
    pthread_mutex_lock(&ledger->mutex);
    size_t i = 0;
    while (i < MAX_STATEMENTS - 1 && ledger->prepared[i].sql && ledger->prepared[i].sql != sql)
        i++;
    if (ledger->prepared[i].sql != sql || !ledger->prepared[i].statement) {
        sqlite3_finalize(ledger->prepared[i].statement);
        ledger->prepared[i].sql = sql;
        sqlite3_prepare_v2(ledger->database, sql, -1, &ledger->prepared[i].statement, NULL);
    }
    return ledger->prepared[i].statement;
}

enum ddcprog_status ledger_finish(struct ledger *ledger, sqlite3_stmt *statement, int stepped,
                                  struct problem *problem)
{
    enum ddcprog_status status = stepped == SQLITE_ROW || stepped == SQLITE_DONE
                                     ? DDCPROG_OK
                                     : ledger_failure(ledger, problem);
    if (statement) {
        sqlite3_reset(statement);
        sqlite3_clear_bindings(statement);
    }
    pthread_mutex_unlock(&ledger->mutex);
    return status;
}

enum ddcprog_status ledger_run(struct ledger *ledger, sqlite3_stmt *statement, int64_t *number,
                               struct problem *problem)
{
    int stepped = sqlite3_step(statement);
    if (number)
        *number = stepped == SQLITE_ROW ? sqlite3_column_int64(statement, 0) : 0;
    return ledger_finish(ledger, statement, stepped, problem);
}

enum ddcprog_status ledger_consult(struct ledger *ledger, ledger_work *work, void *context,
                                   struct problem *problem)
{
    pthread_mutex_lock(&ledger->mutex);
    enum ddcprog_status status = work(context, problem);
    pthread_mutex_unlock(&ledger->mutex);
    return status;
}

static void commit_group(struct ledger *ledger, struct ledger_request *group)
{
    struct problem failure;
    const struct problem *why = &failure;
    pthread_mutex_lock(&ledger->mutex);
    bool has_failed = check_in_place(ledger, &failure) ||
                      ledger_run(ledger, ledger_begin(ledger, "BEGIN IMMEDIATE"), NULL, &failure);
    for (struct ledger_request *request = group; request && !has_failed; request = request->next) {
        request->status = request->work(request->context, request->problem);
        has_failed = request->status == DDCPROG_BAD_INPUT;
        why = has_failed ? request->problem : why;
    }
    if (has_failed || ledger_run(ledger, ledger_begin(ledger, "COMMIT"), NULL, &failure)) {
        sqlite3_exec(ledger->database, "ROLLBACK", NULL, NULL, NULL);
        for (struct ledger_request *request = group; request; request = request->next) {
            request->status = DDCPROG_BAD_INPUT;
            if (request->problem != why)
                *request->problem = *why;
        }
    }
    pthread_mutex_unlock(&ledger->mutex);
}

enum ddcprog_status ledger_commit(struct ledger *ledger, ledger_work *work, void *context,
                                  struct problem *problem)
{
    return ledger_commit_queued(ledger, work, NULL, context, problem);
}

enum ddcprog_status ledger_commit_queued(struct ledger *ledger, ledger_work *work,
                                         void (*on_queued)(void *context), void *context,
                                         struct problem *problem)
{
    struct ledger_request own = {.work = work, .context = context, .problem = problem};
    pthread_mutex_lock(&ledger->queue_mutex);
    struct ledger_request **tail = &ledger->queue;
    while (*tail)
        tail = &(*tail)->next;
    *tail = &own;
    if (on_queued)
        on_queued(context);
    while (ledger->is_committing && !own.is_done)
        pthread_cond_wait(&ledger->committed, &ledger->queue_mutex);
    if (!own.is_done) {
        struct ledger_request *group = ledger->queue;
        ledger->queue = NULL;
        ledger->is_committing = true;
        pthread_mutex_unlock(&ledger->queue_mutex);
        commit_group(ledger, group);
        pthread_mutex_lock(&ledger->queue_mutex);
        for (; group; group = group->next)
            group->is_done = true;
        ledger->is_committing = false;
        pthread_cond_broadcast(&ledger->committed);
    }
    pthread_mutex_unlock(&ledger->queue_mutex);
    return own.status;
}

void bind_text(sqlite3_stmt *statement, const char *name, const char *text)
{
    if (text && text[0])
        sqlite3_bind_text(statement, sqlite3_bind_parameter_index(statement, name), text, -1,
                          SQLITE_STATIC);
}

void bind_number(sqlite3_stmt *statement, const char *name, int64_t number)
{
    sqlite3_bind_int64(statement, sqlite3_bind_parameter_index(statement, name), number);
}

void bind_bytes(sqlite3_stmt *statement, const char *name, const uint8_t *data, size_t size)
{
    sqlite3_bind_blob(statement, sqlite3_bind_parameter_index(statement, name), data, (int)size,
                      SQLITE_STATIC);
}

const char *column_text(sqlite3_stmt *row, int column)
{
    const unsigned char *text = sqlite3_column_text(row, column);
    return text ? (const char *)text : "";
}
