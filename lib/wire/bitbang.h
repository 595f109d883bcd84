/* SPDX-License-Identifier: MIT */
/* An I2C master on two open-drain pins. */
#ifndef DDC_BITBANG_H
#define DDC_BITBANG_H

#include "base/io.h"

#define DDC_STANDARD_HZ 100000U
#define DDC_FAST_HZ 400000U

struct ddc_bitbang {
    const struct ddc_pins *pins;
    const struct ddc_clock *clock;
    uint32_t period, high, low, data_setup, data_valid, condition; /* minimums, in nanoseconds */
    uint64_t rose, fell, sda_moved;
    bool sda;
    int error; /* the first of this transfer; after it no pin moves */
};

struct ddc_bus ddc_bitbang_init(struct ddc_bitbang *master, const struct ddc_pins *pins,
                                const struct ddc_clock *clock, uint32_t hertz);

#endif
