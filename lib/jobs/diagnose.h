/* SPDX-License-Identifier: MIT */
/* Tells faults of the cable or the adapter from those of the contents. Nothing here writes. */
#ifndef DDC_DIAGNOSE_H
#define DDC_DIAGNOSE_H

#include "eeprom/device.h"
#include "image/image.h"

/* `cached` is the kernel's copy, or empty. */
enum ddcprog_status ddc_diagnose(struct ddc_device *device, const struct ddcprog_image *cached,
                                 struct ddcprog_image *contents);

#endif
