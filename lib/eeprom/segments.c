/* SPDX-License-Identifier: MIT */
#include "eeprom/segments.h"

#include <string.h>

/* On a memory module, a write to 0x30 write-protects it for ever. */
static bool is_clear_of_modules(const struct ddc_device *device)
{
    return device->about->kind != DDCPROG_BUS_PC_SMBUS && device->address == DDC_DEFAULT_ADDRESS;
}

static bool expects_segments(const struct ddc_device *device)
{
    return device->has_long_image || (ddc_is_named(device) && device->part->size > SEGMENT);
}

bool ddc_may_use_segments(const struct ddc_device *device, const struct ddcprog_image *image)
{
    enum ddcprog_contents contents = ddc_classify(image->data, image->size);
    if (!is_clear_of_modules(device) || contents == DDCPROG_CONTENTS_SPD)
        return false;
    bool count_is_credible =
        ddc_sums_with_header(image->data) || ddc_is_extension(image->data + BLOCK);
    bool declares_more = contents == DDCPROG_CONTENTS_EDID && count_is_credible &&
                         ddc_declared_size(image->data, image->size) > SEGMENT;
    return declares_more || expects_segments(device);
}

/* By its tag, which no SPD starts with. A CTA block is known by its revision, even half written. */
static bool is_plainly_extension(const uint8_t *block)
{
    static const uint8_t tags[] = {0x02, 0x10, 0x40, 0x50, 0x60, 0x70, 0xf0};
    bool is_cta = block[0] == 0x02 && block[1] >= 1 && block[1] <= 3;
    return is_cta || (memchr(tags, block[0], sizeof tags) && ddc_is_extension(block));
}

bool ddc_may_be_later_segment(const struct ddc_device *device, const uint8_t *block)
{
    if (!is_clear_of_modules(device) || !ddc_may_probe(device) || device->part->size <= SEGMENT)
        return false;
    if (is_plainly_extension(block))
        return true;
    enum ddcprog_contents contents = ddc_classify(block, BLOCK);
    return contents != DDCPROG_CONTENTS_SPD &&
           (expects_segments(device) ||
            (contents != DDCPROG_CONTENTS_EDID && device->adapter.leads_to_monitor));
}

enum ddc_ending ddc_segment_ending(const struct ddc_device *device, enum ddc_ending seen)
{
    if (device->bus.is_own_master)
        return seen;
    return ddc_is_named(device) ? ENDS_OUT_OF_REACH : ENDS_UNCLEAR;
}
