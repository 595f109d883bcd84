/* SPDX-License-Identifier: MIT */
/* Finds the EDIDs inside a firmware image. */
#ifndef DDC_PARSE_FIRMWARE_H
#define DDC_PARSE_FIRMWARE_H

#include "image/parse/dumps.h"

/* Adds each valid EDID in `data`, whose first byte is at `address`. Returns whether it found any.
 */
bool ddc_find_embedded(const uint8_t *data, size_t size, uint64_t address, struct dumps *dumps);

#endif
