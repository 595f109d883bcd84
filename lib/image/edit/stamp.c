/* SPDX-License-Identifier: MIT */
/* Puts a unit's identity into a base block. */
#include "image/edit/descriptor.h"
#include "image/edit/editable.h"

enum ddcprog_status ddcprog_image_stamp_serial(struct ddcprog_image *image, uint32_t serial)
{
    enum ddcprog_status status = ddc_require_sound_base(image);
    if (status)
        return status;
    for (unsigned i = 0; i < 4; i++)
        image->data[EDID_SERIAL + i] = (uint8_t)(serial >> 8 * i);
    ddc_set_checksum(image->data);
    return DDCPROG_OK;
}

enum ddcprog_status ddcprog_image_stamp_text(struct ddcprog_image *image, const char *serial_text)
{
    enum ddcprog_status status = ddc_require_sound_base(image);
    if (!status)
        status = ddc_check_text(serial_text, "serial text", &image->error);
    if (status)
        return status;
    size_t slot = ddc_find_descriptor(image->data, TAG_SERIAL);
    slot = slot ? slot : ddc_free_descriptor(image->data);
    if (!slot)
        return FAIL(&image->error, BAD_INPUT, USAGE,
                    "the EDID has no serial descriptor and no free slot for one\n"
                    "use the numeric serial, or free a descriptor in an EDID editor");
    ddc_put_text(image->data + slot, TAG_SERIAL, serial_text);
    ddc_set_checksum(image->data);
    return DDCPROG_OK;
}

enum ddcprog_status ddcprog_image_stamp_date(struct ddcprog_image *image, unsigned year,
                                             unsigned week)
{
    enum ddcprog_status status = ddc_require_sound_base(image);
    if (status)
        return status;
    /* EDID 1.4 adds week 54, and reserves the years before 2006. */
    bool modern = image->data[EDID_REVISION] >= 4;
    unsigned first_year = modern ? 2006 : EDID_FIRST_YEAR;
    unsigned last_year = EDID_FIRST_YEAR + 0xff;
    unsigned last_week = modern ? 54 : 53;
    if (year < first_year || year > last_year || week > last_week)
        return FAIL(
            &image->error, BAD_INPUT, USAGE,
            "week %u of %u is out of range\nEDID 1.%u holds the years %u to %u and weeks up to %u",
            week, year, image->data[EDID_REVISION], first_year, last_year, last_week);
    image->data[EDID_WEEK] = (uint8_t)week;
    image->data[EDID_YEAR] = (uint8_t)(year - EDID_FIRST_YEAR);
    ddc_set_checksum(image->data);
    return DDCPROG_OK;
}
