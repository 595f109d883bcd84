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

struct hearing {
    struct bay *bay;
    struct unit *unit;
    struct verdict *verdict;
    struct identity identities[MAX_INPUTS];
};

#define REFUSE(hearing, at, cause, ...)                                                            \
    (problem_set(&(hearing)->unit->inputs[at].problem, DDCPROG_CAUSE_##cause, __VA_ARGS__),        \
     refuse(hearing, at))

static bool refuse(const struct hearing *hearing, size_t at)
{
    hearing->unit->inputs[at].status = DDCPROG_REFUSED;
    unit_fail(hearing->unit, at);
    hearing->verdict->course = COURSE_REFUSE;
    return true;
}

static const char *serial_on(struct port *port, char *buffer)
{
    const struct ddcprog_edid *edid = ddcprog_image_edid(port->held);
    struct serial serial = {.number = edid->serial};
    snprintf(buffer, DDCPROG_TEXT_MAX + 1, "%s", edid->serial_text);
    return buffer[0] ? buffer : (serial.number ? serial_spelling(&serial, buffer) : buffer);
}

static bool refuses_strangers(const struct hearing *hearing)
{
    for (size_t i = 0; i < hearing->bay->port_count; i++) {
        char buffer[DDCPROG_TEXT_MAX + 1];
        if (hearing->identities[i].likeness == LIKE_STRANGER)
            return REFUSE(hearing, i, UNKNOWN_UNIT,
                          "take it to the station that made it; or " ERASE_HINT,
                          "the part already has the serial %s, which this ledger did not give it",
                          serial_on(&hearing->bay->ports[i], buffer));
        if (hearing->identities[i].likeness == LIKE_SEVERAL)
            return REFUSE(hearing, i, UNKNOWN_UNIT,
                          "write it by hand from its label; or " ERASE_HINT,
                          "the part is damaged, and could be either of two units of this ledger");
    }
    return false;
}

/* A unit that has passed outweighs one that never did, whose leavings any part may hold. */
static bool refuses_mixture(const struct hearing *hearing)
{
    struct known_unit *known = &hearing->verdict->known;
    bool gives_serials = hearing->bay->station->serials.source != FROM_NOWHERE;
    for (size_t i = 0; i < hearing->bay->port_count; i++) {
        const struct identity *identity = &hearing->identities[i];
        const struct known_unit *other = &identity->known;
        if (!other->id || (gives_serials && !serial_is_given(&other->serial)))
            continue;
        if (known->has_passed && other->has_passed && other->id != known->id &&
            serial_is_given(&other->serial))
            return REFUSE(hearing, i, MISMATCH, "connect every input to the same unit",
                          "the part belongs to unit %lld, but another input to unit %lld",
                          (long long)other->id, (long long)known->id);
        if (other->has_passed ? !known->has_passed
                              : !known->id && identity->likeness == LIKE_EXACTLY)
            *known = *other;
    }
    return false;
}

/* Parts that are alike cannot be told apart, so the first to be seen is taken for the unit. */
static bool refuses_copy(const struct hearing *hearing)
{
    struct bay *bay = hearing->bay;
    const struct known_unit *known = &hearing->verdict->known;
    unsigned tries = has(bay->station->options, &option_once) ? 1 : HOLD_TRIES;
    while (!hold_take(&bay->hold, known->id)) {
        char buffer[DDCPROG_TEXT_MAX + 1];
        if (!--tries || !station_pause(bay->station, HOLD_PAUSE_MS))
            return REFUSE(hearing, 0, DUPLICATE,
                          "find the unit that has that label; for the other, " ERASE_HINT,
                          "the part has the serial %s of unit %lld, which is in another bay",
                          serial_spelling(&known->serial, buffer), (long long)known->id);
    }
    return false;
}

static void refuse_difference(const struct hearing *hearing, size_t at)
{
    const struct port *port = &hearing->bay->ports[at];
    if (hearing->identities[at].likeness == LIKE_EXACTLY &&
        hearing->identities[at].known.has_passed) {
        REFUSE(hearing, at, OTHER_TEMPLATE, REWORK_HINT, "the part was made from another template");
        return;
    }
    size_t offset = 0;
    while (offset < ddcprog_image_size(port->held) && offset < ddcprog_image_size(port->wanted) &&
           ddcprog_image_data(port->held)[offset] == ddcprog_image_data(port->wanted)[offset])
        offset++;
    REFUSE(hearing, at, MISMATCH, REWORK_HINT,
           "the unit has passed before, but its part now differs at %02zXh (%s)", offset,
           ddcprog_image_field(port->wanted, offset));
    hearing->unit->inputs[at].problem.offset = (int32_t)offset;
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

/* With no serial a part is nobody in particular, so the ledger's unit is never changed for it. */
static void judge_nameless(const struct hearing *hearing, size_t wrong)
{
    if (wrong == hearing->bay->port_count)
        hearing->verdict->course = COURSE_CONFIRM;
    for (size_t i = wrong;
         i < hearing->bay->port_count && !has(hearing->bay->station->options, &option_rework);
         i++) {
        const struct port *port = &hearing->bay->ports[i];
        if (hearing->identities[i].likeness == LIKE_EXACTLY &&
            !ddcprog_image_equal(port->held, port->wanted)) {
            refuse_difference(hearing, i);
            return;
        }
    }
}

static void judge_known(const struct hearing *hearing)
{
    struct bay *bay = hearing->bay;
    const struct known_unit *known = &hearing->verdict->known;
    struct problem unfit;
    bool fits = !issue_stamp(bay, &known->serial, &unfit);
    size_t right = 0;
    size_t wrong = fits ? first_wrong(bay, &right) : 0;
    bool reworks = has(bay->station->options, &option_rework);
    bool lacks_inputs = known->input_count > bay->port_count;
    if (!serial_is_given(&known->serial)) {
        judge_nameless(hearing, wrong);
        return;
    }
    /* Whole, but never passed: it may be locked, so it keeps its serial. A label is scanned anew.
     */
    if (!known->has_passed && (!(right || reworks) || bay->station->serials.source == FROM_SCANNER))
        return;
    if (refuses_copy(hearing))
        return;
    hearing->unit->id = known->id;
    hearing->unit->serial = known->serial;
    if (!fits)
        REFUSE(hearing, 0, OTHER_TEMPLATE, unfit.hint,
               "this template cannot take the unit's serial: %.1000s", unfit.message);
    else if (lacks_inputs && !reworks)
        REFUSE(hearing, 0, OTHER_TEMPLATE,
               "use the job that has all its inputs; if it now has fewer, add --rework",
               "the unit has %zu inputs, and this job only %zu", known->input_count,
               bay->port_count);
    else if (wrong < bay->port_count && known->has_passed && !reworks)
        refuse_difference(hearing, wrong);
    else
        hearing->verdict->course =
            wrong == bay->port_count && !lacks_inputs && known->result == UNIT_PASSED
                ? COURSE_CONFIRM
                : COURSE_FINISH;
}

static void warn_of_lost_serials(const struct hearing *hearing)
{
    struct bay *bay = hearing->bay;
    for (struct port *port = bay->ports; port < bay->ports + bay->port_count; port++) {
        char buffer[DDCPROG_TEXT_MAX + 1];
        const struct ddcprog_edid edid = *ddcprog_image_edid(port->held);
        bool is_other_model = edid.product != port->template->edid.product ||
                              strcmp(edid.maker, port->template->edid.maker) != 0;
        if (!hearing->identities[port->index].likeness && is_other_model &&
            !ddcprog_image_check(port->held) && serial_on(port, buffer)[0])
            station_say(bay->station, DDCPROG_CAUSE_UNKNOWN_UNIT,
                        "the part in %s holds another model, %s %04X with the serial %s, which is "
                        "to be overwritten",
                        port->device, edid.maker, edid.product, buffer);
    }
}

static enum ddcprog_status recall_locks(const struct hearing *hearing, struct problem *problem)
{
    struct bay *bay = hearing->bay;
    const struct known_unit *known = &hearing->verdict->known;
    enum ddcprog_status status = DDCPROG_OK;
    for (size_t i = 0; i < bay->port_count && !status && serial_is_given(&known->serial); i++) {
        struct unit_input *input = &hearing->unit->inputs[i];
        if (input->is_to_lock && hearing->identities[i].known.id == known->id)
            status = ledger_last_lock(&bay->station->ledger, known->id, input->name,
                                      bay->ports[i].held, &input->past_lock, problem);
    }
    return status;
}

enum ddcprog_status verdict_reach(struct bay *bay, struct unit *unit, struct verdict *verdict,
                                  struct problem *problem)
{
    struct hearing hearing = {.bay = bay, .unit = unit, .verdict = verdict};
    *verdict = (struct verdict){.course = COURSE_NEW};
    for (struct port *port = bay->ports; port < bay->ports + bay->port_count; port++) {
        enum ddcprog_status status = identify(&bay->station->ledger, port->template, port->held,
                                              &hearing.identities[port->index], problem);
        if (status)
            return status;
    }
    if (refuses_strangers(&hearing) || refuses_mixture(&hearing))
        return DDCPROG_OK;
    if (verdict->known.id)
        judge_known(&hearing);
    if (verdict->course == COURSE_NEW)
        warn_of_lost_serials(&hearing);
    return recall_locks(&hearing, problem);
}
