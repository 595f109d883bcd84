/* SPDX-License-Identifier: MIT */
#include "image/edit/mode.h"

#include "base/util.h"
#include "image/edit/cta.h"
#include "image/edit/descriptor.h"
#include "image/edit/displayid.h"
#include "image/edit/editable.h"
#include "image/edit/hdmi.h"
#include "image/edit/losses.h"
#include "image/edit/mode_name.h"
#include "image/edit/modeline.h"
#include "image/edit/range.h"
#include "image/edit/splice.h"
#include "image/modes.h"
#include "image/video_codes.h"

#include <string.h>

/* Before EDID 1.4, the first timing is the preferred one only with this feature bit. */
#define FIRST_TIMING_IS_PREFERRED 0x02
#define ANALOG_COMPOSITE_SYNC 0x04

/* ---- What any new mode needs --------------------------------------------------------------- */

/* Linux takes the lines for one field's only at these sizes (drm_mode_do_interlace_quirk). */
static void warn_of_interlace(struct ddcprog_image *image, const struct ddc_timing *timing)
{
    unsigned width = timing->across.active;
    unsigned height = ddc_timing_height(timing);
    unsigned near_height = height <= 528 ? 480 : 576;
    unsigned near_width = width <= 1080 ? 720 : 1440;
    near_width = width > 2160 ? 2880 : near_width;
    if (height > 828) {
        near_width = 1920;
        near_height = 1080;
    }
    unsigned hz = ddc_timing_hz(timing);
    unsigned near_hz = hz >= 45 && hz < 65 ? (hz + 5) / 10 * 10 : hz;
    if (timing->is_interlaced && (width != near_width || height != near_height))
        NOTE(image, -1, UNSUPPORTED,
             "Linux will take this mode for %ux%ui at %u Hz, since it doubles the lines of only a "
             "few interlaced sizes\nthe nearest that works is %ux%ui@%u",
             width, timing->down.active, 2 * hz, near_width, near_height, near_hz);
}

/* A mode that is listed for YCbCr 4:2:0 only is held to that, wherever else it appears. */
static void allow_rgb(struct ddcprog_image *image, const struct ddc_timing *timing)
{
    struct ddc_place place = {0};
    for (const uint8_t *old; (old = ddc_find_cta_data(image, CTA_420_VIDEO, &place));) {
        uint8_t kept[CTA_MAX_SIZE] = {CTA_EXTENDED << 5 | 1, old[1]};
        for (size_t at = 2; at < ddc_cta_size(old); at++) {
            if (ddc_video_code_is(ddc_video_code_in(old[at]), timing))
                continue;
            kept[ddc_cta_size(kept)] = old[at];
            kept[0]++;
        }
        if (kept[0] == old[0])
            continue;
        ddc_replace_cta_data(image, &place, kept, ddc_cta_size(kept) > 2 ? ddc_cta_size(kept) : 0);
        place.at = 0;
    }
}

/* Changes whatever else in the EDID would make a source pass over the mode. */
static void allow(struct ddcprog_image *image, const struct ddc_timing *timing)
{
    if (timing->has_composite_sync && !ddc_is_digital(image->data)) {
        image->data[EDID_INPUT] |= ANALOG_COMPOSITE_SYNC;
        ddc_set_checksum(image->data);
    }
    warn_of_interlace(image, timing);
    allow_rgb(image, timing);
    ddc_widen_range_limits(image, timing);
    ddc_raise_hdmi_rate(image, timing->clock_khz);
}

/* As a detailed timing, with the size of the screen that the EDID gives. */
static void encode(const uint8_t *base, struct ddc_timing timing, uint8_t *descriptor)
{
    const uint8_t *first = base + EDID_DESCRIPTORS;
    if (ddc_timing_is_mode(first)) {
        timing.width_mm = ddc_timing_decode(first).width_mm;
        timing.height_mm = ddc_timing_decode(first).height_mm;
    } else if (base[EDID_WIDTH_CM] && base[EDID_HEIGHT_CM]) {
        timing.width_mm = base[EDID_WIDTH_CM] * 10U;
        timing.height_mm = base[EDID_HEIGHT_CM] * 10U;
    }
    ddc_timing_encode(&timing, descriptor);
}

