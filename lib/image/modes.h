/* SPDX-License-Identifier: MIT */
/* The modes that an EDID offers. Each call needs at least the base block. */
#ifndef DDC_MODES_H
#define DDC_MODES_H

#include "image/timing.h"

struct ddc_mode {
    unsigned width, height, hz;
    bool is_interlaced;
    uint32_t clock_khz; /* 0 for an established or a standard timing */
};

/* Several times what a real monitor has. Further modes are left out. */
#define MAX_MODES 256

struct ddc_modes {
    size_t count;
    struct ddc_mode items[MAX_MODES];
};

struct ddc_mode ddc_mode_of(const struct ddc_timing *timing);

/* Established, standard, detailed and DisplayID timings, and CTA video codes. */
void ddc_list_modes(const uint8_t *data, size_t size, struct ddc_modes *modes);

/* Whether one has this size and rate, and also this clock unless that is 0. */
bool ddc_modes_include(const struct ddc_modes *modes, struct ddc_mode mode);

/* The mode that Linux would choose, or false if the EDID spells out none. */
bool ddc_preferred_timing(const uint8_t *data, size_t size, struct ddc_timing *timing);

#endif
