/* SPDX-License-Identifier: MIT */
#include "image/edit/shorten.h"

#include "image/edit/blocks.h"
#include "image/edit/editable.h"
#include "image/edit/losses.h"

#include <string.h>

enum ddcprog_status ddc_shorten(struct ddcprog_image *image, size_t blocks)
{
    if (ddcprog_image_is_cut_off(image))
        return FAIL(&image->error, REFUSED, UNSUPPORTED,
                    "only %zu of the EDID's %zu bytes could be read, and the rest may be valid; it "
                    "was not dropped\nread the whole EDID, with another adapter if need be",
                    image->size, ddc_declared_size(image->data, image->size));
    ddc_keep_blocks(image, blocks);
    return DDCPROG_OK;
}

static enum ddcprog_status fit(struct ddcprog_image *image, const void *value)
{
    size_t size = *(const size_t *)value;
    if (size < BLOCK)
        return FAIL(&image->error, BAD_INPUT, USAGE,
                    "no EDID fits %zu bytes\ngive the size of the part: 128 or more", size);
    size_t declared = ddc_declared_size(image->data, image->size);
    if (declared <= size) {
        image->size = image->size > size ? declared : image->size;
        return DDCPROG_OK;
    }
    struct ddc_offer before;
    ddc_list_offer(image, &before);
    /* One extension needs no map, so it can have the map's place. */
    if (size / BLOCK == 2 && ddc_is_block_map(image, 1) && image->size >= 3 * BLOCK)
        memcpy(image->data + BLOCK, image->data + 2 * BLOCK, BLOCK);
    enum ddcprog_status status = ddc_shorten(image, size / BLOCK);
    return status ? status : ddc_report_losses(image, &before);
}

enum ddcprog_status ddcprog_image_fit(struct ddcprog_image *image, size_t size)
{
    return ddc_edit(image, fit, &size);
}

static enum ddcprog_status drop_block(struct ddcprog_image *image, const void *value)
{
    size_t index = *(const size_t *)value;
    size_t last = ddc_declared_size(image->data, image->size) / BLOCK - 1;
    if (index == 0 || index > last)
        return FAIL(
            &image->error, BAD_INPUT, USAGE,
            "block %zu is no extension of this EDID, which has %zu\nextensions count from 1, "
            "after the base block",
            index, last);
    struct ddc_offer before;
    ddc_list_offer(image, &before);
    /* The last one can go even from an image that lacks it, or that has bytes after it. */
    enum ddcprog_status status = index == last && image->size != (last + 1) * BLOCK
                                     ? ddc_shorten(image, last)
                                     : ddc_remove_extension(image, index);
    return status ? status : ddc_report_losses(image, &before);
}

enum ddcprog_status ddcprog_image_drop_block(struct ddcprog_image *image, size_t block)
{
    return ddc_edit(image, drop_block, &block);
}
