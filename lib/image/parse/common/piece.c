/* SPDX-License-Identifier: MIT */
#include "image/parse/common/piece.h"

#include <stdarg.h>
#include <stdio.h>

#define RANGE_PADDING 11

void ddc_refuse(struct piece *piece, uint32_t line, const char *format, ...)
{
    if (piece->refused_line)
        return;
    piece->refused_line = line;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(piece->reason, sizeof piece->reason, format, arguments);
    va_end(arguments);
}

bool ddc_looks_like_edid(const struct piece *piece)
{
    return ddc_edid_evidence(piece->data, piece->size) >= EDID_LIKELY;
}

bool ddc_lacks_blocks(const struct piece *piece)
{
    return piece->size >= BLOCK && ddc_looks_like_edid(piece) &&
           piece->size < ddc_declared_size(piece->data, piece->size);
}

size_t ddc_valid_blocks(const uint8_t *data, size_t size)
{
    size_t count = 0;
    for (size_t at = 0; at + BLOCK <= size && ddc_has_header(data, size); at += BLOCK)
        count += ddc_sum(data + at, BLOCK) == 0;
    return count;
}

/* Range limits have numbers first, and then a line feed and spaces as text has. */
static bool is_text_descriptor(const uint8_t *bytes)
{
    if (!ddc_is_common_descriptor(bytes))
        return false;
    size_t first = bytes[3] == TAG_RANGE ? RANGE_PADDING : EDID_DESCRIPTOR_TEXT;
    for (size_t at = first; at < EDID_DESCRIPTOR_SIZE; at++) {
        if (!ddc_is_printable(bytes[at]) && bytes[at] != '\n')
            return false;
    }
    return true;
}

bool ddc_has_text_descriptor(const uint8_t *data, size_t size)
{
    for (size_t at = 0; at + EDID_DESCRIPTOR_SIZE <= min_size(size, BLOCK); at++) {
        if (is_text_descriptor(data + at))
            return true;
    }
    return false;
}

/* Three letters of five bits each, from 1 for A. */
static bool is_maker(const uint8_t *bytes)
{
    unsigned code = (unsigned)bytes[0] << 8 | bytes[1];
    for (int letter = 0; letter < 3; letter++, code >>= 5) {
        if ((code & 0x1f) < 1 || (code & 0x1f) > 26)
            return false;
    }
    return code == 0;
}

bool ddc_has_edid_fields(const uint8_t *data, size_t size)
{
    if (size > EDID_REVISION && data[EDID_VERSION] == 1 && data[EDID_REVISION] <= 5 &&
        is_maker(data + EDID_MAKER))
        return true;
    return ddc_has_text_descriptor(data, size) ||
           (size % BLOCK == 0 && size && ddc_valid_blocks(data, size) == size / BLOCK);
}
