/* SPDX-License-Identifier: MIT */
/* When the E-DDC segment pointer at 0x30 may be used, and what its failure says. */
#ifndef DDC_EEPROM_SEGMENTS_H
#define DDC_EEPROM_SEGMENTS_H

#include "eeprom/device.h"
#include "image/image.h"

/* Only for an EDID, or a named part, that needs it. `image` holds the first 256 bytes. */
bool ddc_may_use_segments(const struct ddc_device *device, const struct ddcprog_image *image);

/* Whether what came as block 0 may be a later segment, where another program left the pointer. */
bool ddc_may_be_later_segment(const struct ddc_device *device, const uint8_t *block);

/* Why reading ends where a later segment fails or repeats: `seen`, unless the adapter may be why.
 */
enum ddc_ending ddc_segment_ending(const struct ddc_device *device, enum ddc_ending seen);

#endif
