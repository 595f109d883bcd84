/* SPDX-License-Identifier: MIT */
#include "image/repair/candidate.h"

#include "base/util.h"
#include "image/check/plausible.h"
#include "image/edit/descriptor.h"
#include "image/extension.h"
#include "image/repair/proof.h"

#include <string.h>

/* A unit whose maker and product are wiped is known by the rest of its base block. */
#define MIN_BYTES_LEFT 64
#define MAX_DIFFERENT_BYTES 2

/* A text with this many other printable characters is another text, not a damaged one. */
#define MIN_OTHER_CHARACTERS 3

#define DIGITAL_INPUT 0x80

/* What DisplayID data blocks say of the unit, by offset in the payload. */
static const struct {
    uint8_t tag, from, size;
} displayid_own[] = {
    {0x00, 5, 6},   {0x20, 5, 6},  /* product identification: the serial and the date */
    {0x12, 18, 4},  {0x28, 18, 4}, /* tiled topology: the serial */
    {0x29, 0, 16},                 /* container id */
    {0x0a, 0, 255},                /* serial text */
};

static void mark(bool *is_own, size_t from, size_t size)
{
    memset(is_own + from, true, size);
}

/* The offset of a block's first 18-byte descriptor, or BLOCK if it has none. */
static size_t first_descriptor(const uint8_t *block, size_t index)
{
    if (!index)
        return EDID_DESCRIPTORS;
    return block[0] == EXTENSION_CTA && block[CTA_TIMINGS] >= CTA_DATA ? block[CTA_TIMINGS] : BLOCK;
}

/* The next descriptor with this tag after the one at `at`, or the first for 0. 0 at the end. */
static size_t next_descriptor(const uint8_t *block, size_t index, int tag, size_t at)
{
    for (at = at ? at + EDID_DESCRIPTOR_SIZE : first_descriptor(block, index);
         at + EDID_DESCRIPTOR_SIZE <= EDID_CHECKSUM; at += EDID_DESCRIPTOR_SIZE) {
        if (ddc_descriptor_tag(block + at) == tag)
            return at;
    }
    return 0;
}

static void mark_data_blocks(const uint8_t *block, bool *is_own)
{
    for (size_t at = 0; (at = ddc_displayid_next(block, at));) {
        for (size_t i = 0; i < COUNT_OF(displayid_own); i++) {
            size_t from = displayid_own[i].from;
            if (block[at] == displayid_own[i].tag && from < block[at + 2])
                mark(is_own, at + DISPLAYID_PAYLOAD + from,
                     min_size(displayid_own[i].size, block[at + 2] - from));
        }
    }
    /* Microsoft's vendor-specific data block ends in a container id. */
    for (size_t at = 0; (at = ddc_cta_next(block, at));) {
        if (ddc_cta_tag(block + at) == CTA_VENDOR && ddc_cta_size(block + at) == 22 &&
            memcmp(block + at + 1, "\x5c\x12\xca", 3) == 0)
            mark(is_own, at + 6, 16);
    }
}

void ddc_mark_identity(const uint8_t *block, size_t index, bool *is_own)
{
    memset(is_own, false, BLOCK);
    if (index)
        mark_data_blocks(block, is_own);
    else
        mark(is_own, EDID_SERIAL, EDID_VERSION - EDID_SERIAL);
    for (size_t at = 0; (at = next_descriptor(block, index, TAG_SERIAL, at));)
        mark(is_own, at + EDID_DESCRIPTOR_TEXT, DDCPROG_TEXT_MAX);
}

void ddc_mark_own_bytes(const uint8_t *block, size_t index, bool *is_own)
{
    ddc_mark_identity(block, index, is_own);
    is_own[EDID_CHECKSUM] = true;
    /* A DisplayID section sums to zero, so only its own checksum says anything about it. */
    if (index && ddc_displayid_end(block))
        is_own[ddc_displayid_end(block)] = true;
}

