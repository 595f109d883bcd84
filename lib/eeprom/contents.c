/* SPDX-License-Identifier: MIT */
#include "eeprom/contents.h"

#include "base/util.h"
#include "eeprom/blocks.h"

/* Block 1 can raise the count, so it is read before the rest. */
enum ddcprog_status ddc_read_declared(struct ddc_device *device, struct ddcprog_image *image)
{
    size_t had = image->size;
    enum ddcprog_status status =
        ddc_read_up_to(device, image, min_size(ddc_declared_size(image->data, had), SEGMENT), NULL);
    if (status || image->size < SEGMENT)
        return status;
    if (had == BLOCK && !ddc_is_named(device) && ddc_repeated_block(image->data, 1) == 0) {
        image->size = BLOCK;
        device->observed.ending = ENDS_REPEATING;
        return DDCPROG_OK;
    }
    size_t declared = ddc_declared_size(image->data, image->size);
    status = ddc_read_up_to(device, image, declared, NULL);
    image->is_cut_off = image->size < declared && ddc_is_rest_unknown(&device->observed);
    return status;
}

enum ddcprog_status ddc_read_whole(struct ddc_device *device, struct ddcprog_image *image)
{
    enum ddcprog_status status =
        ddc_read_up_to(device, image, ddc_is_named(device) ? device->part->size : SEGMENT, NULL);
    if (status || ddc_is_named(device) || image->size < SEGMENT)
        return status;
    /* Equal halves are taken for a mirror; only a write could tell. */
    if (ddc_is_blank(image->data, SEGMENT) || ddc_repeated_block(image->data, 1) == 0) {
        image->size = BLOCK;
        device->observed.ending = ENDS_REPEATING;
        return DDCPROG_OK;
    }
    return ddc_read_up_to(device, image, ddc_declared_size(image->data, image->size), NULL);
}

enum ddcprog_status ddc_read_contents(struct ddc_device *device, struct ddcprog_image *image)
{
    enum ddcprog_status status = ddc_read_up_to(device, image, BLOCK, NULL);
    if (status)
        return status;
    if (ddc_classify(image->data, image->size) == DDCPROG_CONTENTS_EDID)
        return ddc_read_declared(device, image);
    return ddc_read_whole(device, image);
}
