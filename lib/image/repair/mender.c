/* SPDX-License-Identifier: MIT */
/* Weighs references against each other, block by block. */
#include "base/util.h"
#include "image/check/block.h"
#include "image/check/check.h"
#include "image/check/plausible.h"
#include "image/edit/shorten.h"
#include "image/extension.h"
#include "image/repair/candidate.h"
#include "image/repair/repair.h"

#include <stdlib.h>
#include <string.h>

#define MAX_BLOCKS (DDCPROG_MAX_SIZE / DDCPROG_BLOCK_SIZE)

/* Each different result that is as near as the proved one had its own 1 in 256 chance to pass. */
#define MAX_RIVALS 4

/* What the references have made of one block. */
struct ranking {
    struct ddc_candidate nearest[MAX_RIVALS]; /* different results with the fewest changes */
    size_t nearest_count;                     /* one more than that if there are too many */
    char *name;                               /* of the reference behind nearest[0] */
    struct ddc_candidate proved; /* the first result that the stored checksum agreed with */
    bool proofs_differ;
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
                  : ddc_base_is_sound(image->data));
}

static bool needs_repair(const struct ddcprog_image *unit, size_t index)
{
    bool is_unknown = unit->is_cut_off && (index + 1) * BLOCK > unit->size;
    /* A checksum does not notice bytes out of place, and may have been set over a wiped identity.
     */
    bool is_blessed = !index && (ddc_slipped_descriptor(unit->data) || ddc_wiped_until(unit->data));
    return !is_unknown && (is_blessed || !is_valid_block(unit, index));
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
        return true;
    }
    size_t known = min_size(ranking->nearest_count, MAX_RIVALS);
    size_t at = 0;
    while (at < known && !is_same(candidate, &nearest[at]))
        at++;
    if (candidate->changes > nearest->changes || at < known)
        return at == 0 && ranking->name && strcmp(name, ranking->name) < 0;
    bool leads = candidate->is_proved && !nearest->is_proved;
    if (known < MAX_RIVALS)
        nearest[known] = leads ? *nearest : *candidate;
    if (leads)
        *nearest = *candidate;
    ranking->nearest_count = known + 1;
    return leads;
}

static enum ddcprog_status enter(struct ddcprog_mender *mender, const uint8_t *model, size_t index,
                                 const char *name)
{
    struct ddcprog_image *unit = &mender->unit;
    if (!mender->rankings[index])
        mender->rankings[index] = calloc(1, sizeof(struct ranking));
    struct ranking *ranking = mender->rankings[index];
    if (!ranking)
        return FAIL_NO_MEMORY(&unit->error);
    struct ddc_candidate candidate;
    bool is_there = !index || ddc_holds_block(unit->data, unit->size, index);
    ddc_make_candidate(is_there ? unit->data + index * BLOCK : NULL, model, index, &candidate);
    if (candidate.is_proved && !ranking->proved.is_proved)
        ranking->proved = candidate;
    ranking->proofs_differ |= candidate.is_proved && !is_same(&candidate, &ranking->proved);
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
    if (!is_valid_block(reference, 0) || ddc_slipped_descriptor(reference->data) ||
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
        if (needs_repair(unit, index) && is_valid_block(reference, index))
            status = enter(mender, reference->data + index * BLOCK, index, name);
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
    if (ranking->proofs_differ)
        return DDCPROG_PROOF_AMBIGUOUS;
    if (!ranking->nearest->is_proved)
        return DDCPROG_PROOF_FAILS;
    return ranking->nearest_count > MAX_RIVALS ? DDCPROG_PROOF_AMBIGUOUS : DDCPROG_PROOF_HOLDS;
}

/* The result that is proved, or else the only nearest one; or NULL. */
static const struct ddc_candidate *choice(const struct ddcprog_mender *mender, size_t index)
{
    const struct ranking *ranking = mender->rankings[index];
    bool is_clear =
        ranking && (judge(mender, index) == DDCPROG_PROOF_HOLDS || ranking->nearest_count == 1);
    return is_clear ? ranking->nearest : NULL;
}

/* The counts may be among the damaged bytes, so they are taken from the mended blocks. */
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
    /* The date is the unit's own, so no reference has mended it. */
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
        return ddc_refuse_to_cut(image, "--drop-bad-extensions --force");
    for (size_t index = 0; index < count_blocks(mender); index++)
        repair_block(image, mender, index, flags);
    if (is_valid_block(image, 0)) {
        /* What was read only because the count was damaged is no part of the EDID. */
        size_t declared = ddc_declared_size(image->data, image->size);
        if (declared < declared_before && declared <= image->size)
            ddcprog_image_set(image, image->data, declared);
        if (flags & DDCPROG_REPAIR_DROP_BAD_EXTENSIONS)
            status = ddc_drop_bad_extensions(image);
    }
    return status ? status : ddc_check_image(image, flags | TRIED_REFERENCE);
}
