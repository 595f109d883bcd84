/* SPDX-License-Identifier: MIT */
#include "batch/ledger/unit.h"

#include "socket/writing.h"

#include <time.h>

const char *unit_result_name(enum unit_result result)
{
    static const char *const names[] = {"interrupted", "passed", "failed", "already-done"};
    return names[result];
}

const char *attempt_kind_name(enum attempt_kind kind)
{
    static const char *const names[] = {NULL, "rework", "replacement", "visit"};
    return names[kind];
}

void spell_time(char *text)
{
    time_t now = time(NULL);
    struct tm utc;
    strftime(text, TIME_SIZE, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&now, &utc));
}

const char *serial_spelling(const struct serial *serial, char *buffer)
{
    if (serial->text[0] || !serial->number)
        return serial->text;
    snprintf(buffer, DDCPROG_TEXT_MAX + 1, "%u", serial->number);
    return buffer;
}

void unit_fail(struct unit *unit, size_t culprit)
{
    unit->result = UNIT_FAILED;
    unit->culprit = culprit;
    for (struct unit_input *input = unit->inputs; input < unit->inputs + unit->input_count;
         input++) {
        if (input->status && input->problem.cause != DDCPROG_CAUSE_CANCELLED)
            continue;
        input->status = input->status ? input->status : DDCPROG_REFUSED;
        problem_set(&input->problem, DDCPROG_CAUSE_OTHER_INPUT, "", "the unit's input %s failed",
                    unit->inputs[culprit].name ? unit->inputs[culprit].name : unit->bay);
    }
}

void unit_fail_whole(struct unit *unit, enum ddcprog_status status, const struct problem *problem)
{
    unit->result = UNIT_FAILED;
    unit->culprit = 0;
    for (size_t i = 0; i < unit->input_count; i++) {
        unit->inputs[i].status = status;
        unit->inputs[i].problem = *problem;
    }
}

/* Of the inputs that were to be locked, the state that shows the least. */
static enum ddcprog_lock_state weakest_lock(const struct unit *unit)
{
    static const enum ddcprog_lock_state rising[] = {DDCPROG_LOCK_OPEN, DDCPROG_LOCK_NOT_TRIED,
                                                     DDCPROG_LOCK_FUSE_ONLY, DDCPROG_LOCK_REFUSING,
                                                     DDCPROG_LOCK_PROVED};
    for (size_t rank = 0; rank < COUNT_OF(rising); rank++) {
        for (size_t i = 0; i < unit->input_count; i++) {
            if (unit->inputs[i].is_to_lock && unit->inputs[i].lock == rising[rank])
                return rising[rank];
        }
    }
    return DDCPROG_LOCK_NOT_TRIED;
}

static const char *success_words(const struct unit *unit)
{
    if (unit->result == UNIT_ALREADY_DONE)
        return "already done";
    switch (weakest_lock(unit)) {
    case DDCPROG_LOCK_PROVED:
        return "verified and locked";
    case DDCPROG_LOCK_FUSE_ONLY:
        return "verified, 7Fh written";
    case DDCPROG_LOCK_REFUSING:
        return "verified, refuses writes";
    default:
        return "verified";
    }
}

static bool may_be_volatile(const struct unit *unit)
{
    bool may_be = false;
    for (size_t i = 0; i < unit->input_count; i++)
        may_be |= unit->inputs[i].may_be_volatile;
    return may_be;
}

static const char *warning_words(const struct unit *unit)
{
    for (size_t i = 0; i < unit->input_count; i++) {
        if (unit->inputs[i].has_unproved_lock)
            return "; no lock is proved";
    }
    return may_be_volatile(unit) ? "; may not outlast the power" : "";
}

void unit_describe(const struct unit *unit, char *words, size_t capacity)
{
    const struct unit_input *culprit = &unit->inputs[unit->culprit];
    char buffer[DDCPROG_TEXT_MAX + 1];
    const char *serial = serial_spelling(&unit->serial, buffer);
    bool names_input = culprit->status && unit->input_count > 1;
    snprintf(words, capacity, "%s%s%s%s%s%.*s%s", serial[0] ? "serial " : "", serial,
             serial[0] ? ": " : "", names_input ? culprit->name : "", names_input ? ": " : "",
             (int)capacity - 80, culprit->status ? culprit->problem.message : success_words(unit),
             culprit->status ? "" : warning_words(unit));
}

static json_t *json_unless_zero(int64_t number)
{
    return number ? json_integer(number) : json_null();
}

static json_t *input_json(const struct unit_input *input)
{
    json_t *object = allocated(json_object());
    json_add_outcome(object, input->status, &input->problem);
    json_object_update_new(
        object,
        json_pack("{so so so so so si so ss}", "input", json_text(input->name), "socket",
                  json_text(input->socket), "part", json_text(input->part), "template",
                  json_text(input->template), "template_hash", json_text(input->template_hash),
                  "retries", (int)input->retries, "write_cycle_us",
                  json_unless_zero(input->write_cycle_us), "lock", lock_state_name(input->lock)));
    json_object_set_new(object, "may_be_volatile", json_boolean(input->may_be_volatile));
    return object;
}

json_t *unit_json(const struct unit *unit)
{
    const struct unit_input *culprit = &unit->inputs[unit->culprit];
    json_t *inputs = allocated(json_array());
    unsigned retries = 0;
    for (size_t i = 0; i < unit->input_count; i++) {
        json_array_append_new(inputs, input_json(&unit->inputs[i]));
        retries += unit->inputs[i].retries;
    }
    char words[sizeof culprit->problem.message];
    unit_describe(unit, words, sizeof words);
    json_t *object = allocated(json_object());
    json_add_outcome(object, culprit->status, &culprit->problem);
    json_object_update_new(
        object,
        json_pack("{so ss so ss so so so so si so ss}", "message", json_text(words), "result",
                  unit_result_name(unit->result), "unit", json_unless_zero(unit->id), "time",
                  unit->time, "socket", json_text(culprit->socket), "part",
                  json_text(culprit->part), "serial", json_unless_zero(unit->serial.number),
                  "serial_text", json_text(unit->serial.text), "retries", (int)retries,
                  "write_cycle_us", json_unless_zero(culprit->write_cycle_us), "lock",
                  lock_state_name(weakest_lock(unit))));
    json_object_update_new(
        object,
        json_pack("{so so so so so so so so so}", "attempt", json_unless_zero(unit->attempt), "bay",
                  json_text(unit->bay), "label", json_text(unit->serial.label), "year",
                  json_unless_zero(unit->serial.year), "week", json_unless_zero(unit->serial.week),
                  "order", json_text(unit->origin->order), "operator",
                  json_text(unit->origin->operator_name), "station",
                  json_text(unit->origin->station), "inputs", inputs));
    json_object_set_new(object, "may_be_volatile", json_boolean(may_be_volatile(unit)));
    json_object_set_new(object, "kind", json_text(attempt_kind_name(unit->kind)));
    return object;
}
