/* SPDX-License-Identifier: MIT */
/* The range limits descriptor: the rates that a monitor accepts. */
#ifndef DDC_RANGE_H
#define DDC_RANGE_H

#include "image/image.h"
#include "image/timing.h"

/*
 * Widens the limits to take a timing in, with a note. If they cannot reach its rates, a second note
 * has the cause DDCPROG_CAUSE_UNSUPPORTED.
 */
void ddc_widen_range_limits(struct ddcprog_image *image, const struct ddc_timing *timing);

/* Gives a new EDID the narrowest limits for its two timings. False if none can reach their rates.
 */
bool ddc_put_range_limits(struct ddcprog_image *image, const struct ddc_timing *one,
                          const struct ddc_timing *other);

#endif
