/* SPDX-License-Identifier: MIT */
/* Acknowledge polling (24LCS21A, section 5.0), and what it shows of the write cycle. */
#ifndef DDC_POLLING_H
#define DDC_POLLING_H

#include "eeprom/device.h"

#define DDC_RESERVED_ADDRESS 0x7f /* reserved by the I2C specification */

/*
 * Makes a transfer once the write cycle in progress has ended. Returns 0 or a negative errno.
 * `waits_for_others` also allows for a cycle that another program began.
 */
int ddc_exchange(struct ddc_device *device, const struct ddcprog_message *messages, size_t count,
                 bool waits_for_others);

/* To be called after each write that reached the wire. */
void ddc_cycle_may_have_begun(struct ddc_device *device);

/* Whether the adapter reports a missing acknowledge. Finds out, if that has not been seen. */
bool ddc_shows_nacks(struct ddc_device *device);

/* Asks with one transfer in place of two, so a chance error on the bus gives false. */
bool ddc_is_seen_to_hide_nacks(struct ddc_device *device);

/* Where NACKs are hidden, waits until FFh can no longer mean a busy part. Returns whether it did.
 */
bool ddc_wait_for_hidden_cycle(struct ddc_device *device);

/* Waits out a write cycle that nothing has seen end, without touching the bus. */
void ddc_wait_for_cycle(struct ddc_device *device);

#endif
