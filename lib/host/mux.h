/* SPDX-License-Identifier: MIT */
/* Multiplexers, as sysfs shows them. Nothing here causes traffic on a bus. */
#ifndef DDC_MUX_H
#define DDC_MUX_H

#include "base/detail.h"

/* The adapter at the top of the multiplexers that lead to this one, or else this one. `root` has
 * room for DDC_NAME_MAX. */
void ddc_name_root_adapter(const char *adapter, char *root);

/* Describes `hazard` if a transfer on this bus can also reach a channel that was left connected. */
void ddc_check_muxes(int number, struct ddc_detail *hazard);

#endif
