/* SPDX-License-Identifier: MIT */
#include "image/edit/cta.h"

#include "base/util.h"
#include "image/edit/blocks.h"
#include "image/edit/editable.h"
#include "image/edit/range.h"
#include "image/edit/splice.h"
#include "image/video_codes.h"

#define CTA_UNDERSCAN 0x80

static size_t next_cta(const struct ddcprog_image *image, size_t block)
{
    return ddc_next_extension(image->data, image->size, EXTENSION_CTA, block);
}

uint8_t *ddc_find_cta_data(struct ddcprog_image *image, int kind, struct ddc_place *place)
{
    while (ddc_next_cta_data(image->data, image->size, place)) {
        if (ddc_cta_kind(image->data + place->at) == kind)
            return image->data + place->at;
    }
    return NULL;
}

bool ddc_has_cta_data(struct ddcprog_image *image, int kind)
{
    return ddc_find_cta_data(image, kind, &(struct ddc_place){0}) != NULL;
}

bool ddc_has_cta_extension(const struct ddcprog_image *image)
{
    return next_cta(image, 0) != 0;
}

/* Whether the base block or a video code gives exactly this timing too. */
static bool is_listed_elsewhere(struct ddcprog_image *image, const struct ddc_timing *timing)
{
    for (size_t at = EDID_DESCRIPTORS; at < EDID_EXTENSIONS; at += EDID_DESCRIPTOR_SIZE) {
        struct ddc_timing other = ddc_timing_decode(image->data + at);
        if (ddc_timing_is_mode(image->data + at) && ddc_timing_equal(&other, timing))
            return true;
    }
    struct ddc_place place = {0};
    for (const uint8_t *codes; (codes = ddc_find_cta_data(image, CTA_VIDEO, &place));) {
        for (size_t at = 1; at < ddc_cta_size(codes); at++) {
            if (ddc_video_code_is(ddc_video_code_in(codes[at]), timing))
                return true;
        }
    }
    return false;
}

/*
 * Makes room in the first CTA extension at the cost of no mode. The count of native timings and
 * the preference data block refer to timings by their positions, so those must stay.
 */
static bool remove_repeated_timing(struct ddcprog_image *image)
{
    size_t start = next_cta(image, 0);
    uint8_t *block = image->data + start;
    if (!start || block[CTA_REVISION] < 3 || ddc_has_cta_data(image, CTA_PREFERENCE))
        return false;
    /* A maker's data after the timings would move with them. */
    size_t end = ddc_cta_timings_end(block);
    if (end >= BLOCK || !ddc_all_equal(block + end, EDID_CHECKSUM - end, 0))
        return false;
    unsigned position = 0;
    for (size_t at = EDID_DESCRIPTORS; at < EDID_EXTENSIONS; at += EDID_DESCRIPTOR_SIZE)
        position += ddc_timing_is_mode(image->data + at);
    size_t last = 0;
    for (size_t at = 0; (at = ddc_cta_next_timing(block, at));) {
        struct ddc_timing timing = ddc_timing_decode(block + at);
        if (ddc_timing_is_mode(block + at) && ++position > (block[CTA_FLAGS] & CTA_NATIVE_COUNT) &&
            is_listed_elsewhere(image, &timing))
            last = at;
    }
    if (!last)
        return false;
    struct ddc_timing removed = ddc_timing_decode(block + last);
    NOTE(image, start + last, MISMATCH,
         "%ux%u%s@%u was listed twice, and one copy is taken out to make room",
         removed.across.active, ddc_timing_height(&removed), removed.is_interlaced ? "i" : "",
         ddc_timing_hz(&removed));
    ddc_remove_cta_timing(block, last);
    return true;
}

bool ddc_replace_cta_data(struct ddcprog_image *image, const struct ddc_place *place,
                          const uint8_t *bytes, size_t size)
{
    while (!ddc_splice(image->data, place, ddc_cta_size(image->data + place->at), bytes, size)) {
        if (place->block != next_cta(image, 0) || !remove_repeated_timing(image))
            return false;
    }
    return true;
}

void ddc_remove_cta_data(struct ddcprog_image *image, int kind)
{
    for (struct ddc_place place = {0}; ddc_find_cta_data(image, kind, &place);) {
        ddc_replace_cta_data(image, &place, NULL, 0);
        place.at = 0; /* what followed has moved up, so this list is walked again */
    }
}

void ddc_clear_cta_bits(struct ddcprog_image *image, int kind, size_t offset, unsigned bits)
{
    struct ddc_place place = {0};
    for (uint8_t *found; (found = ddc_find_cta_data(image, kind, &place));) {
        if (offset >= ddc_cta_size(found))
            continue;
        found[offset] &= (uint8_t)~bits;
        ddc_set_extension_checksums(image->data + place.block);
    }
}

