/* SPDX-License-Identifier: MIT */
/* Puts a mode where it fits: as a detailed timing, a CTA video code or a DisplayID timing. */
#ifndef DDC_MODE_H
#define DDC_MODE_H

#include "image/image.h"
#include "image/timing.h"

/*
 * The timing for the base block, when `wanted` is to be preferred: itself if it fits there. If not,
 * it is one that Linux ranks lower, since the base block's first timing is always preferred too.
 */
enum ddcprog_status ddc_choose_first_timing(const struct ddc_timing *wanted, bool is_analog,
                                            struct ddc_timing *first, struct ddc_detail *error);

#endif
