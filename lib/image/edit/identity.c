/* SPDX-License-Identifier: MIT */
/* Changes who the monitor says it is. */
#include "base/util.h"
#include "image/edit/descriptor.h"
#include "image/edit/editable.h"

enum ddcprog_status ddcprog_image_edit_maker(struct ddcprog_image *image, const char *maker)
{
    enum ddcprog_status status = ddc_require_sound_base(image);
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
    return DDCPROG_OK;
}

enum ddcprog_status ddcprog_image_edit_product(struct ddcprog_image *image, uint16_t product)
{
    enum ddcprog_status status = ddc_require_sound_base(image);
    if (status)
        return status;
    image->data[EDID_PRODUCT] = (uint8_t)product;
    image->data[EDID_PRODUCT + 1] = (uint8_t)(product >> 8);
    ddc_set_checksum(image->data);
    return DDCPROG_OK;
}

enum ddcprog_status ddcprog_image_edit_name(struct ddcprog_image *image, const char *name)
{
    enum ddcprog_status status = ddc_require_sound_base(image);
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
