/* SPDX-License-Identifier: MIT */
#include "image/timing.h"

#include "image/edid.h"

#include <string.h>

enum { INTERLACED = 0x80, POSITIVE_VSYNC = 0x04, POSITIVE_HSYNC = 0x02 };
enum { SEPARATE_SYNC = 0x18, COMPOSITE_SYNC = 0x10 };
enum { DISPLAYID_INTERLACED = 0x10, DISPLAYID_ANY_ASPECT = 0x08, DISPLAYID_POSITIVE = 0x8000 };

struct ddc_timing ddc_timing_decode(const uint8_t *descriptor)
{
    const uint8_t *d = descriptor;
    return (struct ddc_timing){
        .clock_khz = (uint32_t)(d[0] | d[1] << 8) * 10,
        .across = {.active = d[2] | (d[4] & 0xf0U) << 4,
                   .blank = d[3] | (d[4] & 0x0fU) << 8,
                   .front = d[8] | (d[11] & 0xc0U) << 2,
                   .sync = d[9] | (d[11] & 0x30U) << 4,
                   .is_positive = d[17] & POSITIVE_HSYNC},
        .down = {.active = d[5] | (d[7] & 0xf0U) << 4,
                 .blank = d[6] | (d[7] & 0x0fU) << 8,
                 .front = (d[10] & 0xf0U) >> 4 | (d[11] & 0x0cU) << 2,
                 .sync = (d[10] & 0x0fU) | (d[11] & 0x03U) << 4,
                 .is_positive = d[17] & POSITIVE_VSYNC},
        .width_mm = d[12] | (d[14] & 0xf0U) << 4,
        .height_mm = d[13] | (d[14] & 0x0fU) << 8,
        .is_interlaced = d[17] & INTERLACED,
    };
}

/* Two 12-bit values: the low byte of each, then their high bits together. */
static void put_pair(uint8_t *bytes, unsigned first, unsigned second)
{
    bytes[0] = (uint8_t)first;
    bytes[1] = (uint8_t)second;
    bytes[2] = (uint8_t)(first >> 8 << 4 | second >> 8);
}

void ddc_timing_set_size(uint8_t *descriptor, unsigned width_mm, unsigned height_mm)
{
    put_pair(descriptor + 12, width_mm, height_mm);
}

void ddc_timing_encode(const struct ddc_timing *timing, uint8_t *descriptor)
{
    const struct ddc_axis *across = &timing->across;
    const struct ddc_axis *down = &timing->down;
    descriptor[0] = (uint8_t)(timing->clock_khz / 10);
    descriptor[1] = (uint8_t)(timing->clock_khz / 10 >> 8);
    put_pair(descriptor + 2, across->active, across->blank);
    put_pair(descriptor + 5, down->active, down->blank);
    descriptor[8] = (uint8_t)across->front;
    descriptor[9] = (uint8_t)across->sync;
    descriptor[10] = (uint8_t)((down->front & 0x0f) << 4 | (down->sync & 0x0f));
    descriptor[11] = (uint8_t)(across->front >> 8 << 6 | across->sync >> 8 << 4 |
                               down->front >> 4 << 2 | down->sync >> 4);
    ddc_timing_set_size(descriptor, timing->width_mm, timing->height_mm);
    memset(descriptor + 15, 0, 2); /* no borders */
    unsigned sync = timing->has_composite_sync
                        ? COMPOSITE_SYNC
                        : SEPARATE_SYNC | (down->is_positive ? POSITIVE_VSYNC : 0U);
    descriptor[17] = (uint8_t)((timing->is_interlaced ? INTERLACED : 0) | sync |
                               (across->is_positive ? POSITIVE_HSYNC : 0));
}

bool ddc_timing_is_mode(const uint8_t *descriptor)
{
    struct ddc_timing timing = ddc_timing_decode(descriptor);
    return timing.clock_khz >= TIMING_MIN_KHZ && timing.across.active && timing.down.active;
}

uint32_t ddc_timing_line_hz(const struct ddc_timing *timing)
{
    uint64_t rate =
        (uint64_t)timing->clock_khz * 1000 / (timing->across.active + timing->across.blank);
    return rate > UINT32_MAX ? UINT32_MAX : (uint32_t)rate;
}

