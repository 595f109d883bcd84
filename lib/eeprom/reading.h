/* SPDX-License-Identifier: MIT */
/* Reads that can be trusted, over noisy cables and adapters that garble long transfers. */
#ifndef DDC_READING_H
#define DDC_READING_H

#include "eeprom/device.h"

/* What a read is likely to give. Noise and garbling make neither, so one such read is enough. */
struct ddc_likely {
    const uint8_t *expected; /* what should be there, or NULL */
    const uint8_t *earlier;  /* what a refused write leaves, or NULL */
};

/* Reads within one block, again and in other ways until the reads agree. */
enum ddcprog_status ddc_read_exact(struct ddc_device *device, size_t offset, uint8_t *data,
                                   size_t size, struct ddc_likely likely);

#endif
