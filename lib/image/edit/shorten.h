/* SPDX-License-Identifier: MIT */
/* Drops an EDID's last extensions. */
#ifndef DDC_SHORTEN_H
#define DDC_SHORTEN_H

#include "image/image.h"

/*
 * Keeps the first `blocks`, and puts right whatever counts or names the others. The base block
 * must be sound. DDCPROG_REFUSED, with no change, if the image is cut off.
 */
enum ddcprog_status ddc_shorten(struct ddcprog_image *image, size_t blocks);

/* Describes the refusal for an image that is cut off. `options` are what lifts it. */
enum ddcprog_status ddc_refuse_to_cut(struct ddcprog_image *image, const char *options);

#endif
