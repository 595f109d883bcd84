/* SPDX-License-Identifier: MIT */
/*
 * An EEPROM at its pins, written from the datasheets and sharing nothing with the driver. Section
 * numbers are those of the 24LCS21A's. Time comes from the caller, in nanoseconds.
 *
 * The chip and the board are plain data and call no library, so that the same model runs in the
 * product, in shared memory behind a stand-in device, and in a kernel module.
 */
#ifndef DDC_CHIP_H
#define DDC_CHIP_H

#include "sim/chip_state.h"

/* The model of that name in the table's own spelling, or NULL. */
const struct chip_model *ddc_chip_model(const char *name);

/* A blank chip, just powered up. */
void ddc_chip_init(struct chip *chip, const struct chip_model *model,
                   const struct chip_behaviour *behaviour);
void ddc_chip_set(struct chip *chip, enum ddcprog_pin pin, bool high, uint64_t now);

/* The level of SDA: low if either side pulls it down. */
bool ddc_chip_sda(const struct chip *chip, uint64_t now);

/* Sets the chip's own SDA, which shows from the time `valid`. */
void ddc_chip_drive(struct chip *chip, bool high, uint64_t valid);

#endif
