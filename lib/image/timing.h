/* SPDX-License-Identifier: MIT */
/* One mode's timing, and its two stored forms: a detailed timing and a DisplayID timing. */
#ifndef DDC_TIMING_H
#define DDC_TIMING_H

#include <ddcprog.h>

/* Decoders take a slower timing for filler, such as 01 01 01. */
#define TIMING_MIN_KHZ 10000U

#define DISPLAYID_TIMING_SIZE 20U

/* In pixels or lines. Down an interlaced picture, these are of one field. */
struct ddc_axis {
    unsigned active, front, sync, blank;
    bool is_positive;
};

struct ddc_timing {
    uint32_t clock_khz;
    struct ddc_axis across, down;
    unsigned width_mm, height_mm;
    bool is_interlaced;
    bool has_composite_sync; /* with the polarity of `across` */
};

/* To the 10 kHz in which a clock is stored. */
static inline uint32_t ddc_round_clock(uint32_t khz)
{
    return (khz + 5) / 10 * 10;
}

/* The lines of a whole frame. */
static inline unsigned ddc_timing_height(const struct ddc_timing *timing)
{
    return timing->down.active * (1U + timing->is_interlaced);
}

struct ddc_timing ddc_timing_decode(const uint8_t *descriptor);
void ddc_timing_encode(const struct ddc_timing *timing, uint8_t *descriptor);
void ddc_timing_set_size(uint8_t *descriptor, unsigned width_mm, unsigned height_mm);

/* False for another kind of descriptor, and for filler. */
bool ddc_timing_is_mode(const uint8_t *descriptor);

/* These need a timing with active pixels and lines. */
uint32_t ddc_timing_line_hz(const struct ddc_timing *timing);
uint32_t ddc_timing_millihertz(const struct ddc_timing *timing);
unsigned ddc_timing_hz(const struct ddc_timing *timing);

/* Whether the two are the same signal. */
bool ddc_timing_equal(const struct ddc_timing *one, const struct ddc_timing *other);

/* Which of two preferred modes Linux takes: the larger, and then the faster (drm_mode_compare). */
bool ddc_timing_outranks(const struct ddc_timing *one, const struct ddc_timing *other);

/* DisplayID's type I counts the clock in units of 10 kHz, and its type VII in units of 1 kHz. */
enum { DISPLAYID_TIMING_FLAGS = 3, DISPLAYID_PREFERRED = 0x80 };
struct ddc_timing ddc_displayid_timing_decode(const uint8_t *bytes, unsigned unit_khz);

/* For a progressive timing with separate syncs. */
void ddc_displayid_timing_encode(const struct ddc_timing *timing, unsigned unit_khz,
                                 uint8_t *bytes);

#endif
