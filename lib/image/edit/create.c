/* SPDX-License-Identifier: MIT */
/* Makes a new EDID for one mode. */
#include "base/util.h"
#include "image/edit/cta.h"
#include "image/edit/descriptor.h"
#include "image/edit/mode.h"
#include "image/edit/modeline.h"
#include "image/edit/range.h"
#include "image/edit/splice.h"

#include <string.h>

static void make_base(uint8_t *block, const struct ddc_timing *wanted,
                      const struct ddc_timing *first, unsigned flags)
{
    /* QQX, which is assigned to no maker; product 1; no serial; made in 2006. */
    static const uint8_t identity[] = {0x46, 0x38, 1, 0, 0, 0, 0, 0, 0, 16};
    /* Gamma 2.2; RGB, sRGB and a preferred timing; sRGB's primaries and white. */
    static const uint8_t colour[] = {0x78, 0x0e, 0xee, 0x91, 0xa3, 0x54,
                                     0x4c, 0x99, 0x26, 0x0f, 0x50, 0x54};
    memcpy(block, ddc_edid_header, EDID_HEADER_SIZE);
    memcpy(block + EDID_MAKER, identity, sizeof identity);
    /* EDID 1.3 is what HDMI requires and old hosts know. A fast mode makes it 1.4 later. */
    block[EDID_VERSION] = 1;
    block[EDID_REVISION] = 3;
    block[EDID_INPUT] = flags & DDCPROG_CREATE_ANALOG ? INPUT_ANALOG : INPUT_DIGITAL;
    memcpy(block + EDID_GAMMA, colour, sizeof colour);
    memset(block + EDID_STANDARD, 1, EDID_DESCRIPTORS - EDID_STANDARD);
    char name[DDCPROG_TEXT_MAX + 1] = "";
    ddc_append(name, sizeof name, "%ux%u%s", wanted->across.active, ddc_timing_height(wanted),
               wanted->is_interlaced ? "i" : "");
    uint8_t(*descriptors)[EDID_DESCRIPTOR_SIZE] = (void *)(block + EDID_DESCRIPTORS);
    ddc_timing_encode(first, descriptors[0]);
    ddc_clear_descriptor(descriptors[1], TAG_DUMMY);
    ddc_put_text(descriptors[2], TAG_NAME, name);
    ddc_clear_descriptor(descriptors[3], TAG_DUMMY);
    ddc_set_checksum(block);
}

static enum ddcprog_status add_hdmi(struct ddcprog_image *image)
{
    /* The address 1.0.0.0, and 165 MHz. */
    static const uint8_t hdmi[] = {CTA_VENDOR << 5 | 7, 0x03, 0x0c, 0x00, 0x10, 0x00, 0x00, 33};
    const struct ddc_place first = {.block = BLOCK, .at = BLOCK + CTA_DATA};
    enum ddcprog_status status = ddc_provide_cta_extension(image);
    if (!status)
        ddc_splice(image->data, &first, 0, hdmi, sizeof hdmi);
    return status;
}

static enum ddcprog_status build(struct ddcprog_image *image, const char *mode, unsigned flags)
{
    bool is_analog = flags & DDCPROG_CREATE_ANALOG;
    bool is_hdmi = flags & DDCPROG_CREATE_HDMI;
    struct ddc_timing wanted;
    struct ddc_timing first;
    enum ddcprog_status status = ddc_parse_mode(mode, is_analog, &wanted, &image->error);
    if (!status)
        status = ddc_choose_first_timing(&wanted, is_analog, &first, &image->error);
    if (status)
        return status;
    image->size = BLOCK;
    make_base(image->data, &wanted, &first, flags);
    status = is_hdmi ? add_hdmi(image) : DDCPROG_OK;
    if (!status && !ddc_put_range_limits(image, &wanted, &first))
        status = FAIL(&image->error, BAD_INPUT, USAGE,
                      "the mode's rates, %u Hz, %u kHz and %u MHz, are out of range\nan EDID's "
                      "range limits hold 1 to 509 Hz, 509 kHz and 2549 MHz",
                      ddc_timing_hz(&wanted), ddc_timing_line_hz(&wanted) / 1000,
                      wanted.clock_khz / 1000);
    return status ? status : ddcprog_image_edit_mode(image, mode);
}

enum ddcprog_status ddcprog_image_create(struct ddcprog_image *image, const char *mode,
                                         unsigned flags)
{
    if (flags & ~(DDCPROG_CREATE_ANALOG | DDCPROG_CREATE_HDMI))
        return FAIL(&image->error, BAD_INPUT, USAGE, "unknown create flags %#x", flags);
    if ((flags & DDCPROG_CREATE_HDMI) && (flags & DDCPROG_CREATE_ANALOG))
        return FAIL(
            &image->error, BAD_INPUT, USAGE,
            "an analog input has no audio, no HDR and no physical address\nleave one or the "
            "other out");
    struct ddcprog_image *made = ddcprog_image_new();
    if (!made)
        return FAIL_NO_MEMORY(&image->error);
    enum ddcprog_status status = build(made, mode, flags);
    if (status)
        ddc_detail_copy(&image->error, &made->error.view);
    else
        ddcprog_image_copy(image, made);
    ddcprog_image_free(made);
    /* The edit now changes nothing, and leaves the notes that are about the mode itself. */
    return status ? status : ddcprog_image_edit_mode(image, mode);
}