/* ---- The preferred mode -------------------------------------------------------------------- */

enum ddcprog_status ddc_choose_first_timing(const struct ddc_timing *wanted, bool is_analog,
                                            struct ddc_timing *first, struct ddc_detail *error)
{
    *first = *wanted;
    if (ddc_fits_detailed_timing(wanted, NULL))
        return DDCPROG_OK;
    const struct ddc_mode_name lesser[] = {
        {wanted->across.active, wanted->down.active, 60000, false},
        {1920, 1080, 60000, false},
        {640, 480, 60000, false}};
    for (size_t i = 0; i < COUNT_OF(lesser) && ddc_displayid_can_hold(wanted); i++) {
        *first = ddc_named_timing(&lesser[i], is_analog);
        if (lesser[i].width >= 640 && lesser[i].height >= 480 &&
            ddc_fits_detailed_timing(first, NULL) && ddc_timing_outranks(wanted, first))
            return DDCPROG_OK;
    }
    ddc_fits_detailed_timing(wanted, error);
    return DDCPROG_BAD_INPUT;
}

/* CTA-861 counts native timings from the first, marks native codes, and wants them of one size. */
static void make_only_native(struct ddcprog_image *image, const struct ddc_timing *timing)
{
    /* An interlaced timing cannot be the only one, and DisplayID gives a native size of its own. */
    bool is_native = !timing->is_interlaced &&
                     !ddc_next_extension(image->data, image->size, EXTENSION_DISPLAYID, 0);
    ddc_change_cta_flags(image, 0, CTA_NATIVE_COUNT);
    ddc_change_cta_flags(image, is_native, 0);
    struct ddc_place place = {0};
    for (uint8_t *codes; (codes = ddc_find_cta_data(image, CTA_VIDEO, &place));) {
        for (size_t at = 1; at < ddc_cta_size(codes); at++)
            codes[at] = (uint8_t)ddc_video_code_in(codes[at]);
        ddc_set_extension_checksums(image->data + place.block);
    }
}

static enum ddcprog_status put_first_timing(struct ddcprog_image *image,
                                            const struct ddc_timing *timing)
{
    uint8_t *base = image->data;
    uint8_t *first = base + EDID_DESCRIPTORS;
    if (ddc_descriptor_tag(first) != TAG_TIMING && !ddc_descriptor_is_free(first)) {
        size_t slot = ddc_free_descriptor(base);
        if (!slot)
            return FAIL(
                &image->error, BAD_INPUT, USAGE,
                "the EDID has no preferred mode and no free slot for one\ncreate a new EDID");
        memcpy(base + slot, first, EDID_DESCRIPTOR_SIZE);
    }
    struct ddc_timing old = ddc_timing_decode(first);
    if (old.across.active != timing->across.active || old.down.active != timing->down.active)
        make_only_native(image, timing);
    encode(base, *timing, first);
    if (base[EDID_REVISION] < 4)
        base[EDID_FEATURES] |= FIRST_TIMING_IS_PREFERRED;
    ddc_set_checksum(base);
    allow(image, timing);
    return DDCPROG_OK;
}

/* DisplayID requires a preferred timing of its own, so where it has one, it gets the same mode. */
static enum ddcprog_status prefer_in_base(struct ddcprog_image *image,
                                          const struct ddc_timing *timing)
{
    bool is_replaced = ddc_displayid_can_hold(timing) && ddc_has_displayid_preference(image) &&
                       (ddc_prefer_displayid_timing(image, timing) ||
                        ddc_replace_displayid_preference(image, timing));
    if (!is_replaced)
        ddc_clear_displayid_preference(image);
    return put_first_timing(image, timing);
}

