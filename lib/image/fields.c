/* SPDX-License-Identifier: MIT */
/* Names the field that a byte belongs to. */
#include "image/image.h"

static const struct {
    size_t end;
    const char *name;
} base_fields[] = {
    {EDID_MAKER, "header"},
    {EDID_PRODUCT, "maker"},
    {EDID_SERIAL, "product code"},
    {EDID_WEEK, "serial number"},
    {EDID_YEAR, "week"},
    {EDID_VERSION, "year"},
    {0x14, "version"},
    {0x19, "display parameters"},
    {0x23, "chromaticity"},
    {0x26, "established timings"},
    {EDID_DESCRIPTORS, "standard timings"},
    {EDID_EXTENSIONS, NULL},
    {EDID_CHECKSUM, "extension count"},
    {BLOCK, "checksum"},
};

static const char *descriptor_name(const uint8_t *block, size_t offset)
{
    size_t start = offset - (offset - EDID_DESCRIPTORS) % EDID_DESCRIPTOR_SIZE;
    switch (ddc_descriptor_tag(block + start)) {
    case TAG_TIMING:
        return start == EDID_DESCRIPTORS ? "preferred timing" : "detailed timing";
    case TAG_NAME:
        return "monitor name";
    case TAG_SERIAL:
        return "serial text";
    case TAG_RANGE:
        return "range limits";
    case TAG_TEXT:
        return "free text";
    default:
        return "descriptor";
    }
}

const char *ddcprog_image_field(const struct ddcprog_image *image, size_t offset)
{
    if (offset >= BLOCK)
        return offset % BLOCK == EDID_CHECKSUM ? "extension checksum" : "extension block";
    size_t i = 0;
    while (offset >= base_fields[i].end)
        i++;
    if (base_fields[i].name)
        return base_fields[i].name;
    return image->size >= BLOCK ? descriptor_name(image->data, offset) : "descriptor";
}
