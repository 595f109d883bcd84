/* SPDX-License-Identifier: MIT */
#include "batch/ledger/undelivered.h"

#include "batch/ledger/locks.h"
#include "batch/ledger/schema.h"
#include "batch/ledger/unit.h"
#include "socket/writing.h"

#include <stdlib.h>
#include <string.h>

/* No enumeration that is stored by name has more values. */
#define MOST_NAMES 256

/* Sets `value` to the one that `name_of` spells as `text`, or to 0. */
#define FIND_BY_NAME(value, name_of, text, count)                                                  \
    for ((value) = (count)-1; (value) && strcmp(name_of(value), text) != 0; (value)--)

enum ddcprog_status ledger_list_undelivered(struct ledger *ledger,
                                            void (*found)(void *context, struct attempt_key key),
                                            void *context, unsigned *units, struct problem *problem)
{
    sqlite3_stmt *query =
        ledger_begin(ledger, "SELECT unit, attempt, min(id) FROM attempts WHERE " IS_UNDELIVERED
                             " GROUP BY unit, attempt ORDER BY unit, attempt");
    *units = 0;
    int stepped;
    for (int64_t counted = 0; (stepped = sqlite3_step(query)) == SQLITE_ROW;) {
        struct attempt_key key = {sqlite3_column_int64(query, 0), sqlite3_column_int64(query, 1),
                                  sqlite3_column_int64(query, 2)};
        if (lock_is_taken_elsewhere(ledger->fd, LOCK_DELIVERIES + key.first_row))
            continue;
        *units += key.unit != counted;
        counted = key.unit;
        if (found)
            found(context, key);
    }
    return ledger_finish(ledger, query, stepped, problem);
}

/* Empty for NULL. */
static const char *text_in(const json_t *row, const char *column)
{
    const char *text = json_string_value(json_object_get(row, column));
    return text ? text : "";
}

static int64_t number_in(const json_t *row, const char *column)
{
    return json_integer_value(json_object_get(row, column));
}

static void read_input(const json_t *row, struct unit_input *input)
{
    *input = (struct unit_input){.name = text_in(row, "input"),
                                 .socket = text_in(row, "socket"),
                                 .part = text_in(row, "part"),
                                 .template = text_in(row, "template"),
                                 .template_hash = text_in(row, "template_hash"),
                                 .retries = (unsigned)number_in(row, "retries"),
                                 .write_cycle_us = (uint32_t)number_in(row, "write_cycle_us")};
    enum ddcprog_cause cause;
    FIND_BY_NAME(cause, ddcprog_cause_name, text_in(row, "cause"), MOST_NAMES);
    FIND_BY_NAME(input->status, ddcprog_status_name, text_in(row, "status"), MOST_NAMES);
    FIND_BY_NAME(input->lock, lock_state_name, text_in(row, "lock"), MOST_NAMES);
    problem_set(&input->problem, cause, "", "%s", text_in(row, "message"));
    input->is_to_lock = input->lock != DDCPROG_LOCK_NOT_TRIED;
    /* An input that passed has a message only for one of these two warnings. */
    bool has_warning = !input->status && input->problem.message[0];
    input->has_unproved_lock = has_warning && input->lock == DDCPROG_LOCK_REFUSING;
    input->may_be_volatile = has_warning && !input->has_unproved_lock;
}

/* `unit` and `origin` borrow their text from `rows`. */
static void read_unit(const json_t *rows, struct unit *unit, struct origin *origin)
{
    const json_t *row = json_array_get(rows, 0);
    *origin = (struct origin){text_in(row, "order_name"), text_in(row, "operator"),
                              text_in(row, "station")};
    unit->origin = origin;
    unit->id = number_in(row, "unit");
    unit->attempt = number_in(row, "attempt");
    unit->bay = text_in(row, "bay");
    snprintf(unit->time, sizeof unit->time, "%s", text_in(row, "time"));
    unit->serial = (struct serial){.number = (uint32_t)number_in(row, "serial"),
                                   .year = (unsigned)number_in(row, "year"),
                                   .week = (unsigned)number_in(row, "week")};
    snprintf(unit->serial.text, sizeof unit->serial.text, "%s", text_in(row, "serial_text"));
    snprintf(unit->serial.label, sizeof unit->serial.label, "%s", text_in(row, "label"));
    FIND_BY_NAME(unit->result, unit_result_name, text_in(row, "result"), UNIT_ALREADY_DONE + 1);
    FIND_BY_NAME(unit->kind, attempt_kind_name, text_in(row, "kind"), KIND_VISIT + 1);
    unit->input_count = json_array_size(rows);
    for (size_t i = unit->input_count; i-- > 0;) {
        struct unit_input *input = &unit->inputs[i];
        read_input(json_array_get(rows, i), input);
        if (input->status && input->problem.cause != DDCPROG_CAUSE_OTHER_INPUT)
            unit->culprit = i;
    }
}

enum ddcprog_status ledger_attempt_json(struct ledger *ledger, struct attempt_key key,
                                        json_t **object, struct problem *problem)
{
    sqlite3_stmt *query = ledger_begin(
        ledger, "SELECT a.*, serial, serial_text, year, week, label FROM attempts a JOIN units u "
                "ON u.id = unit WHERE unit = :unit AND a.attempt = :attempt ORDER BY a.id");
    bind_number(query, ":unit", key.unit);
    bind_number(query, ":attempt", key.attempt);
    json_t *rows = allocated(json_array());
    int stepped;
    while ((stepped = sqlite3_step(query)) == SQLITE_ROW && json_array_size(rows) < MAX_INPUTS)
        json_array_append_new(rows, row_json(query));
    enum ddcprog_status status = ledger_finish(ledger, query, stepped, problem);
    struct unit *unit = allocated(calloc(1, sizeof *unit));
    struct origin origin;
    read_unit(rows, unit, &origin);
    *object = status ? NULL : unit_json(unit);
    free(unit);
    json_decref(rows);
    return status;
}
