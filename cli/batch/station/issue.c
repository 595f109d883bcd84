/* SPDX-License-Identifier: MIT */
#include "batch/station/issue.h"

#include "batch/config/options.h"
#include "batch/ledger/save.h"
#include "batch/serials/list_words.h"
#include "batch/station/station.h"
#include "batch/station/turns.h"

#include <string.h>

/* A command that gives only spent serials would otherwise be asked for ever. */
#define MOST_SPENT_ANSWERS 3

struct request {
    struct bay *bay;
    struct unit *unit;
    const struct known_unit *earlier;
    struct serial serial;
};

bool issue_reads_chassis_labels(const struct station *station)
{
    return station->serials.source == FROM_SCANNER || has(station->options, &option_replace);
}

enum ddcprog_status issue_stamp(struct bay *bay, const struct serial *serial,
                                struct problem *problem)
{
    enum ddcprog_status status = DDCPROG_OK;
    for (struct port *port = bay->ports; port < bay->ports + bay->port_count && !status; port++)
        status = template_stamp(port->template, serial, port->wanted, problem);
    return status;
}

/* The hold comes before the commit, so that no other bay can find the unit unheld. */
static enum ddcprog_status save(const struct request *request, int64_t id, struct problem *problem)
{
    struct bay *bay = request->bay;
    struct unit *unit = request->unit;
    unit->id = id;
    unit->serial = request->serial;
    if (unit->kind != KIND_REPLACEMENT)
        unit->source = source_name(bay->station->serials.source);
    for (size_t i = 0; i < bay->port_count; i++)
        unit->inputs[i].image = bay->ports[i].wanted;
    enum ddcprog_status status = ledger_save(&bay->station->ledger, unit, problem);
    if (!status && serial_is_given(&unit->serial))
        hold_take(&bay->hold, unit->id);
    return status;
}

static enum ddcprog_status save_next(void *context, struct problem *problem)
{
    struct request *request = context;
    struct station *station = request->bay->station;
    enum ddcprog_status status = station->serials.source
                                     ? serials_peek(&station->serials, &request->serial, problem)
                                     : DDCPROG_OK;
    if (status)
        return status;
    templates_date_unit(&station->setup, &request->serial);
    if (issue_stamp(request->bay, &request->serial, problem))
        return DDCPROG_DIFFERS;
    serials_advance(&station->serials);
    return save(request, 0, problem);
}

/* A label may name only the text or only the number of a unit that has both. */
static bool names_unit(const struct serial *label, const struct serial *unit)
{
    return (!label->number || label->number == unit->number) &&
           (!label->text[0] || strcmp(label->text, unit->text) == 0);
}

static bool takes_hold(const struct request *request, const struct known_unit *owner)
{
    if (hold_take(&request->bay->hold, owner->id))
        return true;
    serials_refuse(&request->bay->station->serials, &request->serial, owner->id,
                   ", in another bay");
    return false;
}

/* The label of a unit that never passed is tried again, on the same part or on another. */
static enum ddcprog_status save_retry(struct request *request, const struct known_unit *owner,
                                      struct problem *problem)
{
    struct station *station = request->bay->station;
    if (!takes_hold(request, owner))
        return DDCPROG_REFUSED;
    enum ddcprog_status status;
    if (owner->id == request->earlier->id) {
        /* The part may be locked already, and then can only keep the date that it has. */
        request->serial.year = owner->serial.year;
        request->serial.week = owner->serial.week;
        status = issue_stamp(request->bay, &request->serial, problem);
    } else {
        if (owner->has_fuse)
            station_say(station, DDCPROG_CAUSE_DUPLICATE,
                        "a part that failed before still holds the label '%s': scrap or erase it",
                        request->serial.label);
        status = ledger_save_twin(&station->ledger, owner->id, problem);
    }
    return status ? status : save(request, owner->id, problem);
}

/* DDCPROG_DIFFERS if this job does not make units like the owner. */
static enum ddcprog_status check_replacement(const struct bay *bay, const struct known_unit *owner,
                                             struct problem *problem)
{
    bool is_same_model;
    enum ddcprog_status status =
        ledger_has_model(&bay->station->ledger, owner->id, ddcprog_image_data(bay->ports[0].wanted),
                         &is_same_model, problem);
    if (status || (is_same_model && owner->input_count <= bay->port_count))
        return status;
    problem_set(problem, DDCPROG_CAUSE_BAD_LABEL, "", "it belongs to unit %lld, which %s",
                (long long)owner->id,
                is_same_model ? "has more inputs than this job" : "is of another model");
    return DDCPROG_DIFFERS;
}

static enum ddcprog_status save_replacement(struct request *request, const struct known_unit *owner,
                                            struct problem *problem)
{
    struct station *station = request->bay->station;
    enum ddcprog_status status = check_replacement(request->bay, owner, problem);
    if (status)
        return status;
    if (issue_stamp(request->bay, &owner->serial, problem))
        return DDCPROG_DIFFERS;
    if (!takes_hold(request, owner))
        return DDCPROG_REFUSED;
    station_say(station, DDCPROG_CAUSE_NONE,
                "the label '%s' of unit %lld goes to a new part: scrap or erase the old one",
                request->serial.label, (long long)owner->id);
    request->serial = owner->serial;
    request->unit->kind = KIND_REPLACEMENT;
    status = ledger_save_twin(&station->ledger, owner->id, problem);
    return status ? status : save(request, owner->id, problem);
}

