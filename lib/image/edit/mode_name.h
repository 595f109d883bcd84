/* SPDX-License-Identifier: MIT */
/* Finds the timing for a mode that is given only by its size and rate. */
#ifndef DDC_MODE_NAME_H
#define DDC_MODE_NAME_H

#include "image/timing.h"

/* Within these, the formulas give a timing that DisplayID can hold. */
#define NAMED_MIN_WIDTH 192U
#define NAMED_MIN_HEIGHT 64U
#define NAMED_MAX_SIZE 16384U
#define NAMED_MIN_HZ 10U
#define NAMED_MAX_HZ 1000U

struct ddc_mode_name {
    unsigned width, height;
    uint32_t millihertz; /* of fields, if interlaced */
    bool is_interlaced;
};

/* The CTA-861 timing if there is one, or else CVT: with reduced blanking, unless `is_analog`. */
struct ddc_timing ddc_named_timing(const struct ddc_mode_name *name, bool is_analog);

#endif
