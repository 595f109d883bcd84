/* SPDX-License-Identifier: MIT */
/* Changes the signals that an EDID accepts: HDR, YCbCr, and analog or digital. */
#include "base/util.h"
#include "image/edit/cta.h"
#include "image/edit/editable.h"
#include "image/edit/hdmi.h"
#include "image/edit/losses.h"

#include <string.h>

#define CTA_YCBCR_FLAGS 0x30

/* Bits of the colorimetry data block's byte 2. The others there are for kinds of YCbCr. */
enum { COLORIMETRY = 2, BT2020_RGB = 0x80, BT2020_YCC = 0x40, BT2020_CYCC = 0x20, OP_RGB = 0x10 };

/* Bits of one byte in a kind of data block. */
struct bits {
    int kind;
    uint8_t offset, mask;
};

static void clear_displayid_bits(struct ddcprog_image *image, const struct bits *bits)
{
    for (struct ddc_place place = {0}; ddc_next_displayid_data(image->data, image->size, &place);) {
        uint8_t *found = image->data + place.parent;
        if (found[0] != bits->kind || bits->offset >= ddc_displayid_size(found))
            continue;
        found[bits->offset] &= (uint8_t)~bits->mask;
        ddc_set_extension_checksums(image->data + place.block);
    }
}

/* To withdraw something, every block that may offer it must be open to the edit. */
static enum ddcprog_status require_extensions(struct ddcprog_image *image)
{
    enum ddcprog_status status = ddc_require_valid_extensions(image, EXTENSION_CTA);
    if (!status)
        status = ddc_require_valid_extensions(image, EXTENSION_DISPLAYID);
    if (!status && ddcprog_image_is_cut_off(image) && !ddc_has_cta_extension(image))
        status = ddc_refuse_unread(image);
    return status;
}

/* Sets the bits of `wanted`, a data block of four bytes, in the EDID's block of that kind. */
static enum ddcprog_status merge(struct ddcprog_image *image, const uint8_t *wanted,
                                 const char *what)
{
    size_t size = ddc_cta_size(wanted);
    struct ddc_place place = {0};
    uint8_t *found = ddc_find_cta_data(image, ddc_cta_kind(wanted), &place);
    if (!found || ddc_cta_size(found) < size) {
        ddc_remove_cta_data(image, ddc_cta_kind(wanted));
        return ddc_add_cta_data(image, wanted) ? DDCPROG_OK : ddc_refuse_no_room(image, what, size);
    }
    for (size_t at = 2; at < size; at++)
        found[at] |= wanted[at];
    ddc_set_extension_checksums(image->data + place.block);
    return DDCPROG_OK;
}

static enum ddcprog_status turn_hdr_on(struct ddcprog_image *image, const void *unused)
{
    /* Traditional gamma and SMPTE ST 2084, with static metadata of type 1. */
    static const uint8_t metadata[] = {CTA_EXTENDED << 5 | 3, 0x06, 0x05, 0x01};
    (void)unused;
    enum ddcprog_status status = require_extensions(image);
    if (!status && !ddc_has_cta_data(image, CTA_HDR_STATIC))
        status = ddc_provide_hdmi_or_displayport(image, "HDR");
    if (status)
        return status;
    size_t cta = ddc_next_extension(image->data, image->size, EXTENSION_CTA, 0);
    bool has_ycbcr = cta && (image->data[cta + CTA_FLAGS] & CTA_YCBCR_FLAGS);
    const uint8_t colorimetry[] = {CTA_EXTENDED << 5 | 3, 0x05,
                                   has_ycbcr ? BT2020_RGB | BT2020_YCC : BT2020_RGB, 0x00};
    status = merge(image, colorimetry, "BT.2020 colorimetry");
    return status ? status : merge(image, metadata, "HDR's static metadata");
}

static enum ddcprog_status turn_hdr_off(struct ddcprog_image *image, const void *unused)
{
    static const int kinds[] = {CTA_HDR_STATIC, CTA_HDR_DYNAMIC, CTA_DOLBY_VISION, CTA_HDR10_PLUS};
    static const struct bits displayid_bt2020 = {DISPLAYID_2_INTERFACE, 9, 0x60};
    (void)unused;
    enum ddcprog_status status = require_extensions(image);
    if (status)
        return status;
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        ddc_remove_cta_data(image, kinds[i]);
    ddc_clear_cta_bits(image, CTA_COLORIMETRY, COLORIMETRY, BT2020_RGB | BT2020_YCC | BT2020_CYCC);
    clear_displayid_bits(image, &displayid_bt2020);
    return DDCPROG_OK;
}

