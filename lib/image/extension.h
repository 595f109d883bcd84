/* SPDX-License-Identifier: MIT */
/* The layout of extension blocks: CTA-861, DisplayID and the block map. */
#ifndef DDC_EXTENSION_H
#define DDC_EXTENSION_H

#include <ddcprog.h>

enum { EXTENSION_CTA = 0x02, EXTENSION_DISPLAYID = 0x70, EXTENSION_MAP = 0xf0 };

enum { CTA_REVISION = 1, CTA_TIMINGS = 2, CTA_FLAGS = 3, CTA_DATA = 4, CTA_BASIC_AUDIO = 0x40 };
enum { CTA_AUDIO = 1, CTA_VIDEO = 2, CTA_VENDOR = 3, CTA_SPEAKERS = 4, CTA_EXTENDED = 7 };

/* The most bytes of a CTA data block, with its header. */
#define CTA_MAX_SIZE 32U

/* The kind of a CTA data block is its tag, with its extended tag or its vendor where it has one. */
#define CTA_EXTENDED_KIND(tag) (CTA_EXTENDED << 8 | (tag))
#define CTA_VENDOR_KIND(oui) (1 << 24 | (oui))
enum {
    CTA_CAPABILITY = CTA_EXTENDED_KIND(0x00),
    CTA_VENDOR_VIDEO = CTA_EXTENDED_KIND(0x01),
    CTA_COLORIMETRY = CTA_EXTENDED_KIND(0x05),
    CTA_HDR_STATIC = CTA_EXTENDED_KIND(0x06),
    CTA_HDR_DYNAMIC = CTA_EXTENDED_KIND(0x07),
    CTA_PREFERENCE = CTA_EXTENDED_KIND(0x0d),
    CTA_420_VIDEO = CTA_EXTENDED_KIND(0x0e),
    CTA_420_MAP = CTA_EXTENDED_KIND(0x0f),
    CTA_HDMI_FORUM_SINK = CTA_EXTENDED_KIND(0x79),
    CTA_HDMI = CTA_VENDOR_KIND(0x000c03),
    CTA_HDMI_FORUM = CTA_VENDOR_KIND(0xc45dd8),
    CTA_DOLBY_VISION = CTA_VENDOR_KIND(0x00d046),
    CTA_HDR10_PLUS = CTA_VENDOR_KIND(0x90848b),
};
int ddc_cta_kind(const uint8_t *data_block);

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

/* The offset of the detailed timing after the one at `at`, or of the first for 0. 0 at the end. */
size_t ddc_cta_next_timing(const uint8_t *block, size_t at);

/* Offsets in a DisplayID extension, and in one of its data blocks. */
enum { DISPLAYID_VERSION = 1, DISPLAYID_LENGTH = 2, DISPLAYID_EXTENSIONS = 4, DISPLAYID_DATA = 5 };
enum { DISPLAYID_REVISION = 1, DISPLAYID_PAYLOAD_SIZE = 2, DISPLAYID_PAYLOAD = 3 };

/* The tags of the data blocks of DisplayID 1 and 2. */
enum {
    DISPLAYID_1_PRODUCT = 0x00,
    DISPLAYID_1_PARAMETERS = 0x01,
    DISPLAYID_1_TIMINGS = 0x03,
    DISPLAYID_1_INTERFACE = 0x0f,
    DISPLAYID_2_PRODUCT = 0x20,
    DISPLAYID_2_PARAMETERS = 0x21,
    DISPLAYID_2_TIMINGS = 0x22,
    DISPLAYID_2_INTERFACE = 0x26,
    DISPLAYID_CTA = 0x81,
};

static inline size_t ddc_displayid_size(const uint8_t *data_block)
{
    return (size_t)DISPLAYID_PAYLOAD + data_block[DISPLAYID_PAYLOAD_SIZE];
}

/* The unit of the clocks in a data block of timings. */
static inline unsigned ddc_displayid_unit_khz(uint8_t tag)
{
    return tag == DISPLAYID_1_TIMINGS ? 10 : 1;
}

/* The offset of the checksum that ends a DisplayID section, or 0. */
size_t ddc_displayid_end(const uint8_t *block);

/* As ddc_cta_next(). A DisplayID data block is a tag, a revision, a length and the payload. */
size_t ddc_displayid_next(const uint8_t *block, size_t at);

/* Sets an extension's checksum, and first that of the DisplayID section in it. */
void ddc_set_extension_checksums(uint8_t *block);

/*
 * The walks below cover a whole EDID. Like Linux, they pass over blocks that are not declared or
 * whose checksum is bad. Each starts from 0, or from a zeroed place, and takes and gives offsets
 * from the start of the EDID. Each gives 0 at the end.
 */
size_t ddc_next_extension(const uint8_t *data, size_t size, uint8_t tag, size_t block);

struct ddc_place {
    size_t block;  /* the extension */
    size_t parent; /* the DisplayID data block around it, or 0 */
    size_t at;
};

/* Every CTA data block, also those inside DisplayID. */
size_t ddc_next_cta_data(const uint8_t *data, size_t size, struct ddc_place *place);

/* Every DisplayID data block, which is the place's `parent`. */
size_t ddc_next_displayid_data(const uint8_t *data, size_t size, struct ddc_place *place);

/* Every DisplayID timing of type I or VII. */
size_t ddc_next_displayid_timing(const uint8_t *data, size_t size, struct ddc_place *place);

#endif
