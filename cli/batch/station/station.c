/* SPDX-License-Identifier: MIT */
#include "batch/station/station.h"

#include "base/clock.h"
#include "batch/config/options.h"
#include "batch/ledger/query.h"

#include <poll.h>
#include <stdarg.h>
#include <sys/eventfd.h>

static void stop_locked(struct station *station, const char *reason)
{
    if (station->is_stopping)
        return;
    station->is_stopping = true;
    station->stop_reason = reason;
    eventfd_write(station->stop_fd, 1);
}

static void fail_locked(struct station *station, enum ddcprog_status status,
                        const struct problem *problem)
{
    if (!station->error) {
        station->error = status;
        *station->run->problem = *problem;
    }
    stop_locked(station, NULL);
}

void station_stop(struct station *station, const char *reason)
{
    pthread_mutex_lock(&station->mutex);
    stop_locked(station, reason);
    pthread_mutex_unlock(&station->mutex);
}

void station_fail(struct station *station, enum ddcprog_status status,
                  const struct problem *problem)
{
    pthread_mutex_lock(&station->mutex);
    fail_locked(station, status, problem);
    pthread_mutex_unlock(&station->mutex);
}

void station_tell(void *context, enum ddcprog_cause cause, const char *text)
{
    struct station *station = context;
    pthread_mutex_lock(&station->mutex);
    if (cause)
        display_warning(&station->display, cause, text);
    else
        display_note(&station->display, text);
    pthread_mutex_unlock(&station->mutex);
}