uint32_t ddc_timing_millihertz(const struct ddc_timing *timing)
{
    /* An interlaced field is half a line longer than it says. */
    uint64_t twice_pixels =
        (uint64_t)(timing->across.active + timing->across.blank) *
        (2 * (timing->down.active + timing->down.blank) + timing->is_interlaced);
    uint64_t rate = ((uint64_t)timing->clock_khz * 2000000 + twice_pixels / 2) / twice_pixels;
    return rate > UINT32_MAX ? UINT32_MAX : (uint32_t)rate;
}

unsigned ddc_timing_hz(const struct ddc_timing *timing)
{
    return (ddc_timing_millihertz(timing) / 500 + 1) / 2;
}

static bool axes_equal(const struct ddc_axis *one, const struct ddc_axis *other)
{
    return one->active == other->active && one->front == other->front && one->sync == other->sync &&
           one->blank == other->blank && one->is_positive == other->is_positive;
}

bool ddc_timing_equal(const struct ddc_timing *one, const struct ddc_timing *other)
{
    return one->clock_khz == other->clock_khz && one->is_interlaced == other->is_interlaced &&
           one->has_composite_sync == other->has_composite_sync &&
           axes_equal(&one->across, &other->across) && axes_equal(&one->down, &other->down);
}

static uint64_t pixels_of(const struct ddc_timing *timing)
{
    return (uint64_t)timing->across.active * ddc_timing_height(timing);
}

bool ddc_timing_outranks(const struct ddc_timing *one, const struct ddc_timing *other)
{
    if (pixels_of(one) != pixels_of(other))
        return pixels_of(one) > pixels_of(other);
    if (ddc_timing_hz(one) != ddc_timing_hz(other))
        return ddc_timing_hz(one) > ddc_timing_hz(other);
    return one->clock_khz > other->clock_khz;
}

/* DisplayID stores each number less one, and the lines of an interlaced mode for a whole frame. */
static struct ddc_axis decode_displayid_axis(const uint8_t *bytes, unsigned fields)
{
    unsigned front = ddc_get_word(bytes + 4);
    return (struct ddc_axis){.active = ddc_get_word(bytes) / fields + 1,
                             .blank = (ddc_get_word(bytes + 2) + 1) / fields,
                             .front = (front % DISPLAYID_POSITIVE + 1) / fields,
                             .sync = (ddc_get_word(bytes + 6) + 1) / fields,
                             .is_positive = front & DISPLAYID_POSITIVE};
}

struct ddc_timing ddc_displayid_timing_decode(const uint8_t *bytes, unsigned unit_khz)
{
    bool is_interlaced = bytes[DISPLAYID_TIMING_FLAGS] & DISPLAYID_INTERLACED;
    return (struct ddc_timing){
        .clock_khz = ((ddc_get_word(bytes) | (uint32_t)bytes[2] << 16) + 1) * unit_khz,
        .across = decode_displayid_axis(bytes + 4, 1),
        .down = decode_displayid_axis(bytes + 12, 1U + is_interlaced),
        .is_interlaced = is_interlaced,
    };
}

static void encode_displayid_axis(const struct ddc_axis *axis, uint8_t *bytes)
{
    ddc_put_word(bytes, axis->active - 1);
    ddc_put_word(bytes + 2, axis->blank - 1);
    ddc_put_word(bytes + 4, (axis->front - 1) | (axis->is_positive ? DISPLAYID_POSITIVE : 0));
    ddc_put_word(bytes + 6, axis->sync - 1);
}

void ddc_displayid_timing_encode(const struct ddc_timing *timing, unsigned unit_khz, uint8_t *bytes)
{
    uint32_t clock = timing->clock_khz / unit_khz - 1;
    ddc_put_word(bytes, clock);
    bytes[2] = (uint8_t)(clock >> 16);
    bytes[DISPLAYID_TIMING_FLAGS] = DISPLAYID_ANY_ASPECT;
    encode_displayid_axis(&timing->across, bytes + 4);
    encode_displayid_axis(&timing->down, bytes + 12);
}
