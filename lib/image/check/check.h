/* SPDX-License-Identifier: MIT */
/* Checks an EDID where more is known than its bytes. */
#ifndef DDC_CHECK_H
#define DDC_CHECK_H

#include "image/image.h"

struct ddc_check {
    const uint8_t *data;
    size_t size;
    bool is_cut_off;
    bool is_from_part; /* so a block that is absent here is absent from the monitor */
    unsigned tried;    /* as in block.h */
    struct ddc_findings *findings;
};

void ddc_check(const struct ddc_check *check);

/* ddcprog_image_check(), after a repair with these flags. */
enum ddcprog_status ddc_check_image(struct ddcprog_image *image, unsigned tried);

#endif
