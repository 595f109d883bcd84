/* SPDX-License-Identifier: MIT */
/* Puts a unit's identity into a base block. */
#include "image/image.h"

#include <string.h>

static enum ddcprog_status check_template(struct ddcprog_image *image)
{
    if (image->size >= BLOCK && ddc_base_is_sound(image->data))
        return DDCPROG_OK;
    return FAIL(
        &image->error, BAD_INPUT, USAGE,
        "only a sound base block can be stamped, since a new checksum would hide its damage\n"
        "'ddcprog info' shows the fault");
}

enum ddcprog_status ddcprog_image_stamp_serial(struct ddcprog_image *image, uint32_t serial)
{
    enum ddcprog_status status = check_template(image);
    if (status)
        return status;
    for (unsigned i = 0; i < 4; i++)
        image->data[EDID_SERIAL + i] = (uint8_t)(serial >> 8 * i);
    ddc_set_checksum(image->data);
    return DDCPROG_OK;
}

static enum ddcprog_status check_text(const char *text, struct ddc_detail *error)
{
    size_t length = strlen(text);
    for (size_t i = 0; i < length; i++) {
        if ((uint8_t)text[i] < 0x20 || (uint8_t)text[i] > 0x7e)
            return FAIL(
                error, BAD_INPUT, USAGE,
                "the serial text '%s' is not printable ASCII\nan EDID holds no other characters",
                text);
    }
    if (length == 0 || length > DDCPROG_TEXT_MAX)
        return FAIL(error, BAD_INPUT, USAGE,
                    "the serial text '%s' has %zu characters\nan EDID holds 1 to %d", text, length,
                    DDCPROG_TEXT_MAX);
    if (text[length - 1] == ' ')
        return FAIL(error, BAD_INPUT, USAGE,
                    "the serial text '%s' ends in a space\nremove it: EDID checkers reject that",
                    text);
    return DDCPROG_OK;
}

static size_t find_serial_slot(const uint8_t *block)
{
    size_t slot = ddc_find_descriptor(block, TAG_SERIAL);
    /* The first slot belongs to the preferred timing. */
    for (size_t at = EDID_DESCRIPTORS + EDID_DESCRIPTOR_SIZE; !slot && at < EDID_EXTENSIONS;
         at += EDID_DESCRIPTOR_SIZE) {
        if (ddc_descriptor_tag(block + at) == TAG_DUMMY ||
            ddc_all_equal(block + at, EDID_DESCRIPTOR_SIZE, 0))
            slot = at;
    }
    return slot;
}

enum ddcprog_status ddcprog_image_stamp_text(struct ddcprog_image *image, const char *serial_text)
{
    enum ddcprog_status status = check_template(image);
    if (!status)
        status = check_text(serial_text, &image->error);
    if (status)
        return status;
    size_t slot = find_serial_slot(image->data);
    if (!slot)
        return FAIL(&image->error, BAD_INPUT, USAGE,
                    "the EDID has no serial descriptor and no free slot for one\n"
                    "use the numeric serial, or free a descriptor in an EDID editor");
    uint8_t *descriptor = image->data + slot;
    memset(descriptor, 0, EDID_DESCRIPTOR_TEXT);
    descriptor[3] = TAG_SERIAL;
    size_t length = strlen(serial_text);
    for (size_t i = 0; i < DDCPROG_TEXT_MAX; i++) {
        uint8_t filler = i == length ? '\n' : ' ';
        descriptor[EDID_DESCRIPTOR_TEXT + i] = i < length ? (uint8_t)serial_text[i] : filler;
    }
    ddc_set_checksum(image->data);
    return DDCPROG_OK;
}

enum ddcprog_status ddcprog_image_stamp_date(struct ddcprog_image *image, unsigned year,
                                             unsigned week)
{
    enum ddcprog_status status = check_template(image);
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
