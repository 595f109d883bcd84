/* SPDX-License-Identifier: MIT */
#include "image/edit/editable.h"

#include "base/util.h"

#include <stdlib.h>
#include <string.h>

enum ddcprog_status ddc_require_valid_base(struct ddcprog_image *image)
{
    if (image->size >= BLOCK && ddc_base_is_valid(image->data))
        return DDCPROG_OK;
    struct ddc_detail fault;
    ddc_detail_clear(&fault);
    ddc_first_fault(image->data, image->size, &fault);
    return FAIL(&image->error, BAD_INPUT, USAGE,
                "only a valid base block can be stamped or edited, since a new checksum would hide "
                "its damage: %s\n%s",
                fault.message, fault.hint);
}

enum ddcprog_status ddc_require_valid_extensions(struct ddcprog_image *image, uint8_t tag)
{
    size_t end = min_size(image->size, ddc_declared_size(image->data, image->size));
    for (size_t at = BLOCK; at + BLOCK <= end; at += BLOCK) {
        if (image->data[at] == tag && ddc_sum(image->data + at, BLOCK) != 0)
            return FAIL(&image->error, BAD_INPUT, USAGE,
                        "block %zu has a bad checksum, and editing it would hide its damage\n"
                        "repair it first, or drop that block",
                        at / BLOCK);
    }
    return DDCPROG_OK;
}

bool ddc_has_unreadable_block(const struct ddcprog_image *image)
{
    size_t declared = ddc_declared_size(image->data, image->size);
    for (size_t at = BLOCK; at < declared; at += BLOCK) {
        if (at + BLOCK > image->size || ddc_sum(image->data + at, BLOCK) != 0)
            return true;
    }
    return false;
}

enum ddcprog_status ddc_begin_edit(struct ddcprog_image *image)
{
    image->findings.count = 0;
    return ddc_require_valid_base(image);
}

enum ddcprog_status ddc_edit(struct ddcprog_image *image,
                             enum ddcprog_status (*change)(struct ddcprog_image *, const void *),
                             const void *value)
{
    enum ddcprog_status status = ddc_begin_edit(image);
    if (status)
        return status;
    size_t size = image->size;
    uint8_t *before = malloc(size);
    if (!before)
        return FAIL_NO_MEMORY(&image->error);
    memcpy(before, image->data, size);
    status = change(image, value);
    if (status) {
        memcpy(image->data, before, size);
        image->size = size;
        image->findings.count = 0;
    }
    free(before);
    return status;
}

enum ddcprog_status ddc_refuse_unread(struct ddcprog_image *image)
{
    return FAIL(&image->error, REFUSED, UNSUPPORTED,
                "only %zu of the EDID's %zu bytes could be read, and this edit needs the rest\nuse "
                "an adapter that can reach the rest, such as a graphics card's port",
                image->size, ddc_declared_size(image->data, image->size));
}
