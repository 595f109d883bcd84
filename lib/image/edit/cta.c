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

bool ddc_replace_cta_data(struct ddcprog_image *image, const struct ddc_place *place,
                          const uint8_t *bytes, size_t size)
{
    return ddc_splice(image->data, place, ddc_cta_size(image->data + place->at), bytes, size);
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
bool ddc_add_cta_data(struct ddcprog_image *image, const uint8_t *data_block)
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
    NOTE(image, EDID_ESTABLISHED, MISMATCH,
         "the EDID also gets 640x480@60, which CTA-861 requires");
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
