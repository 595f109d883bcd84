/* SPDX-License-Identifier: MIT */
/* Changes the size of the screen, in each of the places that give it. */
#include "image/edit/editable.h"
#include "image/extension.h"
#include "image/timing.h"

/* What rounds to the 1 to 255 cm of the base block. */
#define LEAST_MM 5U
#define MOST_MM 2554U

enum { DISPLAYID_1_PARAMETERS = 0x01, DISPLAYID_2_PARAMETERS = 0x21, DISPLAYID_2_WHOLE_MM = 0x80 };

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

static void size_cta(uint8_t *block, struct size size)
{
    if (block[CTA_TIMINGS] >= CTA_DATA)
        size_timings(block, block[CTA_TIMINGS], size);
    size_t hdmi = ddc_cta_find_hdmi(block);
    if (hdmi)
        count_in_centimetres(block + hdmi);
    ddc_set_extension_checksums(block);
}

static void put_word(uint8_t *bytes, unsigned value)
{
    bytes[0] = (uint8_t)value;
    bytes[1] = (uint8_t)(value >> 8);
}

static void size_displayid(uint8_t *block, struct size size)
{
    for (size_t at = 0; (at = ddc_displayid_next(block, at));) {
        bool is_second = block[at] == DISPLAYID_2_PARAMETERS;
        if ((!is_second && block[at] != DISPLAYID_1_PARAMETERS) || block[at + 2] < 4)
            continue;
        unsigned scale = is_second && (block[at + 1] & DISPLAYID_2_WHOLE_MM) ? 1 : 10;
        put_word(block + at + DISPLAYID_PAYLOAD, size.width * scale);
        put_word(block + at + DISPLAYID_PAYLOAD + 2, size.height * scale);
        ddc_set_extension_checksums(block);
    }
}

enum ddcprog_status ddcprog_image_edit_screen_size(struct ddcprog_image *image, unsigned width_mm,
                                                   unsigned height_mm)
{
    enum ddcprog_status status = ddc_require_sound_blocks(image, EXTENSION_CTA);
    if (!status)
        status = ddc_require_sound_blocks(image, EXTENSION_DISPLAYID);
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
    for (uint8_t *block = NULL; (block = ddc_next_extension(image, EXTENSION_CTA, block));)
        size_cta(block, size);
    for (uint8_t *block = NULL; (block = ddc_next_extension(image, EXTENSION_DISPLAYID, block));)
        size_displayid(block, size);
    return DDCPROG_OK;
}
