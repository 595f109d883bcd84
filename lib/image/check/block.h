/* SPDX-License-Identifier: MIT */
/*
 * Finds the faults of one block. `tried` holds the DDCPROG_REPAIR_ flags, and TRIED_REFERENCE, of a
 * repair that has just failed, so that no hint advises them again.
 */
#ifndef DDC_CHECK_BLOCK_H
#define DDC_CHECK_BLOCK_H

#include "base/detail.h"

#define TRIED_REFERENCE 0x100U

void ddc_check_base(const uint8_t *block, unsigned tried, struct ddc_findings *findings);

/* `data` is the whole EDID, up to this block at least. */
void ddc_check_extension(const uint8_t *data, size_t index, unsigned tried,
                         struct ddc_findings *findings);

/* The next step for an extension that a part does not hold. */
const char *ddc_extension_hint(unsigned tried);

#endif
