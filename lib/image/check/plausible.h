/* SPDX-License-Identifier: MIT */
/* Contents that no monitor could have, which show damage whatever the checksum says. */
#ifndef DDC_PLAUSIBLE_H
#define DDC_PLAUSIBLE_H

#include "base/detail.h"

/* Where the FFh begin that fill a base block up to its extension count, or 0 if they are few. */
size_t ddc_broken_off_at(const uint8_t *block);

/* Whether those FFh begin before the maker and product are complete. */
bool ddc_is_header_only(const uint8_t *block);

/* The offset of a text or range descriptor that stands where none belongs, or 0. */
size_t ddc_slipped_descriptor(const uint8_t *block);

/* The end of a run of 00h or FFh that takes in the maker and the product, or 0. */
size_t ddc_wiped_until(const uint8_t *block);

/* These describe what they find, unless `finding` is NULL. */
bool ddc_has_impossible_date(const uint8_t *block, struct ddc_detail *finding);
bool ddc_has_impossible_field(const uint8_t *block, struct ddc_detail *finding);

/* Whether an extension has a tag that was never assigned. */
bool ddc_has_unknown_tag(const uint8_t *block);

/*
 * For a CTA block whose data blocks run past the offset of its timings: the offset at which they
 * all fit, with only descriptors and padding after it. Otherwise 0.
 */
size_t ddc_cta_fitting_offset(const uint8_t *block);

/* Whether block `index` shows any of these signs, so that a new checksum would only hide damage. */
bool ddc_is_implausible(const uint8_t *block, size_t index);

#endif