static enum ddcprog_status save_label(void *context, struct problem *problem)
{
    struct request *request = context;
    struct station *station = request->bay->station;
    struct known_unit owner;
    bool is_whole;
    enum ddcprog_status status =
        serials_find_owner(&station->serials, &request->serial, &owner, &is_whole, problem);
    if (status || !owner.id)
        return status ? status : save(request, 0, problem);
    bool is_named = owner.has_passed && names_unit(&request->serial, &owner.serial);
    /* The label confirms that the part is the unit's own, so there is nothing to issue. */
    if (is_named && owner.id == request->earlier->id)
        return DDCPROG_OK;
    if (is_named && has(station->options, &option_replace))
        return save_replacement(request, &owner, problem);
    bool may_retry = has(station->options, &option_replace) ||
                     (station->serials.source == FROM_SCANNER && owner.may_be_label);
    if (is_whole && !owner.has_passed && may_retry)
        return save_retry(request, &owner, problem);
    serials_refuse(&station->serials, &request->serial, owner.id, "");
    return DDCPROG_REFUSED;
}

/* DDCPROG_DIFFERS for a label that does not fit, and DDCPROG_REFUSED for one that is spent. */
static enum ddcprog_status try_label(struct request *request, const char *label,
                                     struct problem *problem)
{
    struct station *station = request->bay->station;
    if (label_read(&station->serials.rules, label, &request->serial, problem))
        return DDCPROG_DIFFERS;
    if (non_serial_kind(label)) {
        problem_set(problem, DDCPROG_CAUSE_BAD_LABEL, "", "'%s' is %s", label,
                    non_serial_kind(label));
        return DDCPROG_DIFFERS;
    }
    templates_date_unit(&station->setup, &request->serial);
    if (issue_stamp(request->bay, &request->serial, problem))
        return DDCPROG_DIFFERS;
    return ledger_commit(&station->ledger, save_label, request, problem);
}

static enum ddcprog_status describe_bad_command(enum ddcprog_status status, struct problem *problem)
{
    char fault[1024];
    snprintf(fault, sizeof fault, "%.1000s",
             status == DDCPROG_REFUSED ? "its serials are all spent" : problem->message);
    return BAD_INPUT(problem, COMMAND_FAILED, "run it by hand to see what is wrong",
                     "the command of --serial-command gave no usable serial: %s", fault);
}

static enum wait issue_label(struct request *request)
{
    struct station *station = request->bay->station;
    enum source source = station->serials.source;
    for (unsigned tries = 1;; tries++) {
        char label[LABEL_MAX + 2];
        struct problem problem;
        enum wait wait = (source == FROM_SCANNER ? wait_for_scan : wait_for_label)(
            request->bay, request->unit, label);
        if (wait)
            return wait;
        enum ddcprog_status status = try_label(request, label, &problem);
        if (source != FROM_SCANNER)
            pthread_mutex_unlock(&station->serials.mutex);
        if (!status)
            return WAIT_OVER;
        if (source == FROM_COMMAND && (status == DDCPROG_DIFFERS ||
                                       (status == DDCPROG_REFUSED && tries == MOST_SPENT_ANSWERS)))
            status = describe_bad_command(status, &problem);
        if (status == DDCPROG_DIFFERS)
            station_say(station, DDCPROG_CAUSE_BAD_LABEL, "the label is refused: %s",
                        problem.message);
        if (status == DDCPROG_BAD_INPUT) {
            station_fail(station, status, &problem);
            return WAIT_STOPPED;
        }
    }
}

static void stop_for(struct station *station, enum ddcprog_status status,
                     const struct problem *problem)
{
    if (status == DDCPROG_REFUSED)
        station_stop(station, RAN_OUT);
    else if (status)
        station_fail(station, DDCPROG_BAD_INPUT, problem);
}

/* The ledger keeps the order from here on, so the next bay can share this one's sync. */
static void pass_turn(void *context)
{
    const struct request *request = context;
    turn_leave(request->bay);
}

enum wait issue_serial(struct bay *bay, struct unit *unit, const struct known_unit *earlier)
{
    struct station *station = bay->station;
    struct request request = {.bay = bay, .unit = unit, .earlier = earlier};
    enum wait wait;
    if (station->serials.source == FROM_SCANNER) {
        wait = issue_label(&request);
        scanner_leave(&station->scanner, bay);
    } else if (station->serials.source >= FROM_PIPE) {
        wait = issue_label(&request);
    } else {
        struct problem problem;
        enum ddcprog_status status =
            ledger_commit_queued(&station->ledger, save_next, pass_turn, &request, &problem);
        stop_for(station, status, &problem);
        wait = status ? WAIT_STOPPED : WAIT_OVER;
    }
    return wait;
}

static enum ddcprog_status peek(void *serials, struct problem *problem)
{
    struct serial serial;
    return serials_peek(serials, &serial, problem);
}

void issue_stop_if_spent(struct station *station)
{
    struct serials *serials = &station->serials;
    struct problem problem;
    if (serials->source == FROM_COUNTER || serials->source == FROM_LIST)
        stop_for(station, ledger_consult(&station->ledger, peek, serials, &problem), &problem);
    if (serials->source != FROM_PIPE || pthread_mutex_trylock(&serials->mutex) != 0)
        return;
    if (!serials->unused[0] && piped_list_is_spent(&serials->piped))
        station_stop(station, RAN_OUT);
    pthread_mutex_unlock(&serials->mutex);
}