static enum ddcprog_status prefer_in_displayid(struct ddcprog_image *image,
                                               const struct ddc_timing *timing,
                                               const struct ddc_timing *lesser)
{
    const uint8_t *first = image->data + EDID_DESCRIPTORS;
    struct ddc_timing old = ddc_timing_decode(first);
    enum ddcprog_status status = DDCPROG_OK;
    allow(image, timing);
    if (ddc_timing_is_mode(first) && !ddc_timing_outranks(timing, &old))
        status = put_first_timing(image, lesser);
    if (!status && !ddc_prefer_displayid_timing(image, timing) &&
        !ddc_replace_displayid_preference(image, timing)) {
        status = ddc_add_displayid_extension(image);
        if (!status)
            ddc_prefer_displayid_timing(image, timing);
    }
    struct ddc_timing kept = ddc_timing_decode(first);
    if (!status && ddc_timing_is_mode(first))
        NOTE(image, EDID_DESCRIPTORS, NONE,
             "only DisplayID can hold this mode; a source that does not read DisplayID, or cannot "
             "send the mode, gets %ux%u@%u",
             kept.across.active, ddc_timing_height(&kept), ddc_timing_hz(&kept));
    return status;
}

static enum ddcprog_status prefer_mode(struct ddcprog_image *image, const void *text)
{
    bool is_analog = !ddc_is_digital(image->data);
    struct ddc_timing timing;
    struct ddc_timing first;
    enum ddcprog_status status = ddc_parse_mode(text, is_analog, &timing, &image->error);
    if (!status)
        status = ddc_choose_first_timing(&timing, is_analog, &first, &image->error);
    if (status)
        return status;
    if (ddc_has_unreadable_block(image))
        NOTE(image, -1, UNSUPPORTED,
             "a block that is missing or damaged may still prefer another mode");
    struct ddc_offer before;
    ddc_list_offer(image, &before);
    /* It would outrank the detailed timings for every source that reads it. */
    ddc_remove_cta_data(image, CTA_PREFERENCE);
    status = ddc_timing_equal(&first, &timing) ? prefer_in_base(image, &timing)
                                               : prefer_in_displayid(image, &timing, &first);
    return status ? status : ddc_report_losses(image, &before);
}

enum ddcprog_status ddcprog_image_edit_mode(struct ddcprog_image *image, const char *mode)
{
    return ddc_edit(image, prefer_mode, mode);
}

/* ---- One more mode ------------------------------------------------------------------------- */

/* It goes after all other codes, because some data blocks refer to those by their positions. */
static bool add_video_code(struct ddcprog_image *image, unsigned code)
{
    struct ddc_place last = {0};
    for (struct ddc_place place = {0}; ddc_find_cta_data(image, CTA_VIDEO, &place);)
        last = place;
    size_t size = last.at ? ddc_cta_size(image->data + last.at) : CTA_MAX_SIZE;
    if (size < CTA_MAX_SIZE) {
        uint8_t longer[CTA_MAX_SIZE];
        memcpy(longer, image->data + last.at, size);
        longer[0]++;
        longer[size] = (uint8_t)code;
        return ddc_replace_cta_data(image, &last, longer, size + 1);
    }
    return ddc_add_cta_data(image, (const uint8_t[]){CTA_VIDEO << 5 | 1, (uint8_t)code});
}

/* Timings go before the other descriptors, which move down into the free slot. */
static bool add_to_base(uint8_t *base, const uint8_t *descriptor)
{
    size_t slot = ddc_free_descriptor(base);
    if (!slot)
        return false;
    for (; ddc_descriptor_tag(base + slot - EDID_DESCRIPTOR_SIZE) != TAG_TIMING;
         slot -= EDID_DESCRIPTOR_SIZE)
        memcpy(base + slot, base + slot - EDID_DESCRIPTOR_SIZE, EDID_DESCRIPTOR_SIZE);
    memcpy(base + slot, descriptor, EDID_DESCRIPTOR_SIZE);
    ddc_set_checksum(base);
    return true;
}

