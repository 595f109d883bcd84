/* SPDX-License-Identifier: MIT */
/* The HDMI data blocks, which make a source send HDMI in place of DVI, and say how fast. */
#ifndef DDC_HDMI_H
#define DDC_HDMI_H

#include "image/image.h"

/* Raises an HDMI input's highest rate to a pixel clock. A note says so, or what is in the way. */
void ddc_raise_hdmi_rate(struct ddcprog_image *image, uint32_t clock_khz);

/*
 * Readies an EDID for `what`, audio or HDR, which DVI and VGA do not carry. It gets a CTA extension
 * if it has none, and an HDMI data block unless it is of version 1.4, as DisplayPort's are.
 */
enum ddcprog_status ddc_provide_hdmi_or_displayport(struct ddcprog_image *image, const char *what);

#endif
