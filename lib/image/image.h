/* SPDX-License-Identifier: MIT */
#ifndef DDC_IMAGE_H
#define DDC_IMAGE_H

#include "base/detail.h"
#include "image/edid.h"
#include "image/summary.h"

struct ddcprog_image {
    size_t size;
    bool is_cut_off; /* the adapter reached no further, so what follows is unknown */
    struct ddcprog_edid edid;
    struct ddc_detail error;
    struct ddc_findings findings;
    uint8_t data[DDCPROG_MAX_SIZE];
};

/* Whether an image that goes at `offset` is an EDID that reaches past the first segment. */
static inline bool ddc_is_long_edid(const struct ddcprog_image *image, size_t offset)
{
    return offset == 0 && image->size > SEGMENT &&
           ddc_classify(image->data, image->size) == DDCPROG_CONTENTS_EDID;
}

/* DDCPROG_DIFFERS with the first fault in `error`, or DDCPROG_OK. Trailing bytes are no fault. */
enum ddcprog_status ddc_first_fault(const uint8_t *data, size_t size, struct ddc_detail *error);

#endif
