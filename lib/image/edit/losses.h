/* SPDX-License-Identifier: MIT */
/* Names what an EDID no longer offers after an edit. */
#ifndef DDC_LOSSES_H
#define DDC_LOSSES_H

#include "image/image.h"
#include "image/modes.h"

struct ddc_offer {
    struct ddc_modes modes;
    unsigned features; /* a bit for each of audio, HDR and HDMI */
};

void ddc_list_offer(const struct ddcprog_image *image, struct ddc_offer *offer);

/* Notes what the image lacks of `before`. Fails if it has lost its last mode. */
enum ddcprog_status ddc_report_losses(struct ddcprog_image *image, const struct ddc_offer *before);

#endif