void ddc_change_cta_flags(struct ddcprog_image *image, unsigned set, unsigned clear)
{
    for (size_t at = 0; (at = next_cta(image, at));) {
        uint8_t *block = image->data + at;
        if (block[CTA_REVISION] < 2)
            continue;
        block[CTA_FLAGS] = (uint8_t)((block[CTA_FLAGS] | set) & ~clear);
        ddc_set_checksum(block);
    }
}

/* The last, because some data blocks refer to the video codes by their positions. */
static bool add_to_last_with_room(struct ddcprog_image *image, const uint8_t *data_block)
{
    size_t size = ddc_cta_size(data_block);
    struct ddc_place place = {0};
    for (size_t at = 0; (at = next_cta(image, at));) {
        const uint8_t *block = image->data + at;
        if (block[CTA_REVISION] >= 3 && ddc_extension_room(block) >= size)
            place = (struct ddc_place){.block = at, .at = at + ddc_data_blocks_end(block)};
    }
    return place.block && ddc_splice(image->data, &place, 0, data_block, size);
}

bool ddc_add_cta_data(struct ddcprog_image *image, const uint8_t *data_block)
{
    while (!add_to_last_with_room(image, data_block)) {
        if (!remove_repeated_timing(image))
            return false;
    }
    return true;
}

enum ddcprog_status ddc_refuse_no_room(struct ddcprog_image *image, const char *what, size_t size)
{
    return FAIL(&image->error, BAD_INPUT, USAGE,
                "the EDID's CTA block has no room for the %zu bytes of %s\nfree some by taking out "
                "audio formats, HDR or YCbCr, or create a new EDID",
                size, what);
}

/* What CTA-861 asks of every display that has its data blocks. */
static void add_required(struct ddcprog_image *image)
{
    /* The source may choose the RGB range, and every mode is underscanned. */
    static const uint8_t capability[] = {CTA_EXTENDED << 5 | 2, 0x00, 0x4a};
    /* The sRGB colour space. */
    static const uint8_t colorimetry[] = {CTA_EXTENDED << 5 | 3, 0x05, 0x00, 0x20};
    ddc_change_cta_flags(image, CTA_UNDERSCAN, 0);
    ddc_add_cta_data(image, capability);
    ddc_add_cta_data(image, colorimetry);
    if (image->data[EDID_ESTABLISHED] & ESTABLISHED_640X480)
        return;
    image->data[EDID_ESTABLISHED] |= ESTABLISHED_640X480;
    ddc_set_checksum(image->data);
    if (ddc_is_digital(image->data))
        NOTE(image, EDID_ESTABLISHED, MISMATCH,
             "the EDID also gets 640x480@60, which CTA-861 requires");
    else
        NOTE(image, EDID_ESTABLISHED, NONE,
             "the EDID also gets 640x480@60, which a CTA block requires\ncheck that the monitor "
             "can take its 31 kHz");
    struct ddc_timing vga;
    ddc_video_code_timing(1, &vga);
    ddc_widen_range_limits(image, &vga);
}

static enum ddcprog_status add_empty_extension(struct ddcprog_image *image)
{
    const uint8_t *first = image->data + EDID_DESCRIPTORS;
    /* Byte 3 counts the native timings, from the first. An interlaced one cannot stand alone. */
    bool is_native = ddc_timing_is_mode(first) && !ddc_timing_decode(first).is_interlaced;
    uint8_t block[BLOCK] = {EXTENSION_CTA, 2, CTA_DATA, is_native};
    ddc_set_checksum(block);
    return ddc_add_extension(image, block);
}

enum ddcprog_status ddc_provide_cta_extension(struct ddcprog_image *image)
{
    if (!ddc_has_cta_extension(image) && image->data[EDID_REVISION] < 3)
        return FAIL(&image->error, BAD_INPUT, USAGE,
                    "the EDID has no CTA block, and one of version 1.%u cannot get one\ncreate a "
                    "new EDID",
                    image->data[EDID_REVISION]);
    enum ddcprog_status status =
        ddc_has_cta_extension(image) ? DDCPROG_OK : add_empty_extension(image);
    if (status)
        return status;
    /* Data blocks came with revision 3. Before it, their place was reserved. */
    uint8_t *block = image->data + next_cta(image, 0);
    if (block[CTA_REVISION] < 3 && block[CTA_TIMINGS] <= CTA_DATA) {
        block[CTA_REVISION] = 3;
        ddc_set_checksum(block);
        add_required(image);
    }
    return DDCPROG_OK;
}