/* An EDID's only detailed timing would be its preferred one. */
static bool can_be_detailed(const struct ddcprog_image *image, const struct ddc_timing *timing)
{
    return ddc_fits_detailed_timing(timing, NULL) &&
           ddc_timing_is_mode(image->data + EDID_DESCRIPTORS);
}

static bool add_detailed_timing(struct ddcprog_image *image, const struct ddc_timing *timing)
{
    uint8_t descriptor[EDID_DESCRIPTOR_SIZE];
    encode(image->data, *timing, descriptor);
    for (size_t at = 0; (at = ddc_next_extension(image->data, image->size, EXTENSION_CTA, at));) {
        if (ddc_append_cta_timing(image->data + at, descriptor))
            return true;
    }
    return add_to_base(image->data, descriptor);
}

/* In the first form that the EDID's present blocks have room for. */
static bool place_mode(struct ddcprog_image *image, const struct ddc_timing *timing)
{
    struct ddc_modes modes;
    ddc_list_modes(image->data, image->size, &modes);
    unsigned code = ddc_video_code_for(timing);
    /* CTA-861 gives the first video code a kind of preference, so a timing is safer than that. */
    bool has_codes = ddc_has_cta_data(image, CTA_VIDEO);
    return ddc_modes_include(&modes, ddc_mode_of(timing)) ||
           (code && has_codes && add_video_code(image, code)) ||
           (can_be_detailed(image, timing) && add_detailed_timing(image, timing)) ||
           (code && add_video_code(image, code)) ||
           (ddc_displayid_can_hold(timing) && ddc_add_displayid_timing(image, timing));
}

/* A CTA block if there is none and the mode can go there, since more sources read it. */
static enum ddcprog_status add_extension_for(struct ddcprog_image *image,
                                             const struct ddc_timing *timing)
{
    if (!ddc_has_cta_extension(image) && image->data[EDID_REVISION] >= 3 &&
        (ddc_video_code_for(timing) || can_be_detailed(image, timing)))
        return ddc_provide_cta_extension(image);
    if (!ddc_displayid_can_hold(timing) && !ddc_fits_detailed_timing(timing, &image->error))
        return DDCPROG_BAD_INPUT;
    if (!ddc_displayid_can_hold(timing))
        return FAIL(&image->error, BAD_INPUT, USAGE,
                    "the EDID has no room for another detailed timing, which is the only form for "
                    "this mode\nmake it the preferred mode instead, or create a new EDID");
    bool is_first = !ddc_next_extension(image->data, image->size, EXTENSION_DISPLAYID, 0);
    enum ddcprog_status status = ddc_add_displayid_extension(image);
    /* DisplayID requires a preferred timing of its own: the base block's, or else the new one. */
    struct ddc_timing preferred;
    if (!ddc_preferred_timing(image->data, image->size, &preferred))
        preferred = *timing;
    /* It stores each number less one, so none may be 0. */
    if (!status && is_first && ddc_displayid_can_hold(&preferred) && preferred.across.front &&
        preferred.across.sync && preferred.down.front && preferred.down.sync)
        ddc_prefer_displayid_timing(image, &preferred);
    return status;
}

static enum ddcprog_status add_mode(struct ddcprog_image *image, const void *text)
{
    struct ddc_timing timing;
    enum ddcprog_status status =
        ddc_parse_mode(text, !ddc_is_digital(image->data), &timing, &image->error);
    if (!status)
        status = ddc_require_valid_extensions(image, EXTENSION_CTA);
    if (!status)
        allow(image, &timing);
    /* A new extension always has room, so this adds one at most. */
    while (!status && !place_mode(image, &timing))
        status = add_extension_for(image, &timing);
    return status;
}

enum ddcprog_status ddcprog_image_add_mode(struct ddcprog_image *image, const char *mode)
{
    return ddc_edit(image, add_mode, mode);
}
