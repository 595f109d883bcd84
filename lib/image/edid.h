/* SPDX-License-Identifier: MIT */
/* The structure of an EDID, on plain bytes. */
#ifndef DDC_EDID_H
#define DDC_EDID_H

#include <ddcprog.h>

#define BLOCK ((size_t)DDCPROG_BLOCK_SIZE)
#define SEGMENT (2 * BLOCK)

enum {
    EDID_HEADER_SIZE = 8,
    EDID_MAKER = 0x08,
    EDID_PRODUCT = 0x0a,
    EDID_SERIAL = 0x0c,
    EDID_WEEK = 0x10,
    EDID_YEAR = 0x11,
    EDID_VERSION = 0x12,
    EDID_REVISION = 0x13,
    EDID_INPUT = 0x14,
    EDID_WIDTH_CM = 0x15,
    EDID_HEIGHT_CM = 0x16,
    EDID_GAMMA = 0x17,
    EDID_FEATURES = 0x18,
    EDID_ESTABLISHED = 0x23,
    EDID_STANDARD = 0x26,
    EDID_DESCRIPTORS = 0x36,
    EDID_DESCRIPTOR_SIZE = 18,
    EDID_DESCRIPTOR_TEXT = 5,
    EDID_EXTENSIONS = 0x7e,
    EDID_CHECKSUM = 0x7f,
    EDID_HDMI_FORUM_COUNT = 0x86,
    EDID_FIRST_YEAR = 1990,
};

enum {
    TAG_TIMING = -1,
    TAG_DUMMY = 0x10,
    TAG_NAME = 0xfc,
    TAG_RANGE = 0xfd,
    TAG_TEXT = 0xfe,
    TAG_SERIAL = 0xff
};

/* Values of byte 14h. The analog one is 0.7 V with separate syncs. */
enum { INPUT_DIGITAL = 0x80, INPUT_ANALOG = 0x08 };

/* In byte 18h: the kind of colour, or from EDID 1.4 on a digital input's YCbCr formats. */
enum { FEATURES_COLOUR = 0x18, FEATURES_RGB_COLOUR = 0x08 };

/* In byte 23h. */
enum { ESTABLISHED_640X480 = 0x20 };

extern const uint8_t ddc_edid_header[EDID_HEADER_SIZE];

static inline bool ddc_is_printable(uint8_t byte)
{
    return byte >= 0x20 && byte <= 0x7e;
}

/* Two bytes, the low one first. */
static inline unsigned ddc_get_word(const uint8_t *bytes)
{
    return bytes[0] | (unsigned)bytes[1] << 8;
}

static inline void ddc_put_word(uint8_t *bytes, unsigned value)
{
    bytes[0] = (uint8_t)value;
    bytes[1] = (uint8_t)(value >> 8);
}

static inline bool ddc_is_digital(const uint8_t *base)
{
    return base[EDID_INPUT] & INPUT_DIGITAL;
}

bool ddc_all_equal(const uint8_t *data, size_t size, uint8_t value);
bool ddc_is_blank(const uint8_t *data, size_t size);
uint8_t ddc_sum(const uint8_t *data, size_t size);
void ddc_set_checksum(uint8_t *block);

bool ddc_has_header(const uint8_t *data, size_t size);
bool ddc_sums_with_header(const uint8_t *block);
bool ddc_base_is_valid(const uint8_t *block);
bool ddc_is_extension(const uint8_t *block);

/* Whether five bytes start a name, range limits, a text or a serial text. */
bool ddc_is_common_descriptor(const uint8_t *bytes);

/* How much speaks for this being a base block, damaged or not. EDID_LIKELY or more is enough. */
#define EDID_LIKELY 4U
unsigned ddc_edid_evidence(const uint8_t *data, size_t size);
enum ddcprog_contents ddc_classify(const uint8_t *data, size_t size);

bool ddc_has_hdmi_forum_count(const uint8_t *data, size_t size);
size_t ddc_declared_size(const uint8_t *data, size_t size);

/* The earlier block that block `index` repeats byte for byte, or -1. Blank blocks repeat none. */
int ddc_repeated_block(const uint8_t *data, size_t index);

/* Whether block `index` is within `size`, and is neither filler nor such a repeat. */
bool ddc_holds_block(const uint8_t *data, size_t size, size_t index);

int ddc_descriptor_tag(const uint8_t *descriptor);

/* The offset of the first descriptor with this tag, or 0. */
size_t ddc_find_descriptor(const uint8_t *block, int tag);

#endif
