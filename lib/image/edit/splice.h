/* SPDX-License-Identifier: MIT */
/* Makes and closes gaps inside a CTA or a DisplayID extension. */
#ifndef DDC_SPLICE_H
#define DDC_SPLICE_H

#include "image/extension.h"

/* The free bytes at its end. Padding other than zeros may be a maker's data, so it is not free. */
size_t ddc_extension_room(const uint8_t *block);

/* Where a CTA extension's timings end, and where the data blocks of either kind end. */
size_t ddc_cta_timings_end(const uint8_t *block);
size_t ddc_data_blocks_end(const uint8_t *block);

/*
 * Puts `size` bytes in place of the `removed` bytes at `place`, which lie among the data blocks,
 * and corrects the lengths and checksums. False, with no change, if there is no room.
 */
bool ddc_splice(uint8_t *data, const struct ddc_place *place, size_t removed, const uint8_t *bytes,
                size_t size);

/* Puts a detailed timing after those of a CTA extension. Likewise. */
bool ddc_append_cta_timing(uint8_t *block, const uint8_t *descriptor);

/* Takes the detailed timing at `at` out of a CTA extension. */
void ddc_remove_cta_timing(uint8_t *block, size_t at);

#endif
