/* SPDX-License-Identifier: MIT */
/* A short read of a bus that is not the socket's yet: at 0x50 alone, under the bus's flock. */
#ifndef DDC_QUICK_READ_H
#define DDC_QUICK_READ_H

#include "base/detail.h"

struct ddc_quick_read_result {
    bool answers;
    uint8_t data[DDCPROG_BLOCK_SIZE];
};

/* Reads 1 to 128 bytes from offset 0. Silence is no failure. `force` overrides a bound driver. */
enum ddcprog_status ddc_quick_read(int number, size_t size, bool force,
                                   struct ddc_quick_read_result *seen, struct ddc_detail *error);

#endif