enum ddcprog_status ddcprog_image_edit_hdr(struct ddcprog_image *image, bool is_on)
{
    return ddc_edit(image, is_on ? turn_hdr_on : turn_hdr_off, NULL);
}

static void set_colour_bits(uint8_t *base, unsigned bits)
{
    base[EDID_FEATURES] = (uint8_t)((base[EDID_FEATURES] & ~(unsigned)FEATURES_COLOUR) | bits);
    ddc_set_checksum(base);
}

static const struct bits ycbcr_in_cta[] = {
    {CTA_CAPABILITY, 2, 0x80}, /* a selectable range */
    {CTA_COLORIMETRY, COLORIMETRY, 0xff - BT2020_RGB - OP_RGB},
    {CTA_COLORIMETRY, 3, 0x41}, /* ICtCp, and xvYCC's metadata */
    {CTA_HDMI, 6, 0x08},        /* deep colour in 4:4:4 */
    {CTA_HDMI_FORUM, 7, 0x07},  /* deep colour in 4:2:0 */
    {CTA_HDMI_FORUM, 11, 0x40}, /* compressed 4:2:0 */
    {CTA_HDMI_FORUM_SINK, 7, 0x07},
    {CTA_HDMI_FORUM_SINK, 11, 0x40},
};

/* The colour depths for 4:4:4 and 4:2:2, and in DisplayID 2 those and the least rate for 4:2:0. */
static const struct bits ycbcr_in_displayid[] = {
    {DISPLAYID_1_INTERFACE, 6, 0xff}, {DISPLAYID_1_INTERFACE, 7, 0xff},
    {DISPLAYID_2_INTERFACE, 4, 0xff}, {DISPLAYID_2_INTERFACE, 5, 0xff},
    {DISPLAYID_2_INTERFACE, 6, 0xff}, {DISPLAYID_2_INTERFACE, 7, 0xff},
};

static enum ddcprog_status withdraw_ycbcr(struct ddcprog_image *image, const void *unused)
{
    (void)unused;
    enum ddcprog_status status = require_extensions(image);
    if (status)
        return status;
    struct ddc_offer before;
    ddc_list_offer(image, &before);
    if (ddc_is_digital(image->data) && image->data[EDID_REVISION] >= 4)
        set_colour_bits(image->data, 0);
    ddc_change_cta_flags(image, 0, CTA_YCBCR_FLAGS);
    ddc_remove_cta_data(image, CTA_420_VIDEO);
    ddc_remove_cta_data(image, CTA_420_MAP);
    for (const struct bits *at = ycbcr_in_cta; at < ycbcr_in_cta + COUNT_OF(ycbcr_in_cta); at++)
        ddc_clear_cta_bits(image, at->kind, at->offset, at->mask);
    for (size_t i = 0; i < COUNT_OF(ycbcr_in_displayid); i++)
        clear_displayid_bits(image, &ycbcr_in_displayid[i]);
    return ddc_report_losses(image, &before);
}

enum ddcprog_status ddcprog_image_edit_rgb_only(struct ddcprog_image *image)
{
    return ddc_edit(image, withdraw_ycbcr, NULL);
}

enum ddcprog_status ddcprog_image_edit_input(struct ddcprog_image *image, bool is_digital)
{
    uint8_t *base = image->data;
    enum ddcprog_status status = ddc_begin_edit(image);
    if (status || ddc_is_digital(base) == is_digital)
        return status;
    base[EDID_INPUT] = is_digital ? INPUT_DIGITAL : INPUT_ANALOG;
    ddc_set_checksum(base);
    if (base[EDID_REVISION] >= 4)
        set_colour_bits(base, is_digital ? 0 : FEATURES_RGB_COLOUR);
    if (!is_digital && ddc_has_cta_data(image, CTA_HDMI))
        NOTE(image, EDID_INPUT, NONE,
             "the EDID keeps its HDMI data block, which means nothing to an analog input\nif no "
             "mode "
             "of its CTA block is needed, drop that block");
    return DDCPROG_OK;
}
