/* SPDX-License-Identifier: MIT */
/* Weighs references against each other, block by block. */
#include "base/util.h"
#include "image/check/block.h"
#include "image/check/check.h"
#include "image/check/garbage.h"
#include "image/edit/shorten.h"
#include "image/extension.h"
#include "image/repair/graft.h"
#include "image/repair/repair.h"

#include <stdlib.h>
#include <string.h>

#define MAX_BLOCKS (DDCPROG_MAX_SIZE / DDCPROG_BLOCK_SIZE)

/* Each different result that is as near as the proved one had its own 1 in 256 chance to pass. */
#define MAX_RIVALS 4

/* What the references have made of one block. */
struct contest {
    struct ddc_graft nearest[MAX_RIVALS]; /* different results with the fewest changes */
    size_t nearest_count;                 /* one more than that if there are too many */
    char *name;                           /* of the reference behind nearest[0] */
    struct ddc_graft proved; /* the first result that the stored checksum agreed with */
    bool proofs_differ;
    bool is_accepted;
};

struct ddcprog_mender {
    struct ddcprog_image unit;
    struct contest *contests[MAX_BLOCKS]; /* NULL until a reference has that block */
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
    return mender;
}

void ddcprog_mender_free(struct ddcprog_mender *mender)
{
    for (size_t i = 0; mender && i < MAX_BLOCKS; i++) {
        if (mender->contests[i])
            free(mender->contests[i]->name);
        free(mender->contests[i]);
    }
    free(mender);
}

const struct ddcprog_detail *ddcprog_mender_error(const struct ddcprog_mender *mender)
{
    return &mender->unit.error.view;
}

static bool is_sound_block(const struct ddcprog_image *image, size_t index)
{
    return ddc_holds_block(image->data, image->size, index) &&
           (index ? ddc_sum(image->data + index * BLOCK, BLOCK) == 0
                  : ddc_base_is_sound(image->data));
}

static bool needs_mending(const struct ddcprog_image *unit, size_t index)
{
    bool is_unknown = unit->is_cut_off && (index + 1) * BLOCK > unit->size;
    /* A checksum does not notice bytes out of place, and may have been set over a wiped identity.
     */
    bool is_blessed = !index && (ddc_slipped_descriptor(unit->data) || ddc_wiped_until(unit->data));
    return !is_unknown && (is_blessed || !is_sound_block(unit, index));
}

static bool is_same(const struct ddc_graft *one, const struct ddc_graft *other)
{
    return memcmp(one->block, other->block, BLOCK) == 0;
}

/* Returns whether the graft now leads. Of equal ones the first name does, whatever their order. */
static bool rank(struct contest *contest, const struct ddc_graft *graft, const char *name)
{
    struct ddc_graft *nearest = contest->nearest;
    if (!contest->nearest_count || graft->changes < nearest->changes) {
        *nearest = *graft;
        contest->nearest_count = 1;
        return true;
    }
    size_t known = min_size(contest->nearest_count, MAX_RIVALS);
    size_t at = 0;
    while (at < known && !is_same(graft, &nearest[at]))
        at++;
    if (graft->changes > nearest->changes || at < known)
        return at == 0 && contest->name && strcmp(name, contest->name) < 0;
    bool leads = graft->is_proved && !nearest->is_proved;
    if (known < MAX_RIVALS)
        nearest[known] = leads ? *nearest : *graft;
    if (leads)
        *nearest = *graft;
    contest->nearest_count = known + 1;
    return leads;
}

static enum ddcprog_status enter(struct ddcprog_mender *mender, const uint8_t *model, size_t index,
                                 const char *name)
{
    struct ddcprog_image *unit = &mender->unit;
    if (!mender->contests[index])
        mender->contests[index] = calloc(1, sizeof(struct contest));
    struct contest *contest = mender->contests[index];
    if (!contest)
        return FAIL_NO_MEMORY(&unit->error);
    struct ddc_graft graft;
    bool is_there = !index || ddc_holds_block(unit->data, unit->size, index);
    ddc_graft(is_there ? unit->data + index * BLOCK : NULL, model, index, &graft);
    if (graft.is_proved && !contest->proved.is_proved)
        contest->proved = graft;
    contest->proofs_differ |= graft.is_proved && !is_same(&graft, &contest->proved);
    if (!rank(contest, &graft, name))
        return DDCPROG_OK;
    free(contest->name);
    contest->name = strdup(name);
    return contest->name ? DDCPROG_OK : FAIL_NO_MEMORY(&unit->error);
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
            "that model\nif you are sure of it, 'ddcprog write' puts the whole dump on the "
            "part, with the other unit's serial",
            theirs.maker, theirs.product);
    return FAIL(&unit->error, BAD_INPUT, OTHER_MODEL,
                "the reference is for another model: %s %04X, not %s %04X\nfind a dump of this "
                "model, taken on the same kind of input%s",
                theirs.maker, theirs.product, ours->maker, ours->product,
                ddc_sums_with_header(unit->data)
                    ? ""
                    : "; if the damage is in the unit's maker or product, 'ddcprog write' the "
                      "reference with this unit's --serial, --serial-text and --date");
}

