/* SPDX-License-Identifier: MIT */
/* Changes the size of the screen, in each of the places that give it. */
#include "image/edit/cta.h"
#include "image/edit/editable.h"
#include "image/timing.h"

/* What rounds to the 1 to 255 cm of the base block. */
#define LEAST_MM 5U
#define MOST_MM 2554U

#define DISPLAYID_2_WHOLE_MM 0x80

struct size {
    unsigned width, height; /* in millimetres */
};

static void size_timings(uint8_t *block, size_t from, struct size size)
{
    for (size_t at = from; at + EDID_DESCRIPTOR_SIZE <= EDID_CHECKSUM; at += EDID_DESCRIPTOR_SIZE) {
        if (ddc_timing_is_mode(block + at))
            ddc_timing_set_size(block + at, size.width, size.height);
    }
}

/* The HDMI block can say that the base block counts in units of 5 cm. */
static void count_in_centimetres(uint8_t *hdmi)
{
    enum { PRESENT = 8, LATENCY = 0x80, INTERLACED_LATENCY = 0x40, VIDEO = 0x20, UNIT = 0x18 };
    if (ddc_cta_size(hdmi) <= PRESENT || !(hdmi[PRESENT] & VIDEO))
        return;
    size_t at = PRESENT + 1;
    if (hdmi[PRESENT] & LATENCY)
        at += hdmi[PRESENT] & INTERLACED_LATENCY ? 4 : 2;
    if (at < ddc_cta_size(hdmi) && (hdmi[at] & UNIT) == UNIT)
        hdmi[at] ^= 0x08;
}

static void size_cta(struct ddcprog_image *image, struct size size)
{
    for (size_t at = 0; (at = ddc_next_extension(image->data, image->size, EXTENSION_CTA, at));) {
        uint8_t *block = image->data + at;
        if (block[CTA_TIMINGS] >= CTA_DATA)
            size_timings(block, block[CTA_TIMINGS], size);
        ddc_set_checksum(block);
    }
    struct ddc_place place = {0};
    for (uint8_t *hdmi; (hdmi = ddc_find_cta_data(image, CTA_HDMI, &place));) {
        count_in_centimetres(hdmi);
        ddc_set_extension_checksums(image->data + place.block);
    }
}

static void size_displayid(struct ddcprog_image *image, struct size size)
{
    for (struct ddc_place place = {0}; ddc_next_displayid_data(image->data, image->size, &place);) {
        uint8_t *found = image->data + place.parent;
        bool is_second = found[0] == DISPLAYID_2_PARAMETERS;
        if ((!is_second && found[0] != DISPLAYID_1_PARAMETERS) || found[DISPLAYID_PAYLOAD_SIZE] < 4)
            continue;
        unsigned scale = is_second && (found[DISPLAYID_REVISION] & DISPLAYID_2_WHOLE_MM) ? 1 : 10;
        ddc_put_word(found + DISPLAYID_PAYLOAD, size.width * scale);
        ddc_put_word(found + DISPLAYID_PAYLOAD + 2, size.height * scale);
        ddc_set_extension_checksums(image->data + place.block);
    }
}

enum ddcprog_status ddcprog_image_edit_screen_size(struct ddcprog_image *image, unsigned width_mm,
                                                   unsigned height_mm)
{
    enum ddcprog_status status = ddc_begin_edit(image);
    if (!status)
        status = ddc_require_valid_extensions(image, EXTENSION_CTA);
    if (!status)
        status = ddc_require_valid_extensions(image, EXTENSION_DISPLAYID);
    if (status)
        return status;
    if (width_mm < LEAST_MM || width_mm > MOST_MM || height_mm < LEAST_MM || height_mm > MOST_MM)
        return FAIL(&image->error, BAD_INPUT, USAGE,
                    "a screen of %ux%u mm is out of range\nan EDID holds %u to %u mm each way",
                    width_mm, height_mm, LEAST_MM, MOST_MM);
    const struct size size = {width_mm, height_mm};
    image->data[EDID_WIDTH_CM] = (uint8_t)((width_mm + 5) / 10);
    image->data[EDID_HEIGHT_CM] = (uint8_t)((height_mm + 5) / 10);
    size_timings(image->data, EDID_DESCRIPTORS, size);
    ddc_set_checksum(image->data);
    size_cta(image, size);
    size_displayid(image, size);
    return DDCPROG_OK;
}
