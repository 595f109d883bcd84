/* SPDX-License-Identifier: MIT */
#include "image/edit/displayid.h"

#include "base/util.h"
#include "image/edit/blocks.h"
#include "image/edit/editable.h"
#include "image/edit/splice.h"

#include <string.h>

enum { VERSION_1_3 = 0x13, VERSION_2_0 = 0x20, PRODUCT_TYPE = 3, STANDALONE_DISPLAY = 3 };

static size_t next_displayid(const struct ddcprog_image *image, size_t block)
{
    return ddc_next_extension(image->data, image->size, EXTENSION_DISPLAYID, block);
}

static bool next_timing(const struct ddcprog_image *image, struct ddc_place *place)
{
    return ddc_next_displayid_timing(image->data, image->size, place) != 0;
}

static struct ddc_timing timing_at(const struct ddcprog_image *image, const struct ddc_place *place)
{
    return ddc_displayid_timing_decode(image->data + place->at,
                                       ddc_displayid_unit_khz(image->data[place->parent]));
}

static bool is_preferred(const struct ddcprog_image *image, const struct ddc_place *place)
{
    return image->data[place->at + DISPLAYID_TIMING_FLAGS] & DISPLAYID_PREFERRED;
}

static void set_preferred(struct ddcprog_image *image, const struct ddc_place *place, bool is_on)
{
    if (is_preferred(image, place) == is_on)
        return;
    image->data[place->at + DISPLAYID_TIMING_FLAGS] ^= DISPLAYID_PREFERRED;
    ddc_set_extension_checksums(image->data + place->block);
}

/* Joins a data block of timings that has no special revision, or else starts one. */
static bool add_to_extension(struct ddcprog_image *image, size_t block,
                             const struct ddc_timing *timing)
{
    uint8_t *data = image->data;
    uint8_t tag =
        data[block + DISPLAYID_VERSION] < VERSION_2_0 ? DISPLAYID_1_TIMINGS : DISPLAYID_2_TIMINGS;
    uint8_t bytes[DISPLAYID_PAYLOAD + DISPLAYID_TIMING_SIZE] = {tag, 0, DISPLAYID_TIMING_SIZE};
    ddc_displayid_timing_encode(timing, ddc_displayid_unit_khz(tag), bytes + DISPLAYID_PAYLOAD);
    struct ddc_place place = {.block = block};
    while (ddc_next_displayid_data(data, image->size, &place) && place.block == block) {
        const uint8_t *found = data + place.parent;
        if (found[0] != tag || found[DISPLAYID_REVISION] > 1 ||
            found[DISPLAYID_PAYLOAD_SIZE] % DISPLAYID_TIMING_SIZE)
            continue;
        place.at = place.parent + ddc_displayid_size(found);
        return ddc_splice(data, &place, 0, bytes + DISPLAYID_PAYLOAD, DISPLAYID_TIMING_SIZE);
    }
    place = (struct ddc_place){.block = block, .at = block + ddc_data_blocks_end(data + block)};
    return ddc_splice(data, &place, 0, bytes, sizeof bytes);
}

bool ddc_add_displayid_timing(struct ddcprog_image *image, const struct ddc_timing *timing)
{
    for (size_t block = 0; (block = next_displayid(image, block));) {
        if (add_to_extension(image, block, timing))
            return true;
    }
    return false;
}

/* Returns the payload, which is all zeros. */
static uint8_t *append_data_block(uint8_t *block, uint8_t tag, uint8_t payload_size)
{
    uint8_t *data_block = block + DISPLAYID_DATA + block[DISPLAYID_LENGTH];
    data_block[0] = tag;
    data_block[DISPLAYID_PAYLOAD_SIZE] = payload_size;
    block[DISPLAYID_LENGTH] = (uint8_t)(block[DISPLAYID_LENGTH] + DISPLAYID_PAYLOAD + payload_size);
    return data_block + DISPLAYID_PAYLOAD;
}

