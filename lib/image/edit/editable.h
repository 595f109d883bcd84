/* SPDX-License-Identifier: MIT */
/* An edit sets a new checksum, so it may touch only blocks whose checksums hold. */
#ifndef DDC_EDITABLE_H
#define DDC_EDITABLE_H

#include "image/image.h"

enum ddcprog_status ddc_require_sound_base(struct ddcprog_image *image);

/* The same for the base block and every extension with this tag. */
enum ddcprog_status ddc_require_sound_blocks(struct ddcprog_image *image, uint8_t tag);

/* The declared extension with this tag after `block`, or the first for NULL. NULL at the end. */
uint8_t *ddc_next_extension(struct ddcprog_image *image, uint8_t tag, const uint8_t *block);

#endif
