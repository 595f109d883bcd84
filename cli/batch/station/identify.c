/* SPDX-License-Identifier: MIT */
#include "batch/station/identify.h"

#include <string.h>

#define MODEL_OFFSET 8
#define MODEL_SIZE 4

/* The serial number and date, a serial descriptor, the checksum and one spoilt byte. */
#define MOST_BYTES_OF_ITS_OWN (6 + 18 + 1 + 1)

struct inquiry {
    struct ledger *ledger;
    const uint8_t *block;
    const struct ddcprog_edid *edid;
    uint8_t sum; /* 0 if the block's checksum holds */
    struct identity *identity;
    struct problem *problem;
};

/*
 * The checksum says by how much one spoilt byte is wrong, but not which it is, so each is tried.
 * The byte may be in the serial, which therefore proves nothing yet.
 */
static enum ddcprog_status try_each_byte(const struct inquiry *inquiry)
{
    struct identity *identity = inquiry->identity;
    for (size_t at = DDCPROG_BLOCK_SIZE; at-- > 0;) {
        uint8_t mended[DDCPROG_BLOCK_SIZE];
        memcpy(mended, inquiry->block, sizeof mended);
        mended[at] = (uint8_t)(mended[at] - inquiry->sum);
        struct known_unit known;
        enum ddcprog_status status =
            ledger_find_base(inquiry->ledger, mended, &known, inquiry->problem);
        if (status)
            return status;
        if (known.id && identity->known.id && known.id != identity->known.id) {
            *identity = (struct identity){.likeness = LIKE_SEVERAL};
            break;
        }
        if (known.id)
            *identity = (struct identity){LIKE_NEARLY, known};
        /* 7Fh goes last, so this is just what a write that was cut short leaves. */
        bool was_cut_short = known.id && at == DDCPROG_FUSE_OFFSET &&
                             (!known.has_passed || known.result == UNIT_INTERRUPTED);
        if (was_cut_short || !inquiry->sum)
            break;
    }
    return DDCPROG_OK;
}

static bool has_whole_serial(const struct ddcprog_edid *edid, const struct serial *serial)
{
    return (!serial->number || serial->number == edid->serial) &&
           (!serial->text[0] || strcmp(serial->text, edid->serial_text) == 0);
}

static enum ddcprog_status try_serial(const struct inquiry *inquiry)
{
    struct known_unit by_text;
    struct known_unit by_number;
    enum ddcprog_status status =
        ledger_find_text(inquiry->ledger, inquiry->edid->serial_text, &by_text, inquiry->problem);
    if (!status)
        status = ledger_find_number(inquiry->ledger, inquiry->edid->serial, &by_number,
                                    inquiry->problem);
    if (status || !(by_text.id || by_number.id))
        return status;
    const struct known_unit *known = by_text.id ? &by_text : &by_number;
    bool has_model;
    status =
        ledger_has_model(inquiry->ledger, known->id, inquiry->block, &has_model, inquiry->problem);
    if (status || !has_model)
        return status;
    bool is_whole = has_whole_serial(inquiry->edid, &known->serial);
    /* No write of this ledger's left a sound block that the ledger does not have. */
    if (!inquiry->sum && !(is_whole && known->has_passed))
        return DDCPROG_OK;
    if (!is_whole && by_text.id && by_number.id && by_text.has_passed && by_number.has_passed)
        inquiry->identity->likeness = LIKE_SEVERAL;
    else
        *inquiry->identity =
            (struct identity){LIKE_NEARLY, is_whole || !by_number.id ? *known : by_number};
    return DDCPROG_OK;
}

static bool is_stranger(const struct inquiry *inquiry, const struct template *template)
{
    const uint8_t *model = ddcprog_image_data(template->image);
    const struct ddcprog_edid *edid = inquiry->edid;
    bool has_own_serial =
        (edid->serial && edid->serial != template->edid.serial) ||
        (edid->serial_text[0] && strcmp(edid->serial_text, template->edid.serial_text) != 0);
    if (!has_own_serial ||
        memcmp(inquiry->block + MODEL_OFFSET, model + MODEL_OFFSET, MODEL_SIZE) != 0)
        return false;
    size_t differences = 0;
    for (size_t at = 0; at < DDCPROG_BLOCK_SIZE; at++)
        differences += inquiry->block[at] != model[at];
    /* A part that was never finished has no serial to lose. */
    return !inquiry->sum ||
           (inquiry->block[DDCPROG_FUSE_OFFSET] != 0xff && differences <= MOST_BYTES_OF_ITS_OWN);
}

enum ddcprog_status identify(struct ledger *ledger, const struct template *template,
                             struct ddcprog_image *held, struct identity *identity,
                             struct problem *problem)
{
    struct inquiry inquiry = {
        ledger, ddcprog_image_data(held), ddcprog_image_edid(held), 0, identity, problem};
    *identity = (struct identity){.likeness = LIKE_NOBODY};
    if (inquiry.edid->contents == DDCPROG_CONTENTS_BLANK)
        return DDCPROG_OK;
    for (size_t at = 0; at < DDCPROG_BLOCK_SIZE; at++)
        inquiry.sum = (uint8_t)(inquiry.sum + inquiry.block[at]);
    enum ddcprog_status status = ledger_find_image(ledger, held, &identity->known, problem);
    if (identity->known.id)
        identity->likeness = LIKE_EXACTLY;
    if (!status && !identity->likeness)
        status = try_each_byte(&inquiry);
    if (status || identity->likeness || inquiry.edid->contents != DDCPROG_CONTENTS_EDID)
        return status;
    status = try_serial(&inquiry);
    if (!status && !identity->likeness && is_stranger(&inquiry, template))
        identity->likeness = LIKE_STRANGER;
    return status;
}