/* The three data blocks that DisplayID 1.3 requires of a display, filled in from the base block. */
static void describe_display(struct ddcprog_image *image, uint8_t *block)
{
    enum { MODEL_YEAR = 0xff, EIGHT_BITS_RGB = 0x02, HDMI = 0x71, DISPLAYPORT = 0xa4 };
    const uint8_t *base = image->data;
    const struct ddcprog_edid *edid = ddcprog_image_edid(image);
    block[PRODUCT_TYPE] = STANDALONE_DISPLAY;

    /* The serial and the week are left out, so that they stay in one place. */
    uint8_t *product = append_data_block(block, DISPLAYID_1_PRODUCT, 12);
    memcpy(product, edid->maker, 3);
    ddc_put_word(product + 3, edid->product);
    product[9] = MODEL_YEAR;
    product[10] = (uint8_t)(max_size(edid->year, 2006) - 2000);

    /* The size in tenths of a millimetre; no native format; gamma, aspect ratio, 8 bits a colour.
     */
    uint8_t *parameters = append_data_block(block, DISPLAYID_1_PARAMETERS, 12);
    if (base[EDID_WIDTH_CM] && base[EDID_HEIGHT_CM]) {
        ddc_put_word(parameters, base[EDID_WIDTH_CM] * 100U);
        ddc_put_word(parameters + 2, base[EDID_HEIGHT_CM] * 100U);
    }
    size_t aspect = edid->height ? (edid->width * 100 + edid->height / 2) / edid->height : 0;
    parameters[9] = base[EDID_GAMMA];
    parameters[10] = (uint8_t)min_size(max_size(aspect, 100) - 100, 255);
    parameters[11] = 0x77;

    /* The kind of link and its lanes, where 0 is VGA. HDMI's EDIDs are of version 1.3. */
    uint8_t *interface = append_data_block(block, DISPLAYID_1_INTERFACE, 10);
    if (ddc_is_digital(base))
        interface[0] = base[EDID_REVISION] < 4 ? HDMI : DISPLAYPORT;
    interface[2] = EIGHT_BITS_RGB;
}

enum ddcprog_status ddc_add_displayid_extension(struct ddcprog_image *image)
{
    /* A further section only continues the first. */
    size_t first = next_displayid(image, 0);
    uint8_t block[BLOCK] = {EXTENSION_DISPLAYID,
                            first ? image->data[first + DISPLAYID_VERSION] : VERSION_1_3};
    if (!first)
        describe_display(image, block);
    ddc_set_extension_checksums(block);
    return ddc_add_extension(image, block);
}

bool ddc_has_displayid_preference(const struct ddcprog_image *image)
{
    for (struct ddc_place place = {0}; next_timing(image, &place);) {
        if (is_preferred(image, &place))
            return true;
    }
    return false;
}

void ddc_clear_displayid_preference(struct ddcprog_image *image)
{
    for (struct ddc_place place = {0}; next_timing(image, &place);)
        set_preferred(image, &place, false);
}

static bool find_timing(const struct ddcprog_image *image, const struct ddc_timing *timing,
                        struct ddc_place *place)
{
    for (*place = (struct ddc_place){0}; next_timing(image, place);) {
        struct ddc_timing listed = timing_at(image, place);
        if (ddc_timing_equal(&listed, timing))
            return true;
    }
    return false;
}

bool ddc_prefer_displayid_timing(struct ddcprog_image *image, const struct ddc_timing *timing)
{
    struct ddc_place place;
    if (!find_timing(image, timing, &place) &&
        !(ddc_add_displayid_timing(image, timing) && find_timing(image, timing, &place)))
        return false;
    ddc_clear_displayid_preference(image);
    set_preferred(image, &place, true);
    return true;
}

bool ddc_replace_displayid_preference(struct ddcprog_image *image, const struct ddc_timing *timing)
{
    for (struct ddc_place place = {0}; next_timing(image, &place);) {
        if (!is_preferred(image, &place))
            continue;
        struct ddc_timing old = timing_at(image, &place);
        NOTE(image, place.at, MISMATCH,
             "the DisplayID block is full, so the mode takes the place of its preferred %ux%u@%u",
             old.across.active, ddc_timing_height(&old), ddc_timing_hz(&old));
        ddc_displayid_timing_encode(timing, ddc_displayid_unit_khz(image->data[place.parent]),
                                    image->data + place.at);
        ddc_set_extension_checksums(image->data + place.block);
        return ddc_prefer_displayid_timing(image, timing);
    }
    return false;
}
