/* SPDX-License-Identifier: MIT */
/* The ends of base blocks whose start was not found, kept so that none is passed over in silence.
 */
#ifndef DDC_PARSE_REMNANTS_H
#define DDC_PARSE_REMNANTS_H

#include "image/parse/dumps.h"

struct remnants {
    size_t count;
    struct remnant {
        uint32_t line;
        size_t size;
        uint8_t data[BLOCK - EDID_DESCRIPTORS];
    } each[MAX_DUMPS];
};

void ddc_remnants_add(struct remnants *remnants, const struct piece *piece);

/* If the file has an EDID, adds a refusal for each remnant that is no part of a known dump. */
void ddc_remnants_report(const struct remnants *remnants, struct dumps *dumps);

#endif