/* Where the unit's serial descriptor is, even out of place; or 0. */
static size_t find_own_serial_text(const uint8_t *own, const uint8_t *model)
{
    static const uint8_t head[] = {0, 0, 0, TAG_SERIAL, 0};
    for (size_t at = EDID_DESCRIPTORS; at + EDID_DESCRIPTOR_SIZE <= BLOCK; at++) {
        size_t text = at + EDID_DESCRIPTOR_TEXT;
        /* Damage to its tag can make any descriptor of the model's look like one. */
        if (memcmp(own + at, head, sizeof head) == 0 && ddc_is_printable(own[text]) &&
            memcmp(own + text, model + text, DDCPROG_TEXT_MAX) != 0)
            return at;
    }
    return 0;
}

/*
 * For a unit that has its serial text elsewhere than the reference, or has the only one. Returns
 * whether the text has moved, which a checksum cannot notice.
 */
static bool keep_displaced_text(const uint8_t *own, const uint8_t *model, uint8_t *block)
{
    size_t from = find_own_serial_text(own, model);
    size_t into = (from - EDID_DESCRIPTORS) % EDID_DESCRIPTOR_SIZE;
    if (!from || (!into && ddc_descriptor_tag(model + from) == TAG_SERIAL))
        return false;
    size_t to = ddc_find_descriptor(model, TAG_SERIAL);
    if (!to)
        to = into <= EDID_DESCRIPTOR_SIZE / 2 ? from - into : from - into + EDID_DESCRIPTOR_SIZE;
    memcpy(block + to, own + from, EDID_DESCRIPTOR_SIZE);
    return to != from;
}

/* A wiped serial or date is left empty, since the reference's would be another unit's. */
static void clear_lost_identity(const uint8_t *own, const uint8_t *model,
                                struct ddc_candidate *candidate)
{
    size_t wiped = ddc_wiped_until(own);
    size_t broken = ddc_broken_off_at(own);
    /* A slip that has moved the version began before it, so the serial may be out of place too. */
    if (ddc_slipped_descriptor(own) && own[EDID_VERSION] != model[EDID_VERSION])
        wiped = EDID_VERSION;
    if (wiped >= EDID_WEEK || (broken && broken < EDID_WEEK)) {
        memset(candidate->block + EDID_SERIAL, 0, EDID_WEEK - EDID_SERIAL);
        /* Many models have no serial number to lose. */
        candidate->loses_serial = !ddc_all_equal(model + EDID_SERIAL, EDID_WEEK - EDID_SERIAL, 0);
    }
    if (wiped >= EDID_VERSION || (broken && broken < EDID_VERSION)) {
        candidate->block[EDID_WEEK] = 0;
        candidate->block[EDID_YEAR] = model[EDID_YEAR];
        candidate->loses_date = true;
    }
}

static size_t count_printable(const uint8_t *text)
{
    size_t count = 0;
    for (size_t i = 0; i < DDCPROG_TEXT_MAX; i++)
        count += ddc_is_printable(text[i]) || text[i] == '\n';
    return count;
}

/* Bytes that are mostly not text are not kept as a serial text. */
static void drop_unreadable_text(const uint8_t *model, size_t index,
                                 struct ddc_candidate *candidate)
{
    for (size_t at = 0; (at = next_descriptor(model, index, TAG_SERIAL, at));) {
        const uint8_t *text = candidate->block + at + EDID_DESCRIPTOR_TEXT;
        if (2 * count_printable(text) < count_printable(model + at + EDID_DESCRIPTOR_TEXT)) {
            ddc_clear_descriptor(candidate->block + at, TAG_DUMMY);
            candidate->loses_serial = true;
        }
    }
}

/* Panels have no serial descriptor, and some put their serial into free text. */
static void keep_own_free_text(const uint8_t *own, const uint8_t *model, size_t index,
                               uint8_t *block)
{
    for (size_t at = 0; (at = next_descriptor(model, index, TAG_TEXT, at));) {
        size_t text = at + EDID_DESCRIPTOR_TEXT;
        size_t others = 0;
        for (size_t i = text; i < text + DDCPROG_TEXT_MAX; i++)
            others += own[i] != model[i] && ddc_is_printable(own[i]) && ddc_is_printable(model[i]);
        if (others >= MIN_OTHER_CHARACTERS && ddc_descriptor_tag(own + at) == TAG_TEXT)
            memcpy(block + text, own + text, DDCPROG_TEXT_MAX);
    }
}

