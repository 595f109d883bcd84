/* SPDX-License-Identifier: MIT */
#include "image/edit/splice.h"

#include "base/util.h"
#include "image/edid.h"

#include <string.h>

size_t ddc_cta_timings_end(const uint8_t *block)
{
    size_t end = max_size(block[CTA_TIMINGS], CTA_DATA);
    for (size_t at = 0; (at = ddc_cta_next_timing(block, at));)
        end = at + EDID_DESCRIPTOR_SIZE;
    return end;
}

size_t ddc_data_blocks_end(const uint8_t *block)
{
    size_t end = block[0] == EXTENSION_CTA ? CTA_DATA : DISPLAYID_DATA;
    for (size_t at = 0; (at = ddc_cta_next(block, at));)
        end = at + ddc_cta_size(block + at);
    for (size_t at = 0; (at = ddc_displayid_next(block, at)) && !ddc_all_equal(block + at, 3, 0);)
        end = at + ddc_displayid_size(block + at);
    return end;
}

size_t ddc_extension_room(const uint8_t *block)
{
    bool is_cta = block[0] == EXTENSION_CTA;
    size_t section_checksum = ddc_displayid_end(block);
    size_t used = is_cta ? ddc_cta_timings_end(block) : ddc_data_blocks_end(block);
    for (size_t at = used; at < EDID_CHECKSUM; at++) {
        if (block[at] && at != section_checksum)
            used = at + 1;
    }
    /* An offset of 0 says that a CTA block is empty, whatever follows. */
    bool is_broken = is_cta ? block[CTA_TIMINGS] < CTA_DATA && used > CTA_DATA : !section_checksum;
    size_t end = is_cta ? EDID_CHECKSUM : EDID_CHECKSUM - 1;
    return is_broken || used > end ? 0 : end - used;
}

static void replace_bytes(uint8_t *block, size_t at, size_t removed, const uint8_t *bytes,
                          size_t size)
{
    size_t kept = EDID_CHECKSUM - at - max_size(removed, size);
    memmove(block + at + size, block + at + removed, kept);
    memset(block + at + size + kept, 0, EDID_CHECKSUM - at - size - kept);
    if (size)
        memcpy(block + at, bytes, size);
}

bool ddc_splice(uint8_t *data, const struct ddc_place *place, size_t removed, const uint8_t *bytes,
                size_t size)
{
    uint8_t *block = data + place->block;
    if (size > removed + ddc_extension_room(block))
        return false;
    if (block[0] == EXTENSION_CTA) {
        block[CTA_TIMINGS] = (uint8_t)(max_size(block[CTA_TIMINGS], CTA_DATA) + size - removed);
    } else {
        /* A section may end in padding, so its length only ever needs to grow. */
        size_t length = ddc_data_blocks_end(block) - DISPLAYID_DATA + size - removed;
        block[ddc_displayid_end(block)] = 0;
        block[DISPLAYID_LENGTH] = (uint8_t)max_size(block[DISPLAYID_LENGTH], length);
    }
    if (place->parent) {
        uint8_t *payload_size = data + place->parent + DISPLAYID_PAYLOAD_SIZE;
        *payload_size = (uint8_t)(*payload_size + size - removed);
    }
    replace_bytes(block, place->at - place->block, removed, bytes, size);
    ddc_set_extension_checksums(block);
    return true;
}

bool ddc_append_cta_timing(uint8_t *block, const uint8_t *descriptor)
{
    if (ddc_extension_room(block) < EDID_DESCRIPTOR_SIZE)
        return false;
    block[CTA_TIMINGS] = (uint8_t)max_size(block[CTA_TIMINGS], CTA_DATA);
    /* Timings go before other descriptors. */
    size_t at = block[CTA_TIMINGS];
    while (at < ddc_cta_timings_end(block) && ddc_descriptor_tag(block + at) == TAG_TIMING)
        at += EDID_DESCRIPTOR_SIZE;
    replace_bytes(block, at, 0, descriptor, EDID_DESCRIPTOR_SIZE);
    ddc_set_checksum(block);
    return true;
}

void ddc_remove_cta_timing(uint8_t *block, size_t at)
{
    replace_bytes(block, at, EDID_DESCRIPTOR_SIZE, NULL, 0);
    ddc_set_checksum(block);
}
