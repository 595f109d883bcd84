/* SPDX-License-Identifier: MIT */
/* Drops extensions of an EDID. */
#ifndef DDC_SHORTEN_H
#define DDC_SHORTEN_H

#include "image/image.h"

/*
 * Keeps the first `blocks`, and puts right whatever counts or names the others. The base block
 * must be valid. DDCPROG_REFUSED, with no change, if the image is cut off.
 */
enum ddcprog_status ddc_shorten(struct ddcprog_image *image, size_t blocks);

#endif
