/* SPDX-License-Identifier: MIT */
/* Repairs from references: ranks their candidates, block by block, and takes the nearest. */
#include "base/util.h"
#include "image/check/block.h"
#include "image/check/check.h"
#include "image/check/plausible.h"
#include "image/extension.h"
#include "image/repair/candidate.h"
#include "image/repair/repair.h"

#include <stdlib.h>
#include <string.h>

#define MAX_BLOCKS (DDCPROG_MAX_SIZE / DDCPROG_BLOCK_SIZE)

/* Every candidate that is equally near has its own 1 in 256 chance to pass the checksum. */
#define MAX_TIED 4

/* The different candidates for one block that have the fewest changes. */
struct ranking {
    struct ddc_candidate nearest[MAX_TIED]; /* one whose checksum holds comes first */
    size_t nearest_count;                   /* MAX_TIED + 1 if there are more */
    bool several_pass;                      /* the checksum holds for more than one of them */
    char *name;                             /* of the reference behind nearest[0] */
    bool is_accepted;
};

struct ddcprog_mender {
    struct ddcprog_image unit;
    struct ranking *rankings[MAX_BLOCKS]; /* NULL until a reference has that block */
    struct ddcprog_mend answer;
};

struct ddcprog_mender *ddcprog_mender_new(const struct ddcprog_image *unit)
{
    struct ddcprog_mender *mender = calloc(1, sizeof *mender);
    if (!mender)
        return NULL;
    ddc_detail_clear(&mender->unit.error);
    ddcprog_image_copy(&mender->unit, unit);
    ddc_restore_header(&mender->unit);
    ddc_repair_cta_offsets(&mender->unit, 0);
    return mender;
}

void ddcprog_mender_free(struct ddcprog_mender *mender)
{
    for (size_t i = 0; mender && i < MAX_BLOCKS; i++) {
        if (mender->rankings[i])
            free(mender->rankings[i]->name);
        free(mender->rankings[i]);
    }
    free(mender);
}

const struct ddcprog_detail *ddcprog_mender_error(const struct ddcprog_mender *mender)
{
    return &mender->unit.error.view;
}

static bool is_valid_block(const struct ddcprog_image *image, size_t index)
{
    return ddc_holds_block(image->data, image->size, index) &&
           (index ? ddc_sum(image->data + index * BLOCK, BLOCK) == 0
                  : ddc_base_is_valid(image->data));
}

static bool needs_repair(const struct ddcprog_image *unit, size_t index)
{
    bool is_unknown = unit->is_cut_off && (index + 1) * BLOCK > unit->size;
    /* A checksum misses bytes out of place, and may have been recomputed over a wiped identity. */
    bool has_hidden_damage =
        !index && (ddc_slipped_descriptor(unit->data) || ddc_wiped_until(unit->data));
    return !is_unknown && (has_hidden_damage || !is_valid_block(unit, index));
}

static bool is_same(const struct ddc_candidate *one, const struct ddc_candidate *other)
{
    return memcmp(one->block, other->block, BLOCK) == 0;
}

/* Returns whether the candidate now leads. Of equal ones the first name does, whatever their order.
 */
static bool rank(struct ranking *ranking, const struct ddc_candidate *candidate, const char *name)
{
    struct ddc_candidate *nearest = ranking->nearest;
    if (!ranking->nearest_count || candidate->changes < nearest->changes) {
        *nearest = *candidate;
        ranking->nearest_count = 1;
        ranking->several_pass = false;
        return true;
    }
    size_t known = min_size(ranking->nearest_count, MAX_TIED);
    size_t at = 0;
    while (at < known && !is_same(candidate, &nearest[at]))
        at++;
    if (candidate->changes > nearest->changes || at < known)
        return at == 0 && ranking->name && strcmp(name, ranking->name) < 0;
    bool leads = candidate->checksum_holds && !nearest->checksum_holds;
    ranking->several_pass |= candidate->checksum_holds && nearest->checksum_holds;
    if (known < MAX_TIED)
        nearest[known] = leads ? *nearest : *candidate;
    if (leads)
        *nearest = *candidate;
    ranking->nearest_count = known + 1;
    return leads;
}

/* The index of the last valid extension that the unit declares, or 0. */
static size_t last_valid_extension(const struct ddcprog_image *unit)
{
    size_t index = ddc_declared_size(unit->data, unit->size) / BLOCK - 1;
    while (index && !is_valid_block(unit, index))
        index--;
    return index;
}

/*
 * A reference with fewer extensions must not cost the unit a valid one, so `model` gets the unit's
 * count: that of byte 7Eh, or in block 1 that of the HDMI Forum's data block.
 */
