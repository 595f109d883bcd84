/* SPDX-License-Identifier: MIT */
#include "image/edit/range.h"

#include "base/util.h"
#include "image/edit/descriptor.h"
#include "image/edit/editable.h"
#include "image/extension.h"
#include "image/video_codes.h"

#include <string.h>

/* The limits, in the order of the descriptor. The clock counts in units of 10 MHz. */
enum { LEAST_HZ, MOST_HZ, LEAST_KHZ, MOST_KHZ, MOST_CLOCK, LIMITS };

/* Offsets in the descriptor. From EDID 1.4 on, a bit of RAISED adds 255 to each rate. */
enum { RAISED = 4, FIRST_LIMIT = 5, FORMULA = 10, CVT_CLOCK = 12, CVT_WIDTH = 13 };
enum { FORMULA_GTF = 0, FORMULA_NONE = 1, FORMULA_CVT = 4 };

#define FEATURES_GTF 0x01
#define TEXT_SIZE 64

static size_t highest(const uint8_t *base, size_t limit)
{
    return base[EDID_REVISION] >= 4 && limit != MOST_CLOCK ? 510 : 255;
}

/* HDMI requires EDID 1.3, so its fastest monitors give a rate of 255 to mean that or more. */
static bool can_say(const uint8_t *base, size_t limit, size_t value)
{
    return value <= highest(base, limit) || (limit != MOST_CLOCK && base[EDID_REVISION] < 4);
}

static void get_limits(const uint8_t *base, const uint8_t *range, size_t *limits)
{
    for (size_t i = 0; i < LIMITS; i++) {
        bool is_raised = highest(base, i) > 255 && (range[RAISED] >> i & 1);
        limits[i] = range[FIRST_LIMIT + i] + (is_raised ? 255U : 0);
    }
}

static void put_limit(uint8_t *range, size_t limit, size_t value)
{
    if (limit != MOST_CLOCK)
        range[RAISED] =
            (uint8_t)((range[RAISED] & ~(1U << limit)) | (value > 255 ? 1U << limit : 0));
    range[FIRST_LIMIT + limit] = (uint8_t)(value > 255 ? value - 255 : value);
}

/* `rate` is in thousandths of the limits' unit. It is inside them if it rounds to one of them. */
static void take_in(size_t *least, size_t *most, uint32_t rate)
{
    size_t rounded = (rate / 500 + 1) / 2;
    if (rounded < *least)
        *least = max_size(rate / 1000, 1);
    if (rounded > *most)
        *most = rate / 1000 + (rate % 1000 != 0);
}

static bool has_hdmi(const struct ddcprog_image *image)
{
    for (struct ddc_place place = {0}; ddc_next_cta_data(image->data, image->size, &place);) {
        if (ddc_cta_kind(image->data + place.at) == CTA_HDMI)
            return true;
    }
    return false;
}

/* Only EDID 1.4 holds rates above 255. HDMI requires 1.3, and 1.4 requires a name and a late date.
 */
static void try_revision_4(struct ddcprog_image *image, uint8_t *range)
{
    uint8_t *base = image->data;
    if (base[EDID_REVISION] != 3 || has_hdmi(image) || ddc_has_unreadable_block(image) ||
        base[EDID_YEAR] < 2006 - EDID_FIRST_YEAR || !ddc_find_descriptor(base, TAG_NAME))
        return;
    base[EDID_REVISION] = 4;
    if (ddc_is_digital(base))
        base[EDID_FEATURES] &= (uint8_t)~FEATURES_COLOUR;
    if (range[FORMULA] == FORMULA_GTF && !(base[EDID_FEATURES] & FEATURES_GTF))
        range[FORMULA] = FORMULA_NONE;
    NOTE(image, EDID_REVISION, MISMATCH,
         "the EDID goes from version 1.3 to 1.4, whose range limits can hold rates above 255");
}

/* Limits for CVT take quarters of a MHz off the clock, and may limit the width. */
static void widen_for_cvt(uint8_t *range, const struct ddc_timing *timing)
{
    if (timing->clock_khz + (range[CVT_CLOCK] >> 2) * 250U >
        range[FIRST_LIMIT + MOST_CLOCK] * 10000U)
        range[CVT_CLOCK] &= 0x03;
    if (timing->across.active > ((range[CVT_CLOCK] & 0x03U) << 8 | range[CVT_WIDTH]) * 8) {
        range[CVT_CLOCK] &= 0xfc;
        range[CVT_WIDTH] = 0;
    }
}

static const char *describe(const size_t *limits, char *text)
{
    text[0] = '\0';
    ddc_append(text, TEXT_SIZE, "%zu-%zu Hz, %zu-%zu kHz, %zu MHz", limits[LEAST_HZ],
               limits[MOST_HZ], limits[LEAST_KHZ], limits[MOST_KHZ], limits[MOST_CLOCK] * 10);
    return text;
}

