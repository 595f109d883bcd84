/* SPDX-License-Identifier: MIT */
#include "image/extension.h"

#include "base/util.h"
#include "image/edid.h"

#include <string.h>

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

size_t ddc_cta_find_hdmi(const uint8_t *block)
{
    for (size_t at = 0; (at = ddc_cta_next(block, at));) {
        if (ddc_cta_tag(block + at) == CTA_VENDOR && ddc_cta_size(block + at) >= 6 &&
            memcmp(block + at + 1, "\x03\x0c\x00", 3) == 0)
            return at;
    }
    return 0;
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
