/* SPDX-License-Identifier: MIT */
/* Single reads and writes. These return 0 or a negative errno, and trust what comes back. */
#ifndef DDC_TRANSFER_H
#define DDC_TRANSFER_H

#include "eeprom/device.h"

int ddc_read_once(struct ddc_device *device, size_t offset, uint8_t *data, size_t size);
int ddc_read_current(struct ddc_device *device, uint8_t *value);
int ddc_write_once(struct ddc_device *device, size_t offset, const uint8_t *data, size_t size);

/* One write, which wraps round if it crosses the edge of a page. */
int ddc_write_unsplit(struct ddc_device *device, size_t offset, const uint8_t *data, size_t size);

/* One byte from any address, tried a few times without waiting. */
int ddc_probe_address(struct ddc_device *device, uint8_t address);

/* Reads within the first segment of whatever is at another address, without waiting for it. */
int ddc_read_neighbour(struct ddc_device *device, uint8_t address, size_t offset, uint8_t *data,
                       size_t size);

/* Puts the segment pointer back to 0 if it may be set: some monitors keep it past a STOP. */
int ddc_reset_segment_pointer(struct ddc_device *device);

/* Says that a blank part cannot be told from none here, and returns DDCPROG_UNREACHABLE. */
enum ddcprog_status ddc_blank_or_absent(struct ddc_device *device);

/* Describes a failure of any of these, and returns DDCPROG_UNREACHABLE. */
enum ddcprog_status ddc_bus_failure(struct ddc_device *device, int result);

#endif