static void note_widening(struct ddcprog_image *image, size_t at, const struct ddc_timing *timing,
                          const size_t *before, bool is_held)
{
    size_t after[LIMITS];
    char texts[2][TEXT_SIZE];
    get_limits(image->data, image->data + at, after);
    if (memcmp(before, after, sizeof after) != 0)
        NOTE(image, at, MISMATCH,
             "%ux%u@%u is outside the EDID's range limits (%s), so they become %s\ncheck that the "
             "monitor can really show it",
             timing->across.active, ddc_timing_height(timing), ddc_timing_hz(timing),
             describe(before, texts[0]), describe(after, texts[1]));
    if (!is_held)
        NOTE(image, at, UNSUPPORTED,
             "the range limits of this EDID 1.%u cannot reach the mode's %u Hz, %u kHz and %u MHz\n"
             "Linux lists the mode all the same, but other systems may leave it out",
             image->data[EDID_REVISION], ddc_timing_hz(timing), ddc_timing_line_hz(timing) / 1000,
             timing->clock_khz / 1000);
}

void ddc_widen_range_limits(struct ddcprog_image *image, const struct ddc_timing *timing)
{
    uint8_t *base = image->data;
    size_t at = ddc_find_descriptor(base, TAG_RANGE);
    if (!at)
        return;
    uint8_t *range = base + at;
    size_t before[LIMITS];
    size_t wanted[LIMITS];
    get_limits(base, range, before);
    memcpy(wanted, before, sizeof wanted);
    take_in(&wanted[LEAST_HZ], &wanted[MOST_HZ], ddc_timing_millihertz(timing));
    take_in(&wanted[LEAST_KHZ], &wanted[MOST_KHZ], ddc_timing_line_hz(timing));
    if (wanted[MOST_CLOCK]) /* 0 is no limit */
        wanted[MOST_CLOCK] = max_size(wanted[MOST_CLOCK], (timing->clock_khz + 9999) / 10000);
    if (max_size(wanted[MOST_HZ], wanted[MOST_KHZ]) > 255)
        try_revision_4(image, range);
    bool is_held = ddc_timing_hz(timing) > 0;
    for (size_t i = 0; i < LIMITS; i++) {
        is_held &= can_say(base, i, wanted[i]);
        if (wanted[i] != before[i])
            put_limit(range, i, min_size(wanted[i], highest(base, i)));
    }
    if (range[FORMULA] == FORMULA_CVT)
        widen_for_cvt(range, timing);
    ddc_set_checksum(base);
    note_widening(image, at, timing, before, is_held);
}

bool ddc_put_range_limits(struct ddcprog_image *image, const struct ddc_timing *one,
                          const struct ddc_timing *other)
{
    uint8_t *base = image->data;
    struct ddc_timing timings[] = {*one, *other, *one};
    if (base[EDID_ESTABLISHED] & ESTABLISHED_640X480)
        ddc_video_code_timing(1, &timings[2]);
    size_t limits[LIMITS] = {[LEAST_HZ] = SIZE_MAX, [LEAST_KHZ] = SIZE_MAX};
    for (const struct ddc_timing *at = timings; at < timings + COUNT_OF(timings); at++) {
        size_t hz = ddc_timing_millihertz(at) / 1000;
        size_t khz = ddc_timing_line_hz(at) / 1000;
        limits[LEAST_HZ] = min_size(limits[LEAST_HZ], hz);
        limits[MOST_HZ] = max_size(limits[MOST_HZ], hz + 1);
        limits[LEAST_KHZ] = min_size(limits[LEAST_KHZ], khz);
        limits[MOST_KHZ] = max_size(limits[MOST_KHZ], khz + 1);
        limits[MOST_CLOCK] = max_size(limits[MOST_CLOCK], at->clock_khz / 10000 + 1);
    }
    uint8_t *range = base + ddc_free_descriptor(base);
    ddc_clear_descriptor(range, TAG_RANGE);
    memcpy(range + FORMULA + 1, (const uint8_t[]){'\n', ' ', ' ', ' ', ' ', ' ', ' '}, 7);
    if (max_size(limits[MOST_HZ], limits[MOST_KHZ]) > 255)
        try_revision_4(image, range);
    bool is_held = limits[LEAST_HZ] > 0;
    for (size_t i = 0; i < LIMITS; i++) {
        is_held &= can_say(base, i, limits[i]);
        put_limit(range, i, min_size(limits[i], highest(base, i)));
    }
    ddc_set_checksum(base);
    return is_held;
}
