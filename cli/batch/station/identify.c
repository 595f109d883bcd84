/* SPDX-License-Identifier: MIT */
#include "batch/station/identify.h"

#include <string.h>

#define MODEL_OFFSET 8
#define MODEL_SIZE 4

/* From the template: the serial number and date, a serial descriptor, the checksum and one
 * corrupted byte. */
#define MOST_DIFFERENCES (6 + 18 + 1 + 1)

struct lookup {
    struct ledger *ledger;
    const uint8_t *block;
    const struct ddcprog_edid *edid;
    uint8_t sum; /* 0 if the block's checksum holds */
    struct identity *identity;
    struct problem *problem;
};

/*
 * The checksum says by how much one corrupted byte is wrong, but not which it is, so each is tried.
 * The byte may be in the serial, which therefore proves nothing yet.
 */
static enum ddcprog_status try_each_byte(const struct lookup *lookup)
{
    struct identity *identity = lookup->identity;
    for (size_t at = DDCPROG_BLOCK_SIZE; at-- > 0;) {
        uint8_t repaired[DDCPROG_BLOCK_SIZE];
        memcpy(repaired, lookup->block, sizeof repaired);
        repaired[at] = (uint8_t)(repaired[at] - lookup->sum);
        struct known_unit known;
        enum ddcprog_status status =
            ledger_find_base(lookup->ledger, repaired, &known, lookup->problem);
        if (status)
            return status;
        if (known.id && identity->known.id && known.id != identity->known.id) {
            *identity = (struct identity){.match = MATCH_AMBIGUOUS};
            break;
        }
        if (known.id)
            *identity = (struct identity){MATCH_DAMAGED, known};
        /* 7Fh goes last, so this is just what a write that was cut short leaves. */
        bool was_cut_short = known.id && at == DDCPROG_FUSE_OFFSET &&
                             (!known.has_passed || known.result == UNIT_INTERRUPTED);
        if (was_cut_short || !lookup->sum)
            break;
    }
    return DDCPROG_OK;
}

static bool has_whole_serial(const struct ddcprog_edid *edid, const struct serial *serial)
{
    return (!serial->number || serial->number == edid->serial) &&
           (!serial->text[0] || strcmp(serial->text, edid->serial_text) == 0);
}

static enum ddcprog_status try_serial(const struct lookup *lookup)
{
    struct known_unit by_text;
    struct known_unit by_number;
    enum ddcprog_status status =
        ledger_find_text(lookup->ledger, lookup->edid->serial_text, &by_text, lookup->problem);
    if (!status)
        status =
            ledger_find_number(lookup->ledger, lookup->edid->serial, &by_number, lookup->problem);
    if (status || !(by_text.id || by_number.id))
        return status;
    const struct known_unit *known = by_text.id ? &by_text : &by_number;
    bool has_model;
    status =
        ledger_has_model(lookup->ledger, known->id, lookup->block, &has_model, lookup->problem);
    if (status || !has_model)
        return status;
    bool is_whole = has_whole_serial(lookup->edid, &known->serial);
    /* No write of this ledger's left a valid block that the ledger does not have. */
    if (!lookup->sum && !(is_whole && known->has_passed))
        return DDCPROG_OK;
    if (!is_whole && by_text.id && by_number.id && by_text.has_passed && by_number.has_passed)
        lookup->identity->match = MATCH_AMBIGUOUS;
    else
        *lookup->identity =
            (struct identity){MATCH_DAMAGED, is_whole || !by_number.id ? *known : by_number};
    return DDCPROG_OK;
}

static bool has_foreign_serial(const struct lookup *lookup, const struct template *template)
{
    const uint8_t *model = ddcprog_image_data(template->image);
    const struct ddcprog_edid *edid = lookup->edid;
    bool has_own_serial =
        (edid->serial && edid->serial != template->edid.serial) ||
        (edid->serial_text[0] && strcmp(edid->serial_text, template->edid.serial_text) != 0);
    if (!has_own_serial ||
        memcmp(lookup->block + MODEL_OFFSET, model + MODEL_OFFSET, MODEL_SIZE) != 0)
        return false;
    size_t differences = 0;
    for (size_t at = 0; at < DDCPROG_BLOCK_SIZE; at++)
        differences += lookup->block[at] != model[at];
    /* A part that was never finished has no serial to lose. */
    return !lookup->sum ||
           (lookup->block[DDCPROG_FUSE_OFFSET] != 0xff && differences <= MOST_DIFFERENCES);
}

enum ddcprog_status identify(struct ledger *ledger, const struct template *template,
                             struct ddcprog_image *held, struct identity *identity,
                             struct problem *problem)
{
    struct lookup lookup = {ledger, ddcprog_image_data(held), ddcprog_image_edid(held), 0, identity,
                            problem};
    *identity = (struct identity){.match = MATCH_NONE};
    if (lookup.edid->contents == DDCPROG_CONTENTS_BLANK)
        return DDCPROG_OK;
    for (size_t at = 0; at < DDCPROG_BLOCK_SIZE; at++)
        lookup.sum = (uint8_t)(lookup.sum + lookup.block[at]);
    /* A job for a smaller part cannot read the later blocks, which is no fault of the unit's. */
    bool may_be_longer = ddcprog_image_size(template->image) <= ddcprog_image_size(held);
    enum ddcprog_status status =
        ledger_find_image(ledger, held, may_be_longer, &identity->known, problem);
    if (identity->known.id)
        identity->match = MATCH_EXACT;
    if (!status && !identity->match)
        status = try_each_byte(&lookup);
    if (status || identity->match || lookup.edid->contents != DDCPROG_CONTENTS_EDID)
        return status;
    status = try_serial(&lookup);
    if (!status && !identity->match && has_foreign_serial(&lookup, template))
        identity->match = MATCH_FOREIGN;
    return status;
}