enum ddcprog_status ddcprog_mender_offer(struct ddcprog_mender *mender,
                                         const struct ddcprog_image *reference, const char *name)
{
    struct ddcprog_image *unit = &mender->unit;
    if (!is_sound_block(reference, 0) || ddc_slipped_descriptor(reference->data) ||
        ddc_broken_off_at(reference->data))
        return FAIL(&unit->error, BAD_INPUT, USAGE,
                    "the reference has no sound base block\n'ddcprog info' shows its fault; find "
                    "another dump");
    if (unit->size < BLOCK || ddc_is_header_only(unit->data) ||
        !ddc_is_same_model(unit->data, reference->data))
        return refuse_model(unit, reference);
    enum ddcprog_status status = DDCPROG_OK;
    size_t blocks = ddc_declared_size(reference->data, reference->size) / BLOCK;
    for (size_t index = 0; index < blocks && !status; index++) {
        if (needs_mending(unit, index) && is_sound_block(reference, index))
            status = enter(mender, reference->data + index * BLOCK, index, name);
    }
    return status;
}

static enum ddcprog_proof judge(const struct ddcprog_mender *mender, size_t index)
{
    const struct contest *contest = mender->contests[index];
    if (!needs_mending(&mender->unit, index))
        return DDCPROG_PROOF_NOT_NEEDED;
    if (!contest)
        return DDCPROG_PROOF_NO_REFERENCE;
    if (contest->proofs_differ)
        return DDCPROG_PROOF_AMBIGUOUS;
    if (!contest->nearest->is_proved)
        return DDCPROG_PROOF_FAILS;
    return contest->nearest_count > MAX_RIVALS ? DDCPROG_PROOF_AMBIGUOUS : DDCPROG_PROOF_HOLDS;
}

/* The result that is proved, or else the only nearest one; or NULL. */
static const struct ddc_graft *choice(const struct ddcprog_mender *mender, size_t index)
{
    const struct contest *contest = mender->contests[index];
    bool is_clear =
        contest && (judge(mender, index) == DDCPROG_PROOF_HOLDS || contest->nearest_count == 1);
    return is_clear ? contest->nearest : NULL;
}

/* The counts may be among the damaged bytes, so they are taken from the mended blocks. */
static size_t count_blocks(const struct ddcprog_mender *mender)
{
    uint8_t start[SEGMENT] = {0};
    memcpy(start, mender->unit.data, min_size(mender->unit.size, SEGMENT));
    for (size_t index = 0; index < 2; index++) {
        const struct ddc_graft *graft = choice(mender, index);
        if (graft)
            memcpy(start + index * BLOCK, graft->block, BLOCK);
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
    const struct ddc_graft *graft = choice(mender, index);
    mender->answer = (struct ddcprog_mend){.proof = judge(mender, index), .reference = ""};
    if (graft) {
        mender->answer.reference =
            mender->contests[index]->name ? mender->contests[index]->name : "";
        mender->answer.changes = graft->changes;
        mender->answer.loses_serial = graft->loses_serial;
        mender->answer.loses_date = graft->loses_date;
        mender->answer.is_accepted = mender->contests[index]->is_accepted;
    }
    return &mender->answer;
}

static bool may_accept(const struct ddc_graft *graft, size_t index, unsigned flags)
{
    if (!(flags & DDCPROG_REPAIR_FIX_CHECKSUM))
        return false;
    if (index)
        return !(flags & DDCPROG_REPAIR_DROP_BAD_EXTENSIONS);
    /* The date is the unit's own, so no reference has mended it. */
    return (flags & DDCPROG_REPAIR_RAW) || !ddc_has_impossible_date(graft->block, NULL);
}

static void mend_block(struct ddcprog_image *image, struct ddcprog_mender *mender, size_t index,
                       unsigned flags)
{
    const struct ddc_graft *graft = choice(mender, index);
    bool is_proved = judge(mender, index) == DDCPROG_PROOF_HOLDS;
    if (!graft)
        return;
    struct contest *contest = mender->contests[index];
    contest->is_accepted =
        index * BLOCK <= image->size && (is_proved || may_accept(graft, index, flags));
    if (!contest->is_accepted)
        return;
    uint8_t *block = memcpy(image->data + index * BLOCK, graft->block, BLOCK);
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
        return ddc_refuse_to_cut(image, "--drop-bad-extensions --force");
    for (size_t index = 0; index < count_blocks(mender); index++)
        mend_block(image, mender, index, flags);
    if (is_sound_block(image, 0)) {
        /* What was read only because the count was damaged is no part of the EDID. */
        size_t declared = ddc_declared_size(image->data, image->size);
        if (declared < declared_before && declared <= image->size)
            ddcprog_image_set(image, image->data, declared);
        if (flags & DDCPROG_REPAIR_DROP_BAD_EXTENSIONS)
            status = ddc_drop_bad_extensions(image);
    }
    return status ? status : ddc_check_image(image, flags | TRIED_REFERENCE);
}