static void keep_valid_extensions(const struct ddcprog_image *unit, size_t index, uint8_t *model)
{
    size_t last = last_valid_extension(unit);
    if (index > 1 || last <= index)
        return;
    uint8_t start[SEGMENT];
    memcpy(start, unit->data, SEGMENT);
    memcpy(start + index * BLOCK, model, BLOCK);
    if (ddc_declared_size(start, SEGMENT) > last * BLOCK)
        return;
    if (index)
        memcpy(model + CTA_DATA, unit->data + BLOCK + CTA_DATA,
               EDID_HDMI_FORUM_COUNT + 1 - BLOCK - CTA_DATA);
    else
        model[EDID_EXTENSIONS] = (uint8_t)min_size(last, unit->data[EDID_EXTENSIONS]);
}

static enum ddcprog_status add_candidate(struct ddcprog_mender *mender,
                                         const struct ddcprog_image *reference, size_t index,
                                         const char *name)
{
    struct ddcprog_image *unit = &mender->unit;
    if (!mender->rankings[index])
        mender->rankings[index] = calloc(1, sizeof(struct ranking));
    struct ranking *ranking = mender->rankings[index];
    if (!ranking)
        return FAIL_NO_MEMORY(&unit->error);
    uint8_t model[DDCPROG_BLOCK_SIZE];
    memcpy(model, reference->data + index * BLOCK, BLOCK);
    keep_valid_extensions(unit, index, model);
    struct ddc_candidate candidate;
    bool is_there = !index || ddc_holds_block(unit->data, unit->size, index);
    ddc_make_candidate(is_there ? unit->data + index * BLOCK : NULL, model, index, &candidate);
    if (!rank(ranking, &candidate, name))
        return DDCPROG_OK;
    free(ranking->name);
    ranking->name = strdup(name);
    return ranking->name ? DDCPROG_OK : FAIL_NO_MEMORY(&unit->error);
}

static enum ddcprog_status refuse_model(struct ddcprog_image *unit,
                                        const struct ddcprog_image *reference)
{
    struct ddcprog_edid theirs;
    ddc_decode_edid(reference->data, reference->size, &theirs);
    const struct ddcprog_edid *ours = ddcprog_image_edid(unit);
    if (unit->size < BLOCK || ours->contents != DDCPROG_CONTENTS_EDID ||
        ddc_wiped_until(unit->data))
        return FAIL(
            &unit->error, BAD_INPUT, OTHER_MODEL,
            "the reference is for %s %04X, and what is left of the unit's EDID does not show "
            "that model\nif you are sure of it, writing the reference puts the whole dump on the "
            "part, with the other unit's serial",
            theirs.maker, theirs.product);
    return FAIL(&unit->error, BAD_INPUT, OTHER_MODEL,
                "the reference is for another model: %s %04X, not %s %04X\nfind a dump of this "
                "model, taken on the same kind of input%s",
                theirs.maker, theirs.product, ours->maker, ours->product,
                ddc_sums_with_header(unit->data)
                    ? ""
                    : "; if the damage is in the unit's maker or product, "
                      "writing the reference repairs it, given this unit's serial number, serial "
                      "text and date");
}

enum ddcprog_status ddcprog_mender_offer(struct ddcprog_mender *mender,
                                         const struct ddcprog_image *reference, const char *name)
{
    struct ddcprog_image *unit = &mender->unit;
    if (!is_valid_block(reference, 0) || ddc_slipped_descriptor(reference->data) ||
        ddc_broken_off_at(reference->data))
        return FAIL(
            &unit->error, BAD_INPUT, USAGE,
            "the reference has no valid base block\na check of the reference shows its fault; find "
            "another dump");
    if (unit->size < BLOCK || ddc_is_header_only(unit->data) ||
        !ddc_is_same_model(unit->data, reference->data))
        return refuse_model(unit, reference);
    if (ddc_is_other_input(unit->data, reference->data))
        return FAIL(&unit->error, BAD_INPUT, OTHER_MODEL,
                    "the reference is for another input of this model: one of the two EDIDs is "
                    "analog (VGA), and the other digital\n"
                    "find a dump that was taken on the same kind of input");
    enum ddcprog_status status = DDCPROG_OK;
    size_t blocks = ddc_declared_size(reference->data, reference->size) / BLOCK;
    for (size_t index = 0; index < blocks && !status; index++) {
        if (needs_repair(unit, index) && is_valid_block(reference, index))
            status = add_candidate(mender, reference, index, name);
    }
    return status;
}

static enum ddcprog_proof judge(const struct ddcprog_mender *mender, size_t index)
{
    const struct ranking *ranking = mender->rankings[index];
    if (!needs_repair(&mender->unit, index))
        return DDCPROG_PROOF_NOT_NEEDED;
    if (!ranking)
        return DDCPROG_PROOF_NO_REFERENCE;
    if (!ranking->nearest->checksum_holds)
        return DDCPROG_PROOF_FAILS;
    bool is_only_one = !ranking->several_pass && ranking->nearest_count <= MAX_TIED;
    return is_only_one && ranking->nearest->is_proved ? DDCPROG_PROOF_HOLDS
                                                      : DDCPROG_PROOF_AMBIGUOUS;
}

