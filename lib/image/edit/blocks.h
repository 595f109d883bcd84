/* SPDX-License-Identifier: MIT */
/* Adds and removes whole extension blocks, and keeps right whatever counts or names them. */
#ifndef DDC_BLOCKS_H
#define DDC_BLOCKS_H

#include "image/image.h"

/* A CTA block goes before the other extensions, as HDMI requires, and any other after them. */
enum ddcprog_status ddc_add_extension(struct ddcprog_image *image, const uint8_t *block);

/* By its number, from 1. */
enum ddcprog_status ddc_remove_extension(struct ddcprog_image *image, size_t index);

/* Keeps the first `blocks`, or one less where the last would be a block map. */
void ddc_keep_blocks(struct ddcprog_image *image, size_t blocks);

bool ddc_is_block_map(const struct ddcprog_image *image, size_t index);

#endif
