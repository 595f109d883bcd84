/* SPDX-License-Identifier: MIT */
/* Decides whether a checksum that holds after a change is evidence that the change is right. */
#ifndef DDC_PROOF_H
#define DDC_PROOF_H

#include "image/edid.h"

/*
 * Whether the change from `damaged` to `repaired`, whose checksum holds, is the smallest
 * explanation of the damage: it is confined to a few places, and no part of it would make the
 * checksum hold without the rest. The header of a base block is constant, and does not count.
 */
bool ddc_is_smallest_explanation(const uint8_t *damaged, const uint8_t *repaired, size_t index);

#endif
