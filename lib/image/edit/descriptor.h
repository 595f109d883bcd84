/* SPDX-License-Identifier: MIT */
/* Writes the base block's descriptors. */
#ifndef DDC_DESCRIPTOR_H
#define DDC_DESCRIPTOR_H

#include "base/detail.h"

bool ddc_descriptor_is_free(const uint8_t *descriptor);

/* The offset of a free descriptor after the first, which is the preferred timing's; or 0. */
size_t ddc_free_descriptor(const uint8_t *block);

/* Makes an empty descriptor with this tag. */
void ddc_clear_descriptor(uint8_t *descriptor, int tag);

/* Whether a descriptor can hold `text`. `field` names it in the error. */
enum ddcprog_status ddc_check_text(const char *text, const char *field, struct ddc_detail *error);
void ddc_put_text(uint8_t *descriptor, int tag, const char *text);

#endif
