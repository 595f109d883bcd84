/* SPDX-License-Identifier: MIT */
#include "batch/station/verdict.h"

#include "batch/config/options.h"
#include "batch/station/identify.h"
#include "batch/station/issue.h"
#include "batch/station/station.h"

#include <string.h>

/* Long enough for the bay that a unit has just left to see it gone. */
#define HOLD_TRIES 24
#define HOLD_PAUSE_MS 25

#define REWORK_HINT "--rework brings it to this template under its own serial"
#define ERASE_HINT "'ddcprog erase' frees the part for a new serial"

struct decision {
    struct bay *bay;
    struct unit *unit;
    struct verdict *verdict;
    struct identity identities[MAX_INPUTS];
};

#define REFUSE(decision, at, cause, ...)                                                           \
    (problem_set(&(decision)->unit->inputs[at].problem, DDCPROG_CAUSE_##cause, __VA_ARGS__),       \
     refuse(decision, at))

static bool refuse(const struct decision *decision, size_t at)
{
    decision->unit->inputs[at].status = DDCPROG_REFUSED;
    unit_fail(decision->unit, at);
    decision->verdict->action = ACTION_REFUSE;
    return true;
}

static const char *serial_on(struct port *port, char *buffer)
{
    const struct ddcprog_edid *edid = ddcprog_image_edid(port->held);
    struct serial serial = {.number = edid->serial};
    snprintf(buffer, DDCPROG_TEXT_MAX + 1, "%s", edid->serial_text);
    return buffer[0] ? buffer : (serial.number ? serial_spelling(&serial, buffer) : buffer);
}

static bool refuses_unknown_serial(const struct decision *decision)
{
    for (size_t i = 0; i < decision->bay->port_count; i++) {
        char buffer[DDCPROG_TEXT_MAX + 1];
        if (decision->identities[i].match == MATCH_FOREIGN)
            return REFUSE(decision, i, UNKNOWN_UNIT,
                          "take it to the station that made it; or " ERASE_HINT,
                          "the part already has the serial %s, which this ledger did not give it",
                          serial_on(&decision->bay->ports[i], buffer));
        if (decision->identities[i].match == MATCH_AMBIGUOUS)
            return REFUSE(decision, i, UNKNOWN_UNIT,
                          "write it by hand from its label; or " ERASE_HINT,
                          "the part is damaged, and could be either of two units of this ledger");
    }
    return false;
}

/* Chooses the unit, and prefers one that has passed: any part may hold a failed attempt. */
static bool refuses_mixed_units(const struct decision *decision)
{
    struct known_unit *known = &decision->verdict->known;
    bool gives_serials = decision->bay->station->serials.source != FROM_NOWHERE;
    for (size_t i = 0; i < decision->bay->port_count; i++) {
        const struct identity *identity = &decision->identities[i];
        const struct known_unit *other = &identity->known;
        if (!other->id || (gives_serials && !serial_is_given(&other->serial)))
            continue;
        if (known->has_passed && other->has_passed && other->id != known->id &&
            serial_is_given(&other->serial))
            return REFUSE(decision, i, MISMATCH, "connect every input to the same unit",
                          "the part belongs to unit %lld, but another input to unit %lld",
                          (long long)other->id, (long long)known->id);
        if (other->has_passed ? !known->has_passed : !known->id && identity->match == MATCH_EXACT)
            *known = *other;
    }
    return false;
}

/* Parts that are alike cannot be told apart, so the first to be seen is taken for the unit. */
static bool refuses_copy(const struct decision *decision)
{
    struct bay *bay = decision->bay;
    const struct known_unit *known = &decision->verdict->known;
    unsigned tries = has(bay->station->options, &option_once) ? 1 : HOLD_TRIES;
    while (!hold_take(&bay->hold, known->id)) {
        char buffer[DDCPROG_TEXT_MAX + 1];
        if (!--tries || !station_pause(bay->station, HOLD_PAUSE_MS))
            return REFUSE(decision, 0, DUPLICATE,
                          "find the unit that has that label; for the other, " ERASE_HINT,
                          "the part has the serial %s of unit %lld, which is in another bay",
                          serial_spelling(&known->serial, buffer), (long long)known->id);
    }
    return false;
}

static void refuse_difference(const struct decision *decision, size_t at)
{
    const struct port *port = &decision->bay->ports[at];
    if (decision->identities[at].match == MATCH_EXACT &&
        decision->identities[at].known.has_passed) {
        REFUSE(decision, at, OTHER_TEMPLATE, REWORK_HINT,
               "the part was made from another template");
        return;
    }
    size_t offset = 0;
    while (offset < ddcprog_image_size(port->held) && offset < ddcprog_image_size(port->wanted) &&
           ddcprog_image_data(port->held)[offset] == ddcprog_image_data(port->wanted)[offset])
        offset++;
    REFUSE(decision, at, MISMATCH, REWORK_HINT,
           "the unit has passed before, but its part now differs at %02zXh (%s)", offset,
           ddcprog_image_field(port->wanted, offset));
    decision->unit->inputs[at].problem.offset = (int32_t)offset;
}

static size_t first_wrong(const struct bay *bay, size_t *right)
{
    size_t wrong = bay->port_count;
    for (size_t i = bay->port_count; i-- > 0;) {
        if (ddcprog_image_equal(bay->ports[i].held, bay->ports[i].wanted))
            ++*right;
        else
            wrong = i;
    }
    return wrong;
}

/* Parts with no serial cannot be told apart, so no earlier unit's record is changed for them. */
static void judge_without_serial(const struct decision *decision, size_t wrong)
{
    if (wrong == decision->bay->port_count)
        decision->verdict->action = ACTION_CONFIRM;
    for (size_t i = wrong;
         i < decision->bay->port_count && !has(decision->bay->station->options, &option_rework);
         i++) {
        const struct port *port = &decision->bay->ports[i];
        if (decision->identities[i].match == MATCH_EXACT &&
            !ddcprog_image_equal(port->held, port->wanted)) {
            refuse_difference(decision, i);
            return;
        }
    }
}

static size_t count_matches(const struct decision *decision, enum match match, int64_t unit)
{
    size_t count = 0;
    for (size_t i = 0; i < decision->bay->port_count; i++)
        count += decision->identities[i].match == match && decision->identities[i].known.id == unit;
    return count;
}

/* Whether each of the unit's inputs that this job reaches holds what the ledger gave it. */
static bool is_intact(const struct decision *decision)
{
    const struct known_unit *known = &decision->verdict->known;
    size_t exact = count_matches(decision, MATCH_EXACT, known->id);
    return exact == decision->bay->port_count || exact >= known->input_count;
}

/* Only the label on the chassis can tell the unit from its twin. */
static void judge_twin(const struct decision *decision)
{
    const struct known_unit *known = &decision->verdict->known;
    if (issue_reads_chassis_labels(decision->bay->station))
        return;
    decision->unit->id = known->id;
    decision->unit->serial = known->serial;
    decision->unit->kind = KIND_VISIT;
    REFUSE(decision, 0, DUPLICATE, "scan its chassis's label at a station with --scanner",
           "two parts were given this serial, and only the label can tell which this is");
}

/* What an attempt that may write to a unit that has passed is for. */
static enum attempt_kind kind_of_repair(const struct decision *decision, size_t right)
{
    const struct bay *bay = decision->bay;
    size_t new_parts = count_matches(decision, MATCH_NONE, 0);
    if (has(bay->station->options, &option_replace) && new_parts &&
        right + new_parts == bay->port_count &&
        bay->port_count == decision->verdict->known.input_count)
        return KIND_REPLACEMENT;
    return has(bay->station->options, &option_rework) ? KIND_REWORK : KIND_ORDINARY;
}

/* `unfit` says why the template cannot take the unit's serial, or is NULL. */
static void judge_against_job(const struct decision *decision, const struct problem *unfit,
                              size_t wrong, size_t right)
{
    const struct bay *bay = decision->bay;
    const struct known_unit *known = &decision->verdict->known;
    struct verdict *verdict = decision->verdict;
    bool lacks_inputs = known->input_count > bay->port_count;
    bool is_right = wrong == bay->port_count;
    enum attempt_kind kind = known->has_passed ? kind_of_repair(decision, right) : KIND_ORDINARY;
    if (unfit)
        REFUSE(decision, 0, OTHER_TEMPLATE, unfit->hint,
               "this template cannot take the unit's serial: %.1000s", unfit->message);
    else if (lacks_inputs && !has(bay->station->options, &option_rework))
        REFUSE(decision, 0, OTHER_TEMPLATE,
               "use the job that has all its inputs; if it now has fewer, add --rework",
               "the unit has %zu inputs, and this job only %zu", known->input_count,
               bay->port_count);
    else if (!is_right && known->has_passed && kind == KIND_ORDINARY)
        refuse_difference(decision, wrong);
    else if (is_right && !lacks_inputs && known->result == UNIT_PASSED)
        verdict->action = ACTION_CONFIRM;
    else
        verdict->action = ACTION_FINISH;
    if (verdict->action == ACTION_FINISH)
        decision->unit->kind = kind;
    else if (verdict->action == ACTION_REFUSE && known->has_passed && is_intact(decision))
        decision->unit->kind = KIND_VISIT;
}

static void judge_known(const struct decision *decision, bool is_label_confirmed)
{
    struct bay *bay = decision->bay;
    const struct known_unit *known = &decision->verdict->known;
    struct problem unfit;
    bool fits = !issue_stamp(bay, &known->serial, &unfit);
    size_t right = 0;
    size_t wrong = fits ? first_wrong(bay, &right) : 0;
    if (!serial_is_given(&known->serial)) {
        judge_without_serial(decision, wrong);
        return;
    }
    if (known->has_passed && known->has_twin && !is_label_confirmed) {
        judge_twin(decision);
        return;
    }
    /* One that never passed may be locked, so it keeps its serial, unless a scan says otherwise. */
    bool is_finishable = right || has(bay->station->options, &option_rework);
    if (!known->has_passed && (!is_finishable || issue_reads_chassis_labels(bay->station)))
        return;
    if (refuses_copy(decision))
        return;
    decision->unit->id = known->id;
    decision->unit->serial = known->serial;
    judge_against_job(decision, fits ? NULL : &unfit, wrong, right);
}

static void warn_of_lost_serials(const struct decision *decision)
{
    struct bay *bay = decision->bay;
    for (struct port *port = bay->ports; port < bay->ports + bay->port_count; port++) {
        char buffer[DDCPROG_TEXT_MAX + 1];
        const struct ddcprog_edid edid = *ddcprog_image_edid(port->held);
        bool is_other_model = edid.product != port->template->edid.product ||
                              strcmp(edid.maker, port->template->edid.maker) != 0;
        if (!decision->identities[port->index].match && is_other_model &&
            !ddcprog_image_check(port->held) && serial_on(port, buffer)[0])
            station_say(bay->station, DDCPROG_CAUSE_UNKNOWN_UNIT,
                        "the part in %s holds another model, %s %04X with the serial %s, which is "
                        "to be overwritten",
                        port->device, edid.maker, edid.product, buffer);
    }
}

static enum ddcprog_status recall_locks(const struct decision *decision, struct problem *problem)
{
    struct bay *bay = decision->bay;
    const struct known_unit *known = &decision->verdict->known;
    enum ddcprog_status status = DDCPROG_OK;
    for (size_t i = 0; i < bay->port_count && !status && serial_is_given(&known->serial); i++) {
        struct unit_input *input = &decision->unit->inputs[i];
        if (input->is_to_lock && decision->identities[i].known.id == known->id)
            status = ledger_last_lock(&bay->station->ledger, known->id, input->name,
                                      bay->ports[i].held, &input->past_lock, problem);
    }
    return status;
}

enum ddcprog_status verdict_reach(struct bay *bay, struct unit *unit, bool is_label_confirmed,
                                  struct verdict *verdict, struct problem *problem)
{
    struct decision decision = {.bay = bay, .unit = unit, .verdict = verdict};
    *verdict = (struct verdict){.action = ACTION_NEW};
    for (struct port *port = bay->ports; port < bay->ports + bay->port_count; port++) {
        enum ddcprog_status status = identify(&bay->station->ledger, port->template, port->held,
                                              &decision.identities[port->index], problem);
        if (status)
            return status;
    }
    if (refuses_unknown_serial(&decision) || refuses_mixed_units(&decision))
        return DDCPROG_OK;
    if (verdict->known.id)
        judge_known(&decision, is_label_confirmed);
    if (verdict->action == ACTION_NEW)
        warn_of_lost_serials(&decision);
    return recall_locks(&decision, problem);
}
