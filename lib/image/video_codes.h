/* SPDX-License-Identifier: MIT */
/* The standard timings of CTA-861, each of which a one-byte video code (VIC) names. */
#ifndef DDC_VIDEO_CODES_H
#define DDC_VIDEO_CODES_H

#include "image/timing.h"

#define LAST_VIDEO_CODE 219U

/* The code in a byte of a video data block. The codes up to 64 may have bit 7 set, for "native". */
static inline unsigned ddc_video_code_in(uint8_t byte)
{
    return byte > 128 && byte <= 192 ? byte - 128U : byte;
}

/* The 15 kHz timings of CTA-861 send each of 720 pixels twice, and Linux lists them as 720 wide. */
static inline bool ddc_repeats_pixels(const struct ddc_timing *timing)
{
    return timing->across.active == 1440 && timing->down.active <= 288;
}

/* False for an unknown code. */
bool ddc_video_code_timing(unsigned code, struct ddc_timing *timing);

bool ddc_video_code_is(unsigned code, const struct ddc_timing *timing);

/* The first code that gives a source exactly this timing, or 0. */
unsigned ddc_video_code_for(const struct ddc_timing *timing);

#endif
