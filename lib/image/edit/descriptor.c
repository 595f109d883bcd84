/* SPDX-License-Identifier: MIT */
#include "image/edit/descriptor.h"

#include "image/edid.h"

#include <string.h>

bool ddc_descriptor_is_free(const uint8_t *descriptor)
{
    return ddc_descriptor_tag(descriptor) == TAG_DUMMY ||
           ddc_all_equal(descriptor, EDID_DESCRIPTOR_SIZE, 0);
}

size_t ddc_free_descriptor(const uint8_t *block)
{
    for (size_t at = EDID_DESCRIPTORS + EDID_DESCRIPTOR_SIZE; at < EDID_EXTENSIONS;
         at += EDID_DESCRIPTOR_SIZE) {
        if (ddc_descriptor_is_free(block + at))
            return at;
    }
    return 0;
}

void ddc_clear_descriptor(uint8_t *descriptor, int tag)
{
    memset(descriptor, 0, EDID_DESCRIPTOR_SIZE);
    descriptor[3] = (uint8_t)tag;
}

enum ddcprog_status ddc_check_text(const char *text, const char *field, struct ddc_detail *error)
{
    size_t length = strlen(text);
    for (size_t i = 0; i < length; i++) {
        if (!ddc_is_printable((uint8_t)text[i]))
            return FAIL(error, BAD_INPUT, USAGE,
                        "the %s '%s' is not printable ASCII\nan EDID holds no other characters",
                        field, text);
    }
    if (length == 0 || length > DDCPROG_TEXT_MAX)
        return FAIL(error, BAD_INPUT, USAGE,
                    "the %s '%s' has %zu characters\nan EDID holds 1 to %d", field, text, length,
                    DDCPROG_TEXT_MAX);
    if (text[length - 1] == ' ')
        return FAIL(error, BAD_INPUT, USAGE,
                    "the %s '%s' ends in a space\nremove it: EDID checkers reject that", field,
                    text);
    return DDCPROG_OK;
}

void ddc_put_text(uint8_t *descriptor, int tag, const char *text)
{
    ddc_clear_descriptor(descriptor, tag);
    size_t length = strlen(text);
    for (size_t i = 0; i < DDCPROG_TEXT_MAX; i++) {
        uint8_t filler = i == length ? '\n' : ' ';
        descriptor[EDID_DESCRIPTOR_TEXT + i] = i < length ? (uint8_t)text[i] : filler;
    }
}
