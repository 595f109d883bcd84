/* SPDX-License-Identifier: MIT */
/* Reads block after block, and finds how far the part, and the EDID on it, reach. */
#ifndef DDC_EXTENT_H
#define DDC_EXTENT_H

#include "eeprom/device.h"
#include "image/image.h"

/*
 * Appends blocks until `image` holds `size` bytes or reading ends; account.ending then says why.
 * `expected`, unless NULL, is what should be there from offset 0.
 */
enum ddcprog_status ddc_read_up_to(struct ddc_device *device, struct ddcprog_image *image,
                                   size_t size, const struct ddcprog_image *expected);

/* Each of these carries on from the blocks that `image` already holds. */
enum ddcprog_status ddc_read_declared(struct ddc_device *device, struct ddcprog_image *image);
enum ddcprog_status ddc_read_whole(struct ddc_device *device, struct ddcprog_image *image);
enum ddcprog_status ddc_read_contents(struct ddc_device *device, struct ddcprog_image *image);

/*
 * Says why reading ended at `size`, short of `needed`. Returns DDCPROG_UNREACHABLE if the adapter
 * is to blame, and else `otherwise`.
 */
enum ddcprog_status ddc_explain_ending(struct ddc_device *device, size_t size, size_t needed,
                                       enum ddcprog_status otherwise);

/*
 * Some adapters read on after an offset that the part has refused. What then comes from 80h is
 * whatever follows the byte that was read last. That shows only if `base`, which is block 0 as it
 * is now, has two different values.
 */
bool ddc_refuses_upper_half(struct ddc_device *device, const uint8_t *base);

/* What ends the reading where a later segment fails or repeats: `seen`, if that is the part. */
enum ddc_ending ddc_blame_for_segment(const struct ddc_device *device, enum ddc_ending seen);

#endif