/* The result that is proved, or else the only nearest one; or NULL. */
static const struct ddc_candidate *choice(const struct ddcprog_mender *mender, size_t index)
{
    const struct ranking *ranking = mender->rankings[index];
    bool is_clear =
        ranking && (judge(mender, index) == DDCPROG_PROOF_HOLDS || ranking->nearest_count == 1);
    return is_clear ? ranking->nearest : NULL;
}

/* The counts may be among the damaged bytes, so they are taken from the repaired blocks. */
static size_t count_blocks(const struct ddcprog_mender *mender)
{
    uint8_t start[SEGMENT] = {0};
    memcpy(start, mender->unit.data, min_size(mender->unit.size, SEGMENT));
    for (size_t index = 0; index < 2; index++) {
        const struct ddc_candidate *candidate = choice(mender, index);
        if (candidate)
            memcpy(start + index * BLOCK, candidate->block, BLOCK);
    }
    return ddc_declared_size(start, SEGMENT) / BLOCK;
}

static bool are_counts_proved(const struct ddcprog_mender *mender)
{
    for (size_t index = 0; index < 2; index++) {
        if (choice(mender, index) && judge(mender, index) != DDCPROG_PROOF_HOLDS)
            return false;
    }
    return true;
}

const struct ddcprog_mend *ddcprog_mender_block(struct ddcprog_mender *mender, size_t index)
{
    if (index >= count_blocks(mender))
        return NULL;
    const struct ddc_candidate *candidate = choice(mender, index);
    mender->answer = (struct ddcprog_mend){.proof = judge(mender, index), .reference = ""};
    if (candidate) {
        mender->answer.reference =
            mender->rankings[index]->name ? mender->rankings[index]->name : "";
        mender->answer.changes = candidate->changes;
        mender->answer.loses_serial = candidate->loses_serial;
        mender->answer.loses_date = candidate->loses_date;
        mender->answer.is_accepted = mender->rankings[index]->is_accepted;
    }
    return &mender->answer;
}

static bool may_accept(const struct ddc_candidate *candidate, size_t index, unsigned flags)
{
    if (!(flags & DDCPROG_REPAIR_FIX_CHECKSUM))
        return false;
    if (index)
        return !(flags & DDCPROG_REPAIR_DROP_BAD_EXTENSIONS);
    /* The date is the unit's own, so no reference has repaired it. */
    return (flags & DDCPROG_REPAIR_RAW) || !ddc_has_impossible_date(candidate->block, NULL);
}

static void repair_block(struct ddcprog_image *image, struct ddcprog_mender *mender, size_t index,
                         unsigned flags)
{
    const struct ddc_candidate *candidate = choice(mender, index);
    bool is_proved = judge(mender, index) == DDCPROG_PROOF_HOLDS;
    if (!candidate)
        return;
    struct ranking *ranking = mender->rankings[index];
    ranking->is_accepted =
        index * BLOCK <= image->size && (is_proved || may_accept(candidate, index, flags));
    if (!ranking->is_accepted)
        return;
    uint8_t *block = memcpy(image->data + index * BLOCK, candidate->block, BLOCK);
    if (!is_proved)
        (index ? ddc_set_extension_checksums : ddc_set_checksum)(block);
    image->size = max_size(image->size, (index + 1) * BLOCK);
}

enum ddcprog_status ddcprog_image_repair_like(struct ddcprog_image *image,
                                              struct ddcprog_mender *mender, unsigned flags)
{
    enum ddcprog_status status = ddc_check_repair_flags(flags, &image->error);
    if (status)
        return status;
    ddcprog_image_copy(image, &mender->unit);
    size_t declared_before = ddc_declared_size(image->data, image->size);
    if (ddcprog_image_is_cut_off(image) && count_blocks(mender) * BLOCK < declared_before &&
        (flags & DDCPROG_REPAIR_FIX_CHECKSUM) && !are_counts_proved(mender))
        return FAIL(&image->error, REFUSED, UNSUPPORTED,
                    "only %zu of the EDID's %zu bytes could be read, and the unproved reference "
                    "would drop the rest\n"
                    "read the whole EDID, with another adapter if need be, or allow the unread "
                    "blocks to be dropped",
                    image->size, declared_before);
    for (size_t index = 0; index < count_blocks(mender); index++)
        repair_block(image, mender, index, flags);
    if (is_valid_block(image, 0)) {
        /* What was read only because the count was damaged is no part of the EDID. */
        size_t declared = ddc_declared_size(image->data, image->size);
        if (declared < declared_before && declared <= image->size)
            ddcprog_image_set(image, image->data, declared);
        ddc_repair_cta_offsets(image, flags);
        if (flags & DDCPROG_REPAIR_DROP_BAD_EXTENSIONS)
            status = ddc_drop_bad_extensions(image);
    }
    return status ? status : ddc_check_image(image, flags | TRIED_REFERENCE);
}
