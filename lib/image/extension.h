/* SPDX-License-Identifier: MIT */
/* The layout of extension blocks: CTA-861, DisplayID and the block map. */
#ifndef DDC_EXTENSION_H
#define DDC_EXTENSION_H

#include <ddcprog.h>

enum { EXTENSION_CTA = 0x02, EXTENSION_DISPLAYID = 0x70, EXTENSION_MAP = 0xf0 };

enum { CTA_REVISION = 1, CTA_TIMINGS = 2, CTA_FLAGS = 3, CTA_DATA = 4, CTA_BASIC_AUDIO = 0x40 };
enum { CTA_AUDIO = 1, CTA_VIDEO = 2, CTA_VENDOR = 3, CTA_SPEAKERS = 4, CTA_EXTENDED = 7 };

/* From the header of a CTA data block: its tag, and its size with that header. */
static inline unsigned ddc_cta_tag(const uint8_t *data_block)
{
    return data_block[0] >> 5;
}

static inline size_t ddc_cta_size(const uint8_t *data_block)
{
    return (data_block[0] & 0x1fU) + 1;
}

/* The offset of the data block after the one at `at`, or of the first for 0. 0 if none is whole. */
size_t ddc_cta_next(const uint8_t *block, size_t at);

/* The offset of a data block that runs past the offset of the timings, or 0. */
size_t ddc_cta_overrun(const uint8_t *block);

/* The offset of the HDMI vendor-specific data block, or 0. */
size_t ddc_cta_find_hdmi(const uint8_t *block);

enum { DISPLAYID_LENGTH = 2, DISPLAYID_EXTENSIONS = 4, DISPLAYID_DATA = 5, DISPLAYID_PAYLOAD = 3 };

/* The offset of the checksum that ends a DisplayID section, or 0. */
size_t ddc_displayid_end(const uint8_t *block);

/* As ddc_cta_next(). A DisplayID data block is a tag, a revision, a length and the payload. */
size_t ddc_displayid_next(const uint8_t *block, size_t at);

/* Sets an extension's checksum, and first that of the DisplayID section in it. */
void ddc_set_extension_checksums(uint8_t *block);

#endif
