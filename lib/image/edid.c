/* SPDX-License-Identifier: MIT */
#include "image/edid.h"

#include "base/util.h"
#include "image/spd.h"

#include <string.h>

const uint8_t ddc_edid_header[EDID_HEADER_SIZE] = {0x00, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x00};

bool ddc_all_equal(const uint8_t *data, size_t size, uint8_t value)
{
    for (size_t i = 0; i < size; i++) {
        if (data[i] != value)
            return false;
    }
    return true;
}

bool ddc_is_blank(const uint8_t *data, size_t size)
{
    return ddc_all_equal(data, size, 0xff);
}

uint8_t ddc_sum(const uint8_t *data, size_t size)
{
    unsigned sum = 0;
    for (size_t i = 0; i < size; i++)
        sum += data[i];
    return (uint8_t)sum;
}

void ddc_set_checksum(uint8_t *block)
{
    block[EDID_CHECKSUM] = (uint8_t)-ddc_sum(block, EDID_CHECKSUM);
}

bool ddc_has_header(const uint8_t *data, size_t size)
{
    return size >= EDID_HEADER_SIZE && memcmp(data, ddc_edid_header, EDID_HEADER_SIZE) == 0;
}

bool ddc_sums_with_header(const uint8_t *block)
{
    uint8_t rest = ddc_sum(block + EDID_HEADER_SIZE, BLOCK - EDID_HEADER_SIZE);
    return (uint8_t)(ddc_sum(ddc_edid_header, EDID_HEADER_SIZE) + rest) == 0;
}

bool ddc_base_is_valid(const uint8_t *block)
{
    return ddc_has_header(block, BLOCK) && ddc_sum(block, BLOCK) == 0 && block[EDID_VERSION] == 1;
}

bool ddc_is_extension(const uint8_t *block)
{
    return ddc_sum(block, BLOCK) == 0 && block[0] != 0x00;
}

int ddc_descriptor_tag(const uint8_t *descriptor)
{
    return descriptor[0] || descriptor[1] ? TAG_TIMING : descriptor[3];
}

size_t ddc_find_descriptor(const uint8_t *block, int tag)
{
    for (size_t at = EDID_DESCRIPTORS; at < EDID_EXTENSIONS; at += EDID_DESCRIPTOR_SIZE) {
        if (ddc_descriptor_tag(block + at) == tag)
            return at;
    }
    return 0;
}

static unsigned header_evidence(const uint8_t *data)
{
    unsigned right = 0;
    for (size_t i = 0; i < EDID_HEADER_SIZE; i++)
        right += data[i] == ddc_edid_header[i];
    if (right >= 7)
        return right == 8 ? 2 * EDID_LIKELY : EDID_LIKELY;
    return right == 6 ? 1 : 0; /* blank bytes get six right */
}

bool ddc_is_common_descriptor(const uint8_t *bytes)
{
    return ddc_all_equal(bytes, 3, 0) && bytes[3] >= TAG_NAME && bytes[4] < 0x10;
}

unsigned ddc_edid_evidence(const uint8_t *data, size_t size)
{
    unsigned evidence = size >= EDID_HEADER_SIZE ? header_evidence(data) : 0;
    if (size > EDID_REVISION && data[EDID_VERSION] == 1 && data[EDID_REVISION] <= 5)
        evidence += 2;
    if (size >= BLOCK && ddc_sums_with_header(data))
        evidence += 2;
    for (size_t at = EDID_DESCRIPTORS; at < EDID_EXTENSIONS && at + 5 <= size;
         at += EDID_DESCRIPTOR_SIZE) {
        if (ddc_is_common_descriptor(data + at))
            evidence += 2;
    }
    return evidence;
}

enum ddcprog_contents ddc_classify(const uint8_t *data, size_t size)
{
    if (ddc_is_blank(data, size) || ddc_all_equal(data, size, 0x00))
        return DDCPROG_CONTENTS_BLANK;
    if (ddc_edid_evidence(data, size) >= EDID_LIKELY)
        return DDCPROG_CONTENTS_EDID;
    return ddc_is_spd(data, size) ? DDCPROG_CONTENTS_SPD : DDCPROG_CONTENTS_FOREIGN;
}

/* HF-EEODB: the first data block of a CTA block 1, revision 3 or later, with extended tag 78h. */
bool ddc_has_hdmi_forum_count(const uint8_t *data, size_t size)
{
    if (size < SEGMENT || data[EDID_EXTENSIONS] == 0)
        return false;
    const uint8_t *cta = data + BLOCK;
    return cta[0] == 0x02 && cta[1] >= 3 && cta[2] >= 7 && cta[4] >> 5 == 7 &&
           (cta[4] & 0x1f) >= 2 && cta[5] == 0x78;
}

size_t ddc_declared_size(const uint8_t *data, size_t size)
{
    if (size < BLOCK)
        return BLOCK;
    size_t extensions = data[EDID_EXTENSIONS];
    if (ddc_has_hdmi_forum_count(data, size))
        extensions = max_size(extensions, data[EDID_HDMI_FORUM_COUNT]);
    return (extensions + 1) * BLOCK;
}

int ddc_repeated_block(const uint8_t *data, size_t index)
{
    const uint8_t *block = data + index * BLOCK;
    if (ddc_is_blank(block, BLOCK))
        return -1;
    for (size_t earlier = 0; earlier < index; earlier++) {
        /* Offset bit 7 ignored shows block 0; a segment ignored shows the same half of another. */
        bool can_show = earlier == 0 || earlier % 2 == index % 2;
        if (can_show && memcmp(block, data + earlier * BLOCK, BLOCK) == 0)
            return (int)earlier;
    }
    return -1;
}

bool ddc_holds_block(const uint8_t *data, size_t size, size_t index)
{
    if ((index + 1) * BLOCK > size)
        return false;
    const uint8_t *block = data + index * BLOCK;
    return !ddc_is_blank(block, BLOCK) && !ddc_all_equal(block, BLOCK, 0) &&
           ddc_repeated_block(data, index) < 0;
}
