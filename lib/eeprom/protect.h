/* SPDX-License-Identifier: MIT */
/* The pins that decide whether a write is stored: VCLK and WP (24LCS21A, table 6-1). */
#ifndef DDC_PROTECT_H
#define DDC_PROTECT_H

#include "eeprom/device.h"

/* Raises VCLK and releases WP where they are wired, or returns both to their protecting levels. */
enum ddcprog_status ddc_enable_writes(struct ddc_device *device);
void ddc_disable_writes(struct ddc_device *device);

/* Sets each of the two by itself. */
enum ddcprog_status ddc_set_write_pins(struct ddc_device *device, bool vclk_is_high,
                                       bool wp_protects);

/* Whether VCLK may be a monitor's VSYNC, so that a write is stored in only some parts of a frame.
 */
bool ddc_may_follow_vsync(const struct ddc_device *device);

/* Waits for the next of a series of moments that spread evenly over a frame. */
void ddc_await_next_phase(struct ddc_device *device);

/* The same, but only if VCLK may follow VSYNC. */
void ddc_await_phase(struct ddc_device *device);

/* Which pins can write-protect this part. */
const char *ddc_protection_hint(const struct ddc_device *device);

#endif
