/* SPDX-License-Identifier: MIT */
/* Reads block after block, and finds where the part ends. */
#ifndef DDC_EEPROM_BLOCKS_H
#define DDC_EEPROM_BLOCKS_H

#include "eeprom/device.h"
#include "image/image.h"

/*
 * Appends blocks until `image` holds `size` bytes or reading ends; observed.ending then says why.
 * `expected`, unless NULL, is what should be there from offset 0.
 */
enum ddcprog_status ddc_read_up_to(struct ddc_device *device, struct ddcprog_image *image,
                                   size_t size, const struct ddcprog_image *expected);

/*
 * Says why reading ended at `size`, short of `needed`. Returns DDCPROG_UNREACHABLE if the adapter
 * is the reason, and else `otherwise`.
 */
enum ddcprog_status ddc_explain_ending(struct ddc_device *device, size_t size, size_t needed,
                                       enum ddcprog_status otherwise);

/*
 * Some adapters read on after an offset that the part has refused. What then comes from 80h is
 * whatever follows the byte that was read last. That shows only if `base`, which is block 0 as it
 * is now, has two different values.
 */
bool ddc_refuses_upper_half(struct ddc_device *device, const uint8_t *base);

#endif
