/* SPDX-License-Identifier: MIT */
#include "batch/ledger/save.h"

#include "batch/ledger/schema.h"
#include "socket/writing.h"

static void bind_serial(sqlite3_stmt *statement, const struct unit *unit)
{
    bind_number(statement, ":serial", unit->serial.number);
    bind_text(statement, ":text", unit->serial.text);
    bind_number(statement, ":year", unit->serial.year);
    bind_number(statement, ":week", unit->serial.week);
    bind_text(statement, ":label", unit->serial.label);
    bind_text(statement, ":source", unit->source);
}

static enum ddcprog_status add_unit(struct ledger *ledger, struct unit *unit,
                                    struct problem *problem)
{
    sqlite3_stmt *insert = ledger_begin(
        ledger, "INSERT INTO units VALUES (NULL, nullif(:serial, 0), :text, nullif(:year, 0), "
                "nullif(:week, 0), :label, :source, 1, 'interrupted', 0, NULL, 0)");
    bind_serial(insert, unit);
    enum ddcprog_status status = ledger_run(ledger, insert, NULL, problem);
    unit->id = status ? 0 : sqlite3_last_insert_rowid(ledger->database);
    unit->attempt = 1;
    return status;
}

/* A label that is tried again may get another date. */
static enum ddcprog_status add_attempt(struct ledger *ledger, struct unit *unit,
                                       struct problem *problem)
{
    sqlite3_stmt *query = ledger_begin(
        ledger, "SELECT coalesce(max(attempt), 0) + 1 FROM attempts WHERE unit = :unit");
    bind_number(query, ":unit", unit->id);
    enum ddcprog_status status = ledger_run(ledger, query, &unit->attempt, problem);
    if (status || !unit->source)
        return status;
    sqlite3_stmt *update =
        ledger_begin(ledger, "UPDATE units SET year = nullif(:year, 0), week = nullif(:week, 0), "
                             "label = :label, source = :source WHERE id = :unit");
    bind_number(update, ":unit", unit->id);
    bind_serial(update, unit);
    return ledger_run(ledger, update, NULL, problem);
}

static void bind_outcome(sqlite3_stmt *statement, const struct unit *unit,
                         const struct unit_input *input)
{
    bind_text(statement, ":result", unit_result_name(unit->result));
    if (unit->result == UNIT_INTERRUPTED)
        return;
    bind_text(statement, ":status", ddcprog_status_name(input->status));
    bind_text(statement, ":cause", input->status ? ddcprog_cause_name(input->problem.cause) : NULL);
    bind_text(statement, ":message", input->problem.message);
    bind_text(statement, ":lock", lock_state_name(input->lock));
    bind_number(statement, ":retries", input->retries);
    bind_number(statement, ":cycle", input->write_cycle_us);
    bind_text(statement, ":on_unit", unit->has_command ? "pending" : NULL);
}

static enum ddcprog_status save_input(struct ledger *ledger, const struct unit *unit,
                                      struct unit_input *input, struct problem *problem)
{
    sqlite3_stmt *insert = ledger_begin(
        ledger,
        "REPLACE INTO attempts VALUES (nullif(:row, 0), :unit, :attempt, :input, :time, :bay, "
        ":socket, :part, :template, :template_hash, :image, :hash, :result, :status, :cause, "
        ":message, :retries, nullif(:cycle, 0), :lock, :order, :operator, :station, :on_unit, "
        ":kind)");
    bind_number(insert, ":row", input->row);
    bind_number(insert, ":unit", unit->id);
    bind_number(insert, ":attempt", unit->attempt);
    bind_text(insert, ":input", input->name);
    bind_text(insert, ":time", unit->time);
    bind_text(insert, ":bay", unit->bay);
    bind_text(insert, ":socket", input->socket);
    bind_text(insert, ":part", input->part);
    bind_text(insert, ":template", input->template);
    bind_text(insert, ":template_hash", input->template_hash);
    if (input->image) {
        bind_bytes(insert, ":image", ddcprog_image_data(input->image),
                   ddcprog_image_size(input->image));
        bind_number(insert, ":hash", schema_base_hash(ddcprog_image_data(input->image)));
    }
    bind_text(insert, ":order", unit->origin->order);
    bind_text(insert, ":operator", unit->origin->operator_name);
    bind_text(insert, ":station", unit->origin->station);
    bind_text(insert, ":kind", attempt_kind_name(unit->kind));
    bind_outcome(insert, unit, input);
    enum ddcprog_status status = ledger_run(ledger, insert, NULL, problem);
    input->row = sqlite3_last_insert_rowid(ledger->database);
    return status;
}