void station_say(struct station *station, enum ddcprog_cause cause, const char *format, ...)
{
    char text[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    station_tell(station, cause, text);
}

bool station_pause(const struct station *station, int milliseconds)
{
    struct pollfd stop = {station->stop_fd, POLLIN, 0};
    return poll(&stop, 1, milliseconds) <= 0;
}

static void show_progress(struct station *station)
{
    pthread_mutex_lock(&station->quota.mutex);
    pthread_mutex_lock(&station->mutex);
    display_progress(&station->display, (uint32_t)station->quota.passed);
    pthread_mutex_unlock(&station->mutex);
    pthread_mutex_unlock(&station->quota.mutex);
}

void station_stop_at_count(struct station *station)
{
    struct problem problem;
    bool is_met;
    enum ddcprog_status status = quota_check(&station->quota, &is_met, &problem);
    if (station->quota.count)
        show_progress(station);
    if (status)
        station_fail(station, status, &problem);
    else if (is_met)
        station_stop(station,
                     station->quota.order ? "the order is complete" : "the count was reached");
}

static int64_t count_failed(struct station *station)
{
    struct problem problem;
    int64_t count;
    enum ddcprog_status status =
        ledger_count_failed(&station->ledger, station->quota.order, &count, &problem);
    if (status)
        station_fail(station, status, &problem);
    return status ? 0 : count;
}

void station_begin_count(struct station *station)
{
    bool may_wait =
        station->quota.is_met && station->quota.order && !has(station->options, &option_once);
    int64_t failed = may_wait ? count_failed(station) : 0;
    station->awaits_returns = failed != 0;
    if (!failed) {
        station_stop_at_count(station);
        return;
    }
    show_progress(station);
    station_say(station, DDCPROG_CAUSE_NONE,
                "the order is complete, and waits for %lld unit%s that passed and later failed; a "
                "new unit or Ctrl-C ends the run",
                (long long)failed, plural((size_t)failed));
}

/*
 * With a start line, a verdict stays lit until the next unit, for a handler to read. Without one it
 * goes with its unit, or a dead part would sit under the last one's pass lamp. A unit that is left
 * undone must not be taken for a good one.
 */
static void enter_locked(struct bay *bay, enum bay_state state)
{
    static const enum lamp lamps[] = {
        [BAY_WAITING] = LAMP_NONE, [BAY_QUEUED] = LAMP_BUSY, [BAY_SCAN] = LAMP_BUSY,
        [BAY_BUSY] = LAMP_BUSY,    [BAY_PASS] = LAMP_PASS,   [BAY_FAIL] = LAMP_FAIL,
        [BAY_UNDONE] = LAMP_FAIL,  [BAY_CLOSED] = LAMP_FAIL,
    };
    struct station *station = bay->station;
    bool keeps_lamps =
        state == BAY_WAITING && bay->panel.lines[PANEL_START] && lamps[bay->state] != LAMP_BUSY;
    bay->state = state;
    struct problem problem;
    enum ddcprog_status status =
        keeps_lamps ? DDCPROG_OK : panel_light(&bay->panel, lamps[state], &problem);
    if (status)
        fail_locked(station, status, &problem);
    if (panel_has_verdict_lamp(&bay->panel, lamps[state]))
        station->lamp_lit_ms = now_ms();
    if (station->is_suspending)
        eventfd_write(station->news_fd, 1);
}

void bay_set_state(struct bay *bay, enum bay_state state, const char *words)
{
    struct station *station = bay->station;
    pthread_mutex_lock(&station->mutex);
    while (state == BAY_BUSY && bay->state != BAY_BUSY && station->is_suspending)
        pthread_cond_wait(&station->resumed, &station->mutex);
    if (!bay->is_hung) {
        enter_locked(bay, state);
        display_state(&station->display, bay->index, state, words);
    }
    pthread_mutex_unlock(&station->mutex);
}

void bay_give_back_slot(struct bay *bay, bool has_passed)
{
    if (atomic_exchange(&bay->has_slot, false))
        quota_give_back(&bay->station->quota, has_passed);
}

void bay_init_unit(const struct bay *bay, struct unit *unit)
{
    const struct station *station = bay->station;
    unit->id = unit->attempt = 0;
    spell_time(unit->time);
    unit->bay = bay->name;
    unit->origin = &station->origin;
    unit->serial = (struct serial){0};
    unit->source = NULL;
    unit->has_command = has(station->options, &option_on_unit);
    unit->result = UNIT_INTERRUPTED;
    unit->kind = KIND_ORDINARY;
    unit->culprit = 0;
    unit->input_count = bay->port_count;
    for (const struct port *port = bay->ports; port < bay->ports + bay->port_count; port++) {
        const struct input_setup *input = port->template->input;
        const char *part = option_text(&input->options, &option_part);
        unit->inputs[port->index] = (struct unit_input){
            .name = input->name.text,
            .socket = port->device,
            .part = part ? ddcprog_part_find(part)->name : NULL,
            .template = input->template.text,
            .template_hash = port->template->hash,
            .is_to_lock = port->job_flags & DDCPROG_JOB_LOCK,
        };
        problem_clear(&unit->inputs[port->index].problem);
    }
}

static void announce(struct bay *bay, const struct unit *unit, bool hangs)
{
    struct station *station = bay->station;
    pthread_mutex_lock(&station->mutex);
    bool is_first_verdict = !bay->is_hung;
    if (is_first_verdict) {
        bay->is_hung = hangs;
        enter_locked(bay, unit->result == UNIT_FAILED ? BAY_FAIL : BAY_PASS);
    }
    struct problem problem;
    if (is_first_verdict && !display_unit(&station->display, bay->index, unit))
        fail_locked(station,
                    BAD_INPUT(&problem, FILE, "'ddcprog log' shows every unit",
                              "cannot write standard output, so the line was stopped"),
                    &problem);
    pthread_mutex_unlock(&station->mutex);
    if (is_first_verdict)
        hook_queue_add(&station->on_unit, unit);
    bay_give_back_slot(bay, unit->result == UNIT_PASSED);
}

void bay_announce(struct bay *bay, const struct unit *unit)
{
    announce(bay, unit, false);
    if (unit->result != UNIT_PASSED)
        return;
    if (bay->station->awaits_returns && count_failed(bay->station))
        show_progress(bay->station);
    else
        station_stop_at_count(bay->station);
}

void fail_as_hung(struct unit *unit)
{
    struct problem problem;
    problem_set(&problem, DDCPROG_CAUSE_NO_ANSWER, "reject the part, and check the adapter",
                "the socket has hung");
    unit_fail_whole(unit, DDCPROG_UNREACHABLE, &problem);
}

/* The unit fails here and now, so that another bay can have its place in the count. */
void bay_give_up(struct bay *bay)
{
    struct unit unit;
    bay_init_unit(bay, &unit);
    fail_as_hung(&unit);
    for (size_t i = 0; i < bay->port_count; i++)
        unit.culprit = bay->ports[i].busy_since_ms ? i : unit.culprit;
    announce(bay, &unit, true);
}

void bay_leave_undone(struct bay *bay)
{
    struct station *station = bay->station;
    bay_set_state(bay, BAY_UNDONE, NULL);
    pthread_mutex_lock(&station->mutex);
    station->left_undone++;
    pthread_mutex_unlock(&station->mutex);
    station_say(station, DDCPROG_CAUSE_CANCELLED, "the part in %s was not programmed", bay->name);
}

void bay_close(struct bay *bay, enum ddcprog_status status, const struct problem *problem)
{
    struct station *station = bay->station;
    bay->is_open = false;
    bay_set_state(bay, BAY_CLOSED, NULL);
    pthread_mutex_lock(&station->mutex);
    bool is_last = ++station->lost_bays == station->setup.bay_count;
    if (is_last)
        fail_locked(station, status, problem);
    pthread_mutex_unlock(&station->mutex);
    if (!is_last)
        station_say(station, problem->cause, "%s is out of use: %s; %s", bay->name,
                    problem->message, problem->hint);
}
