/* SPDX-License-Identifier: MIT */
#include "image/modes.h"

#include "base/util.h"
#include "image/edid.h"
#include "image/extension.h"
#include "image/video_codes.h"

struct ddc_mode ddc_mode_of(const struct ddc_timing *timing)
{
    return (struct ddc_mode){timing->across.active, ddc_timing_height(timing),
                             ddc_timing_hz(timing), timing->is_interlaced, timing->clock_khz};
}

bool ddc_modes_include(const struct ddc_modes *modes, struct ddc_mode mode)
{
    for (const struct ddc_mode *at = modes->items; at < modes->items + modes->count; at++) {
        if (at->width == mode.width && at->height == mode.height && at->hz == mode.hz &&
            at->is_interlaced == mode.is_interlaced &&
            (!mode.clock_khz || at->clock_khz == mode.clock_khz))
            return true;
    }
    return false;
}

static void add(struct ddc_modes *modes, struct ddc_mode mode)
{
    if (modes->count < MAX_MODES && !ddc_modes_include(modes, mode))
        modes->items[modes->count++] = mode;
}

static void add_established(const uint8_t *base, struct ddc_modes *modes)
{
    /* One for each bit, from the highest of byte 23h on. The last number marks interlace. */
    static const uint16_t listed[][4] = {
        {720, 400, 70},   {720, 400, 88},     {640, 480, 60},  {640, 480, 67},  {640, 480, 73},
        {640, 480, 75},   {800, 600, 56},     {800, 600, 60},  {800, 600, 72},  {800, 600, 75},
        {832, 624, 75},   {1024, 768, 87, 1}, {1024, 768, 60}, {1024, 768, 70}, {1024, 768, 75},
        {1280, 1024, 75}, {1152, 870, 75}};
    for (size_t i = 0; i < COUNT_OF(listed); i++) {
        if (base[EDID_ESTABLISHED + i / 8] & 0x80 >> i % 8)
            add(modes,
                (struct ddc_mode){listed[i][0], listed[i][1], listed[i][2], listed[i][3], 0});
    }
}

static void add_standard(const uint8_t *base, struct ddc_modes *modes)
{
    /* 16:10, 4:3, 5:4 and 16:9, as the height of a width of 80. Before EDID 1.3 the first is 1:1.
     */
    const unsigned heights[] = {base[EDID_REVISION] < 3 ? 80 : 50, 60, 64, 45};
    for (const uint8_t *at = base + EDID_STANDARD; at < base + EDID_DESCRIPTORS; at += 2) {
        unsigned width = (at[0] + 31U) * 8;
        bool is_unused = at[0] <= 1 || (at[0] == ' ' && at[1] == ' ');
        if (!is_unused)
            add(modes, (struct ddc_mode){width, width * heights[at[1] >> 6] / 80,
                                         (at[1] & 0x3fU) + 60, false, 0});
    }
}

static void add_detailed(const uint8_t *descriptor, struct ddc_modes *modes)
{
    struct ddc_timing timing = ddc_timing_decode(descriptor);
    if (ddc_timing_is_mode(descriptor))
        add(modes, ddc_mode_of(&timing));
}

static void add_video_codes(const uint8_t *data_block, struct ddc_modes *modes)
{
    int kind = ddc_cta_kind(data_block);
    if (kind != CTA_VIDEO && kind != CTA_420_VIDEO)
        return;
    for (size_t at = kind == CTA_VIDEO ? 1 : 2; at < ddc_cta_size(data_block); at++) {
        struct ddc_timing timing;
        if (ddc_video_code_timing(ddc_video_code_in(data_block[at]), &timing))
            add(modes, ddc_mode_of(&timing));
    }
}

static struct ddc_timing displayid_timing(const uint8_t *data, const struct ddc_place *place)
{
    return ddc_displayid_timing_decode(data + place->at,
                                       ddc_displayid_unit_khz(data[place->parent]));
}

void ddc_list_modes(const uint8_t *data, size_t size, struct ddc_modes *modes)
{
    modes->count = 0;
    for (size_t at = EDID_DESCRIPTORS; at < EDID_EXTENSIONS; at += EDID_DESCRIPTOR_SIZE)
        add_detailed(data + at, modes);
    for (size_t block = 0; (block = ddc_next_extension(data, size, EXTENSION_CTA, block));) {
        for (size_t at = 0; (at = ddc_cta_next_timing(data + block, at));)
            add_detailed(data + block + at, modes);
    }
    for (struct ddc_place place = {0}; ddc_next_displayid_timing(data, size, &place);) {
        struct ddc_timing timing = displayid_timing(data, &place);
        add(modes, ddc_mode_of(&timing));
    }
    for (struct ddc_place place = {0}; ddc_next_cta_data(data, size, &place);)
        add_video_codes(data + place.at, modes);
    add_established(data, modes);
    add_standard(data, modes);
}

/* The base block's first timing is preferred, and so is each DisplayID timing that says so. */
bool ddc_preferred_timing(const uint8_t *data, size_t size, struct ddc_timing *timing)
{
    bool is_found = ddc_timing_is_mode(data + EDID_DESCRIPTORS);
    bool is_preferred = is_found;
    *timing = ddc_timing_decode(data + EDID_DESCRIPTORS);
    for (struct ddc_place place = {0}; ddc_next_displayid_timing(data, size, &place);) {
        struct ddc_timing other = displayid_timing(data, &place);
        bool is_marked = data[place.at + DISPLAYID_TIMING_FLAGS] & DISPLAYID_PREFERRED;
        if (is_found &&
            (is_marked == is_preferred ? !ddc_timing_outranks(&other, timing) : !is_marked))
            continue;
        *timing = other;
        is_found = true;
        is_preferred = is_marked;
    }
    return is_found;
}
