/* SPDX-License-Identifier: MIT */
#include "image/summary.h"

#include "image/edid.h"
#include "image/modes.h"

static void decode_text(const uint8_t *block, int tag, char *text)
{
    size_t at = ddc_find_descriptor(block, tag);
    if (!at)
        return;
    const uint8_t *stored = block + at + EDID_DESCRIPTOR_TEXT;
    for (size_t i = 0; i < DDCPROG_TEXT_MAX && stored[i] != '\n' && stored[i]; i++)
        text[i] = (char)stored[i];
}

static void decode_preferred_mode(const uint8_t *data, size_t size, struct ddcprog_edid *edid)
{
    struct ddc_timing timing;
    if (!ddc_preferred_timing(data, size, &timing))
        return;
    edid->interlaced = timing.is_interlaced;
    edid->width = timing.across.active;
    edid->height = ddc_timing_height(&timing);
    edid->refresh_millihertz = ddc_timing_millihertz(&timing);
}

void ddc_decode_edid(const uint8_t *data, size_t size, struct ddcprog_edid *edid)
{
    *edid = (struct ddcprog_edid){.contents = ddc_classify(data, size),
                                  .declared_size = ddc_declared_size(data, size)};
    if (size < BLOCK)
        return;
    unsigned letters = (unsigned)data[EDID_MAKER] << 8 | data[EDID_MAKER + 1];
    for (unsigned i = 0; i < 3; i++)
        edid->maker[i] = (char)('@' + (letters >> (10 - 5 * i) & 0x1f));
    edid->product = (uint16_t)ddc_get_word(data + EDID_PRODUCT);
    for (unsigned i = 0; i < 4; i++)
        edid->serial |= (uint32_t)data[EDID_SERIAL + i] << 8 * i;
    edid->is_model_year = data[EDID_WEEK] == 0xff;
    edid->week = edid->is_model_year ? 0 : data[EDID_WEEK];
    edid->year = EDID_FIRST_YEAR + (unsigned)data[EDID_YEAR];
    edid->version = data[EDID_VERSION];
    edid->revision = data[EDID_REVISION];
    decode_text(data, TAG_NAME, edid->name);
    decode_text(data, TAG_SERIAL, edid->serial_text);
    decode_preferred_mode(data, size, edid);
}
