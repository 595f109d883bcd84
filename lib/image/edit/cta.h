/* SPDX-License-Identifier: MIT */
/* Finds, puts and removes CTA data blocks, and adds the CTA extension where there is none. */
#ifndef DDC_CTA_H
#define DDC_CTA_H

#include "image/extension.h"
#include "image/image.h"

/* The bits of byte 3 that count the native timings, from the base block's first on. */
#define CTA_NATIVE_COUNT 0x0f

/* The next data block of a kind after `place`, or NULL. */
uint8_t *ddc_find_cta_data(struct ddcprog_image *image, int kind, struct ddc_place *place);
bool ddc_has_cta_data(struct ddcprog_image *image, int kind);
bool ddc_has_cta_extension(const struct ddcprog_image *image);

/*
 * Puts `size` bytes of whole data blocks in place of one. False if there is no room, even without
 * the detailed timings that the EDID lists twice.
 */
bool ddc_replace_cta_data(struct ddcprog_image *image, const struct ddc_place *place,
                          const uint8_t *bytes, size_t size);

/* Removes every data block of a kind. */
void ddc_remove_cta_data(struct ddcprog_image *image, int kind);

/* Clears bits of one byte in every data block of a kind that is long enough to have that byte. */
void ddc_clear_cta_bits(struct ddcprog_image *image, int kind, size_t offset, unsigned bits);

/* Sets and clears bits of byte 3, which must be the same in every CTA extension. */
void ddc_change_cta_flags(struct ddcprog_image *image, unsigned set, unsigned clear);

/* Adds a data block to the last CTA extension with room for it. False likewise. */
bool ddc_add_cta_data(struct ddcprog_image *image, const uint8_t *data_block);

/* Fails for want of room for `size` bytes, which were to hold `what`. */
enum ddcprog_status ddc_refuse_no_room(struct ddcprog_image *image, const char *what, size_t size);

/* Makes sure of a CTA extension that can hold data blocks. */
enum ddcprog_status ddc_provide_cta_extension(struct ddcprog_image *image);

#endif
