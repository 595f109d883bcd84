/* SPDX-License-Identifier: MIT */
#include "image/extension.h"

#include "base/util.h"
#include "image/edid.h"
#include "image/timing.h"

/* Data blocks came with revision 3. */
static size_t cta_data_end(const uint8_t *block)
{
    bool has_data = block[0] == EXTENSION_CTA && block[CTA_REVISION] >= 3;
    return has_data ? min_size(block[CTA_TIMINGS], EDID_CHECKSUM) : 0;
}

size_t ddc_cta_next(const uint8_t *block, size_t at)
{
    size_t end = cta_data_end(block);
    at = at ? at + ddc_cta_size(block + at) : CTA_DATA;
    return at < end && at + ddc_cta_size(block + at) <= end ? at : 0;
}

size_t ddc_cta_overrun(const uint8_t *block)
{
    size_t after = CTA_DATA;
    for (size_t at = 0; (at = ddc_cta_next(block, at));)
        after = at + ddc_cta_size(block + at);
    return after < cta_data_end(block) ? after : 0;
}

int ddc_cta_kind(const uint8_t *data_block)
{
    size_t size = ddc_cta_size(data_block);
    int kind = (int)ddc_cta_tag(data_block);
    if (kind == CTA_EXTENDED && size > 1)
        kind = CTA_EXTENDED_KIND(data_block[1]);
    size_t oui = kind == CTA_VENDOR ? 1 : 2;
    if ((kind != CTA_VENDOR && kind != CTA_VENDOR_VIDEO) || size < oui + 3)
        return kind;
    return CTA_VENDOR_KIND(data_block[oui] | data_block[oui + 1] << 8 | data_block[oui + 2] << 16);
}

size_t ddc_cta_next_timing(const uint8_t *block, size_t at)
{
    at = at ? at + EDID_DESCRIPTOR_SIZE : block[CTA_TIMINGS];
    bool is_inside = at >= CTA_DATA && at + EDID_DESCRIPTOR_SIZE <= EDID_CHECKSUM;
    return is_inside && !ddc_all_equal(block + at, EDID_DESCRIPTOR_SIZE, 0) ? at : 0;
}

size_t ddc_displayid_end(const uint8_t *block)
{
    size_t end = (size_t)DISPLAYID_DATA + block[DISPLAYID_LENGTH];
    return block[0] == EXTENSION_DISPLAYID && end < EDID_CHECKSUM ? end : 0;
}

size_t ddc_displayid_next(const uint8_t *block, size_t at)
{
    size_t end = ddc_displayid_end(block);
    at = at ? at + DISPLAYID_PAYLOAD + block[at + 2] : DISPLAYID_DATA;
    return at + DISPLAYID_PAYLOAD <= end && at + DISPLAYID_PAYLOAD + block[at + 2] <= end ? at : 0;
}

void ddc_set_extension_checksums(uint8_t *block)
{
    size_t end = ddc_displayid_end(block);
    if (end)
        block[end] = (uint8_t)-ddc_sum(block + 1, end - 1);
    ddc_set_checksum(block);
}

/* The next extension of any kind. */
static size_t next_block(const uint8_t *data, size_t size, size_t block)
{
    size_t end = min_size(size, ddc_declared_size(data, size));
    for (block += BLOCK; block + BLOCK <= end; block += BLOCK) {
        if (ddc_sum(data + block, BLOCK) == 0)
            return block;
    }
    return 0;
}

size_t ddc_next_extension(const uint8_t *data, size_t size, uint8_t tag, size_t block)
{
    do
        block = next_block(data, size, block);
    while (block && data[block] != tag);
    return block;
}

/* Moves to the next data block of this one DisplayID extension. Zeros are padding. */
static bool next_parent(const uint8_t *data, struct ddc_place *place)
{
    const uint8_t *block = data + place->block;
    size_t at = ddc_displayid_next(block, place->parent % BLOCK);
    bool is_found = at && (block[at] || block[at + DISPLAYID_PAYLOAD_SIZE]);
    place->parent = is_found ? place->block + at : 0;
    place->at = 0;
    return is_found;
}

size_t ddc_next_displayid_data(const uint8_t *data, size_t size, struct ddc_place *place)
{
    while (!place->block || !next_parent(data, place)) {
        place->block = ddc_next_extension(data, size, EXTENSION_DISPLAYID, place->block);
        if (!place->block)
            return 0;
    }
    return place->parent;
}

static size_t parent_end(const uint8_t *data, const struct ddc_place *place)
{
    return place->parent + ddc_displayid_size(data + place->parent);
}

/* The next CTA data block of the same CTA extension or DisplayID data block. */
static size_t next_cta_sibling(const uint8_t *data, const struct ddc_place *place)
{
    if (!place->parent) {
        size_t at = place->block ? ddc_cta_next(data + place->block, place->at % BLOCK) : 0;
        return at ? place->block + at : 0;
    }
    size_t end = parent_end(data, place);
    size_t at =
        place->at ? place->at + ddc_cta_size(data + place->at) : place->parent + DISPLAYID_PAYLOAD;
    bool is_whole = at < end && at + ddc_cta_size(data + at) <= end;
    return data[place->parent] == DISPLAYID_CTA && is_whole ? at : 0;
}

size_t ddc_next_cta_data(const uint8_t *data, size_t size, struct ddc_place *place)
{
    while (!(place->at = next_cta_sibling(data, place))) {
        if (place->block && next_parent(data, place))
            continue;
        place->block = next_block(data, size, place->block);
        if (!place->block)
            return 0;
    }
    return place->at;
}

/* The next timing of the same data block. In type VII, three bits of the revision add to its size.
 */
static size_t next_timing_sibling(const uint8_t *data, const struct ddc_place *place)
{
    const uint8_t *parent = data + place->parent;
    if (!place->parent || (parent[0] != DISPLAYID_1_TIMINGS && parent[0] != DISPLAYID_2_TIMINGS))
        return 0;
    size_t extra = parent[0] == DISPLAYID_2_TIMINGS ? parent[DISPLAYID_REVISION] >> 4 & 7U : 0;
    size_t at =
        place->at ? place->at + DISPLAYID_TIMING_SIZE + extra : place->parent + DISPLAYID_PAYLOAD;
    return at + DISPLAYID_TIMING_SIZE + extra <= parent_end(data, place) ? at : 0;
}

size_t ddc_next_displayid_timing(const uint8_t *data, size_t size, struct ddc_place *place)
{
    while (!(place->at = next_timing_sibling(data, place))) {
        if (!ddc_next_displayid_data(data, size, place))
            return 0;
    }
    return place->at;
}
