/* SPDX-License-Identifier: MIT */
/* How much of a part to read. Each call carries on from the blocks that `image` already holds. */
#ifndef DDC_EEPROM_CONTENTS_H
#define DDC_EEPROM_CONTENTS_H

#include "eeprom/device.h"
#include "image/image.h"

/* As much as the EDID declares. */
enum ddcprog_status ddc_read_declared(struct ddc_device *device, struct ddcprog_image *image);

/* All of a named part; of another, 256 bytes and the rest of an EDID. */
enum ddcprog_status ddc_read_whole(struct ddc_device *device, struct ddcprog_image *image);

/* The first of those for an EDID, and the second for anything else. */
enum ddcprog_status ddc_read_contents(struct ddc_device *device, struct ddcprog_image *image);

#endif