/* Printable characters, then a line feed and spaces if there is room. */
static bool is_well_formed(const uint8_t *text)
{
    size_t length = 0;
    while (length < DDCPROG_TEXT_MAX && ddc_is_printable(text[length]))
        length++;
    return length == DDCPROG_TEXT_MAX ||
           (text[length] == '\n' &&
            ddc_all_equal(text + length + 1, DDCPROG_TEXT_MAX - length - 1, ' '));
}

/* Damage in the bytes that were kept can cancel in the checksum, but often shows in a text. */
static bool has_damaged_text(const uint8_t *block, const uint8_t *model, size_t index, int tag)
{
    for (size_t at = 0; (at = next_descriptor(model, index, tag, at));) {
        size_t text = at + EDID_DESCRIPTOR_TEXT;
        if (is_well_formed(model + text) && !is_well_formed(block + text))
            return true;
    }
    return false;
}

static bool shows_damage(const struct ddc_candidate *candidate, const uint8_t *model, size_t index)
{
    const uint8_t *block = candidate->block;
    bool is_year_wiped = !index && !block[EDID_YEAR] && model[EDID_YEAR];
    return candidate->loses_serial || candidate->loses_date || is_year_wiped ||
           has_damaged_text(block, model, index, TAG_SERIAL) ||
           has_damaged_text(block, model, index, TAG_TEXT) ||
           (ddc_is_implausible(block, index) && !ddc_is_implausible(model, index));
}

void ddc_make_candidate(const uint8_t *own, const uint8_t *model, size_t index,
                        struct ddc_candidate *candidate)
{
    static const uint8_t nothing[DDCPROG_BLOCK_SIZE];
    const uint8_t *kept = own ? own : nothing;
    uint8_t *block = candidate->block;
    bool is_own[DDCPROG_BLOCK_SIZE];
    ddc_mark_own_bytes(model, index, is_own);
    *candidate = (struct ddc_candidate){0};
    for (size_t at = 0; at < BLOCK; at++)
        block[at] = is_own[at] ? kept[at] : model[at];
    keep_own_free_text(kept, model, index, block);
    bool has_moved = !index && keep_displaced_text(kept, model, block);
    if (!index)
        clear_lost_identity(kept, model, candidate);
    for (size_t at = index ? 0 : EDID_HEADER_SIZE; at < BLOCK; at++)
        candidate->changes += block[at] != kept[at];
    drop_unreadable_text(model, index, candidate);
    candidate->checksum_holds =
        own && !has_moved && ddc_sum(block, BLOCK) == 0 && !shows_damage(candidate, model, index);
    candidate->is_proved =
        candidate->checksum_holds && ddc_is_smallest_explanation(own, block, index);
}

static size_t count_different(const uint8_t *own, const struct ddc_candidate *candidate,
                              size_t from)
{
    size_t count = 0;
    for (size_t at = from; at < BLOCK; at++)
        count += own[at] != candidate->block[at];
    return count;
}

bool ddc_is_same_model(const uint8_t *own, const uint8_t *model)
{
    if (memcmp(own + EDID_MAKER, model + EDID_MAKER, EDID_SERIAL - EDID_MAKER) == 0)
        return true;
    size_t wiped = ddc_wiped_until(own);
    if (!wiped && ddc_sums_with_header(own))
        return false;
    struct ddc_candidate candidate;
    ddc_make_candidate(own, model, 0, &candidate);
    if (wiped)
        return wiped + MIN_BYTES_LEFT <= BLOCK &&
               count_different(own, &candidate, wiped) <= MAX_DIFFERENT_BYTES;
    /* A maker's models may differ in little but the product code, so then nothing else may. */
    bool is_same_product = memcmp(own + EDID_PRODUCT, model + EDID_PRODUCT, 2) == 0;
    return candidate.is_proved &&
           (is_same_product || !count_different(own, &candidate, EDID_SERIAL));
}

bool ddc_is_other_input(const uint8_t *own, const uint8_t *model)
{
    if (!((own[EDID_INPUT] ^ model[EDID_INPUT]) & DIGITAL_INPUT))
        return false;
    /* Where the version before it is gone too, the byte was wiped or is out of place. */
    if (own[EDID_VERSION] != model[EDID_VERSION] && own[EDID_REVISION] != model[EDID_REVISION])
        return false;
    struct ddc_candidate candidate;
    ddc_make_candidate(own, model, 0, &candidate);
    return !candidate.is_proved;
}
