/* SPDX-License-Identifier: MIT */
/* Recognises the SPD of a memory module, which answers at the same address as an EDID. */
#ifndef DDC_SPD_H
#define DDC_SPD_H

#include <ddcprog.h>

bool ddc_is_spd(const uint8_t *data, size_t size);

#endif
