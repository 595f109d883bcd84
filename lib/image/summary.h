/* SPDX-License-Identifier: MIT */
/* What an EDID says of itself: its identity and its preferred mode. */
#ifndef DDC_SUMMARY_H
#define DDC_SUMMARY_H

#include <ddcprog.h>

void ddc_decode_edid(const uint8_t *data, size_t size, struct ddcprog_edid *edid);

#endif
