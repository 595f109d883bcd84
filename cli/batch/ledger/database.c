/* SPDX-License-Identifier: MIT */
#include "batch/ledger/database.h"

#include "base/text.h"

#include <string.h>

enum ddcprog_status ledger_failure(const struct ledger *ledger, struct problem *problem)
{
    return BAD_INPUT(problem, FILE,
                     "check that it and its folder can be written, that the disk has room, and "
                     "that no other program holds it",
                     "cannot use the ledger %s: %s", ledger->path,
                     sqlite3_errmsg(ledger->database));
}

int ledger_execute(const struct ledger *ledger, const char *sql)
{
    return sqlite3_exec(ledger->database, sql, NULL, NULL, NULL);
}

void ledger_disconnect(struct ledger *ledger)
{
    for (size_t i = 0; i < MAX_STATEMENTS; i++) {
        sqlite3_finalize(ledger->prepared[i].statement);
        ledger->prepared[i].statement = NULL;
    }
    sqlite3_close(ledger->database);
    ledger->database = NULL;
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

json_t *row_json(sqlite3_stmt *row)
{
    json_t *object = allocated(json_object());
    for (int i = 0; i < sqlite3_column_count(row); i++) {
        json_t *value;
        if (strcmp(sqlite3_column_name(row, i), "current") == 0)
            value = json_boolean(sqlite3_column_int(row, i));
        else if (sqlite3_column_type(row, i) == SQLITE_INTEGER)
            value = json_integer(sqlite3_column_int64(row, i));
        else if (sqlite3_column_type(row, i) == SQLITE_FLOAT)
            value = json_real(sqlite3_column_double(row, i));
        else
            value = json_text(column_text(row, i));
        json_object_set_new(object, sqlite3_column_name(row, i), value);
    }
    return object;
}
