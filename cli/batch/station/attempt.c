/* SPDX-License-Identifier: MIT */
#include "batch/station/attempt.h"

#include "batch/config/options.h"
#include "batch/ledger/save.h"
#include "batch/station/issue.h"
#include "batch/station/ports.h"
#include "batch/station/programming.h"
#include "batch/station/station.h"
#include "batch/station/turns.h"
#include "batch/station/verdict.h"
#include "batch/station/watch.h"

struct attempt {
    struct bay *bay;
    struct unit unit;
    struct verdict verdict;
    bool is_label_confirmed; /* the label says that the part is the unit's own, and not its twin */
};

static enum ddcprog_status save(void *context, struct problem *problem)
{
    struct attempt *attempt = context;
    return ledger_save(&attempt->bay->station->ledger, &attempt->unit, problem);
}

/* A unit whose result cannot be recorded fails. */
static bool record(struct attempt *attempt)
{
    struct station *station = attempt->bay->station;
    struct problem problem;
    enum ddcprog_status status = ledger_commit(&station->ledger, save, attempt, &problem);
    if (!status)
        return true;
    station_fail(station, status, &problem);
    unit_fail_whole(&attempt->unit, status, &problem);
    attempt->unit.id = attempt->unit.attempt = 0;
    return false;
}

static void note_images(struct attempt *attempt)
{
    for (size_t i = 0; i < attempt->bay->port_count; i++)
        attempt->unit.inputs[i].image = attempt->bay->ports[i].wanted;
}

static bool program(struct attempt *attempt)
{
    const struct known_unit *known = &attempt->verdict.known;
    return program_unit(attempt->bay, &attempt->unit,
                        known->has_fuse && known->id == attempt->unit.id);
}

static enum wait make_new(struct attempt *attempt)
{
    enum wait wait = wait_for_turn(attempt->bay, &attempt->unit);
    if (!wait)
        wait = wait_for_slot(attempt->bay, &attempt->unit);
    if (!wait)
        wait = issue_serial(attempt->bay, &attempt->unit, &attempt->verdict.known);
    turn_leave(attempt->bay);
    attempt->is_label_confirmed = !wait && !attempt->unit.id;
    if (attempt->is_label_confirmed)
        bay_give_back_slot(attempt->bay, false);
    else if (!wait && program(attempt))
        attempt->unit.result = UNIT_PASSED;
    return wait;
}

/* An order that is complete takes no further unit, but its own may still pass again. */
static bool returns_to_complete_order(const struct attempt *attempt)
{
    struct station *station = attempt->bay->station;
    struct problem ignored; /* wait_for_slot() meets the same failure, and reports it */
    bool is_met;
    bool is_in_order;
    return !quota_check(&station->quota, &is_met, &ignored) && is_met &&
           !ledger_is_in_order(&station->ledger, attempt->unit.id, station->quota.order,
                               &is_in_order, &ignored) &&
           is_in_order;
}

static enum wait finish(struct attempt *attempt)
{
    struct unit *unit = &attempt->unit;
    enum wait wait =
        returns_to_complete_order(attempt) ? WAIT_OVER : wait_for_slot(attempt->bay, unit);
    if (wait == WAIT_MOVED) {
        unit->id = 0;
        unit->kind = KIND_ORDINARY;
        unit->serial = (struct serial){0};
    }
    if (wait)
        return wait;
    note_images(attempt);
    if (!record(attempt))
        return WAIT_STOPPED;
    if (program(attempt))
        unit->result = UNIT_PASSED;
    return WAIT_OVER;
}

/* The ledger has no proof for this very part, so a lock or check that is asked for is made now. */
static enum wait confirm(struct attempt *attempt)
{
    struct unit *unit = &attempt->unit;
    const struct known_unit *known = &attempt->verdict.known;
    bool needs_job = false;
    for (size_t i = 0; i < attempt->bay->port_count; i++)
        needs_job |= attempt->bay->ports[i].job_flags != 0;
    note_images(attempt);
    if (needs_job && unit->id && !record(attempt))
        return WAIT_STOPPED;
    if (needs_job && !program(attempt))
        return WAIT_OVER;
    unit->id = known->id;
    unit->serial = known->serial;
    unit->result = UNIT_ALREADY_DONE;
    return WAIT_OVER;
}

static enum wait decide_and_act(struct attempt *attempt)
{
    struct bay *bay = attempt->bay;
    struct problem problem;
    enum ddcprog_status status = verdict_reach(bay, &attempt->unit, attempt->is_label_confirmed,
                                               &attempt->verdict, &problem);
    if (status) {
        station_fail(bay->station, status, &problem);
        return WAIT_STOPPED;
    }
    if (attempt->verdict.action != ACTION_NEW)
        turn_leave(bay);
    switch (attempt->verdict.action) {
    case ACTION_NEW:
        return make_new(attempt);
    case ACTION_FINISH:
        return finish(attempt);
    case ACTION_CONFIRM:
        return confirm(attempt);
    default:
        return WAIT_OVER;
    }
}

static enum wait make(struct attempt *attempt)
{
    struct bay *bay = attempt->bay;
    if (!ports_read(bay, &attempt->unit)) {
        for (struct port *port = bay->ports; port < bay->ports + bay->port_count; port++) {
            if (!port->is_claimed)
                watch_closes_bay(port, attempt->unit.inputs[port->index].status);
        }
        return WAIT_OVER;
    }
    if (bay->is_hung)
        return WAIT_OVER;
    enum wait wait = decide_and_act(attempt);
    return attempt->is_label_confirmed ? decide_and_act(attempt) : wait;
}

/* The hold stays while the unit does, so that a failed label cannot be scanned for another bay. */
static void conclude(struct attempt *attempt)
{
    struct bay *bay = attempt->bay;
    if (bay->is_hung)
        fail_as_hung(&attempt->unit);
    record(attempt);
    bay->knows_parts = attempt->unit.result != UNIT_FAILED;
    for (struct port *port = bay->ports; bay->knows_parts && port < bay->ports + bay->port_count;
         port++)
        ddcprog_image_set(port->held, ddcprog_image_data(port->wanted),
                          ddcprog_image_size(port->wanted));
    ports_release(bay);
    watch_arm(bay);
    bay_announce(bay, &attempt->unit);
}

bool attempt_unit(struct bay *bay)
{
    struct attempt attempt;
    attempt.bay = bay;
    attempt.is_label_confirmed = false;
    hold_drop(&bay->hold);
    bay_set_state(bay, BAY_BUSY, NULL);
    bay_init_unit(bay, &attempt.unit);
    enum wait wait = make(&attempt);
    /* Whoever asked for this unit is owed a verdict, even if it has gone. */
    bool was_asked = has(bay->station->options, &option_once) || bay->panel.lines[PANEL_START];
    if (bay->is_open && (wait == WAIT_OVER || (wait == WAIT_MOVED && was_asked))) {
        conclude(&attempt);
        return true;
    }
    ports_release(bay);
    hold_drop(&bay->hold);
    bay_give_back_slot(bay, false);
    if (wait == WAIT_STOPPED)
        bay_leave_undone(bay);
    return wait != WAIT_MOVED;
}