/* A unit belongs to the first order under which it passes. */
static enum ddcprog_status set_unit_result(struct ledger *ledger, const struct unit *unit,
                                           struct problem *problem)
{
    sqlite3_stmt *update =
        ledger_begin(ledger, "UPDATE units SET attempt = :attempt, result = :result, has_passed = "
                             "has_passed OR :result = 'passed', "
                             "order_name = coalesce(order_name, :order) WHERE id = :unit");
    bind_number(update, ":unit", unit->id);
    bind_number(update, ":attempt", unit->attempt);
    bind_text(update, ":result", unit_result_name(unit->result));
    bind_text(update, ":order", unit->result == UNIT_PASSED ? unit->origin->order : NULL);
    return ledger_run(ledger, update, NULL, problem);
}

/* The unit keeps its earlier pass. If a serial shows that it was of this part, it gains the lock.
 */
static enum ddcprog_status confirm_pass(struct ledger *ledger, const struct unit *unit,
                                        struct problem *problem)
{
    sqlite3_stmt *update = ledger_begin(
        ledger, "UPDATE units SET result = 'passed', attempt = (SELECT max(attempt) FROM attempts "
                "WHERE unit = :unit AND result = 'passed') WHERE id = :unit");
    bind_number(update, ":unit", unit->id);
    enum ddcprog_status status = ledger_run(ledger, update, NULL, problem);
    for (size_t i = 0; i < unit->input_count && !status; i++) {
        const struct unit_input *input = &unit->inputs[i];
        if (input->lock == DDCPROG_LOCK_NOT_TRIED || !serial_is_given(&unit->serial))
            continue;
        update = ledger_begin(
            ledger,
            "UPDATE attempts SET lock = :lock WHERE unit = :unit AND image = :image AND attempt = "
            "(SELECT attempt FROM units WHERE id = :unit) AND "
            "(:lock = 'proved' OR lock IN ('not-tried', 'fuse-only'))");
        bind_number(update, ":unit", unit->id);
        bind_text(update, ":lock", lock_state_name(input->lock));
        bind_bytes(update, ":image", ddcprog_image_data(input->image),
                   ddcprog_image_size(input->image));
        status = ledger_run(ledger, update, NULL, problem);
    }
    return status;
}

enum ddcprog_status ledger_save(struct ledger *ledger, struct unit *unit, struct problem *problem)
{
    enum ddcprog_status status = DDCPROG_OK;
    if (!unit->id)
        status = add_unit(ledger, unit, problem);
    else if (!unit->attempt)
        status = add_attempt(ledger, unit, problem);
    for (size_t i = 0; i < unit->input_count && !status; i++)
        status = save_input(ledger, unit, &unit->inputs[i], problem);
    if (status || unit->kind == KIND_VISIT)
        return status;
    return unit->result == UNIT_ALREADY_DONE ? confirm_pass(ledger, unit, problem)
                                             : set_unit_result(ledger, unit, problem);
}

enum ddcprog_status ledger_save_twin(struct ledger *ledger, int64_t unit, struct problem *problem)
{
    sqlite3_stmt *update =
        ledger_begin(ledger, "UPDATE units SET has_twin = 1 WHERE id = :unit AND EXISTS (SELECT 1 "
                             "FROM attempts WHERE unit = :unit AND " MAY_HOLD_IMAGE ")");
    bind_number(update, ":unit", unit);
    return ledger_run(ledger, update, NULL, problem);
}

enum ddcprog_status ledger_save_command(struct ledger *ledger, int64_t unit, int64_t attempt,
                                        const char *outcome, struct problem *problem)
{
    sqlite3_stmt *update = ledger_begin(
        ledger, "UPDATE attempts SET on_unit = :outcome WHERE unit = :unit AND attempt = :attempt");
    bind_number(update, ":unit", unit);
    bind_number(update, ":attempt", attempt);
    bind_text(update, ":outcome", outcome);
    return ledger_run(ledger, update, NULL, problem);
}
