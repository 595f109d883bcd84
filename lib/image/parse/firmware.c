/* SPDX-License-Identifier: MIT */
#include "image/parse/firmware.h"

#include <string.h>

/* Nothing else says where an EDID ends in firmware, so every block that it declares must be valid.
 */
static size_t valid_edid_size(const uint8_t *data, size_t available)
{
    size_t size = ddc_declared_size(data, available);
    if (size > available || data[EDID_VERSION] != 1 || ddc_sum(data, BLOCK))
        return 0;
    for (size_t at = BLOCK; at < size; at += BLOCK) {
        if (!ddc_is_extension(data + at))
            return 0;
    }
    return size;
}

bool ddc_find_embedded(const uint8_t *data, size_t size, uint64_t address, struct dumps *dumps)
{
    bool has_found = false;
    const uint8_t *end = data + size;
    for (const uint8_t *at = data;
         (at = memmem(at, (size_t)(end - at), ddc_edid_header, EDID_HEADER_SIZE));) {
        const struct piece piece = {.is_embedded = true,
                                    .offset = address + (size_t)(at - data),
                                    .size = valid_edid_size(at, (size_t)(end - at)),
                                    .data = (uint8_t *)at};
        if (piece.size)
            ddc_dumps_add(dumps, &piece, RANK_EDID);
        has_found |= piece.size > 0;
        at += max_size(piece.size, 1);
    }
    return has_found;
}
