/* SPDX-License-Identifier: MIT */
/* The steps of a repair that need no reference. */
#ifndef DDC_REPAIR_H
#define DDC_REPAIR_H

#include "image/image.h"

enum ddcprog_status ddc_check_repair_flags(unsigned flags, struct ddc_detail *error);

/* Restores an EDID's header, if the checksum then holds. */
void ddc_restore_header(struct ddcprog_image *image);

/*
 * Moves the offset of the timings in each CTA block to where its data blocks fit, if the stored
 * checksum then holds; or, with DDCPROG_REPAIR_FIX_CHECKSUM, if it held before.
 */
void ddc_repair_cta_offsets(struct ddcprog_image *image, unsigned flags);

/* The base block must be valid, since its count is trusted. Fails as ddc_shorten() does. */
enum ddcprog_status ddc_drop_bad_extensions(struct ddcprog_image *image);

#endif
