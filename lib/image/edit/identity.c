/* SPDX-License-Identifier: MIT */
/* Changes the fields that identify a model and a unit. */
#include "base/util.h"
#include "image/edit/descriptor.h"
#include "image/edit/editable.h"
#include "image/extension.h"

#include <string.h>

/* Offsets in DisplayID's product identification. DisplayID 2 names the maker by its OUI instead. */
enum { DISPLAYID_MAKER = 3, DISPLAYID_PRODUCT = 6 };

static void put_in_displayid(struct ddcprog_image *image, uint8_t tag, size_t offset,
                             const void *bytes, size_t size)
{
    for (struct ddc_place place = {0}; ddc_next_displayid_data(image->data, image->size, &place);) {
        uint8_t *found = image->data + place.parent;
        if (found[0] != tag || offset + size > ddc_displayid_size(found))
            continue;
        memcpy(found + offset, bytes, size);
        ddc_set_extension_checksums(image->data + place.block);
    }
}

enum ddcprog_status ddcprog_image_edit_maker(struct ddcprog_image *image, const char *maker)
{
    enum ddcprog_status status = ddc_begin_edit(image);
    if (status)
        return status;
    unsigned letters = 0;
    size_t count = 0;
    for (; count < 3 && is_letter(maker[count]); count++)
        letters = letters << 5 | ((unsigned)maker[count] & 0x1f);
    if (count < 3 || maker[count])
        return FAIL(&image->error, BAD_INPUT, USAGE,
                    "'%s' is not a maker's code\ngive three letters, such as LEN", maker);
    image->data[EDID_MAKER] = (uint8_t)(letters >> 8);
    image->data[EDID_MAKER + 1] = (uint8_t)letters;
    ddc_set_checksum(image->data);
    put_in_displayid(image, DISPLAYID_1_PRODUCT, DISPLAYID_MAKER, ddcprog_image_edid(image)->maker,
                     3);
    return DDCPROG_OK;
}

enum ddcprog_status ddcprog_image_edit_product(struct ddcprog_image *image, uint16_t product)
{
    enum ddcprog_status status = ddc_begin_edit(image);
    if (status)
        return status;
    uint8_t *code = image->data + EDID_PRODUCT;
    ddc_put_word(code, product);
    ddc_set_checksum(image->data);
    put_in_displayid(image, DISPLAYID_1_PRODUCT, DISPLAYID_PRODUCT, code, 2);
    put_in_displayid(image, DISPLAYID_2_PRODUCT, DISPLAYID_PRODUCT, code, 2);
    return DDCPROG_OK;
}

enum ddcprog_status ddcprog_image_edit_name(struct ddcprog_image *image, const char *name)
{
    enum ddcprog_status status = ddc_begin_edit(image);
    if (!status)
        status = ddc_check_text(name, "name", &image->error);
    if (status)
        return status;
    size_t slot = ddc_find_descriptor(image->data, TAG_NAME);
    slot = slot ? slot : ddc_free_descriptor(image->data);
    if (!slot)
        return FAIL(&image->error, BAD_INPUT, USAGE,
                    "the EDID has no name descriptor and no free slot for one\n"
                    "leave the name out, or free a descriptor in an EDID editor");
    /* Some old monitors continue their name in further descriptors. */
    for (size_t at; (at = ddc_find_descriptor(image->data, TAG_NAME));)
        ddc_clear_descriptor(image->data + at, TAG_DUMMY);
    ddc_put_text(image->data + slot, TAG_NAME, name);
    ddc_set_checksum(image->data);
    return DDCPROG_OK;
}

enum ddcprog_status ddcprog_image_stamp_serial(struct ddcprog_image *image, uint32_t serial)
{
    enum ddcprog_status status = ddc_require_valid_base(image);
    if (status)
        return status;
    for (unsigned i = 0; i < 4; i++)
        image->data[EDID_SERIAL + i] = (uint8_t)(serial >> 8 * i);
    ddc_set_checksum(image->data);
    return DDCPROG_OK;
}

enum ddcprog_status ddcprog_image_stamp_text(struct ddcprog_image *image, const char *serial_text)
{
    enum ddcprog_status status = ddc_require_valid_base(image);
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
    enum ddcprog_status status = ddc_require_valid_base(image);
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
