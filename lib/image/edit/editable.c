/* SPDX-License-Identifier: MIT */
#include "image/edit/editable.h"

#include "base/util.h"

enum ddcprog_status ddc_require_sound_base(struct ddcprog_image *image)
{
    if (image->size >= BLOCK && ddc_base_is_sound(image->data))
        return DDCPROG_OK;
    struct ddc_detail fault;
    ddc_detail_clear(&fault);
    ddc_first_fault(image->data, image->size, &fault);
    return FAIL(&image->error, BAD_INPUT, USAGE,
                "only a sound base block can be stamped or edited, since a new checksum would hide "
                "its damage: %s\n%s",
                fault.message, fault.hint);
}

uint8_t *ddc_next_extension(struct ddcprog_image *image, uint8_t tag, const uint8_t *block)
{
    size_t end = min_size(image->size, ddc_declared_size(image->data, image->size));
    for (size_t at = BLOCK + (block ? (size_t)(block - image->data) : 0); at + BLOCK <= end;
         at += BLOCK) {
        if (image->data[at] == tag)
            return image->data + at;
    }
    return NULL;
}

enum ddcprog_status ddc_require_sound_blocks(struct ddcprog_image *image, uint8_t tag)
{
    enum ddcprog_status status = ddc_require_sound_base(image);
    for (uint8_t *block = NULL; !status && (block = ddc_next_extension(image, tag, block));) {
        if (ddc_sum(block, BLOCK) != 0)
            status = FAIL(&image->error, BAD_INPUT, USAGE,
                          "block %zu has a bad checksum, and editing it would hide its damage\n"
                          "mend it first with 'ddcprog repair'",
                          (size_t)(block - image->data) / BLOCK);
    }
    return status;
}
