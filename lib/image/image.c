/* SPDX-License-Identifier: MIT */
/* The image handle, and what concerns an image as a whole. */
#include "image/image.h"

#include "base/util.h"

#include <stdlib.h>
#include <string.h>

/* The largest page in the table of parts: as much as one power loss can corrupt. */
#define LARGEST_PAGE 16

struct ddcprog_image *ddcprog_image_new(void)
{
    struct ddcprog_image *image = calloc(1, sizeof *image);
    if (image)
        ddc_detail_clear(&image->error);
    return image;
}

void ddcprog_image_free(struct ddcprog_image *image)
{
    free(image);
}

const struct ddcprog_detail *ddcprog_image_error(const struct ddcprog_image *image)
{
    return &image->error.view;
}

const uint8_t *ddcprog_image_data(const struct ddcprog_image *image)
{
    return image->data;
}

size_t ddcprog_image_size(const struct ddcprog_image *image)
{
    return image->size;
}

enum ddcprog_status ddcprog_image_set(struct ddcprog_image *image, const void *data, size_t size)
{
    if (size > DDCPROG_MAX_SIZE)
        return FAIL(
            &image->error, BAD_INPUT, BAD_FORM,
            "%zu bytes is more than the longest EDID, %d\ncheck that this is the right file", size,
            DDCPROG_MAX_SIZE);
    if (size)
        memmove(image->data, data, size);
    image->size = size;
    image->is_cut_off = false;
    image->findings.count = 0;
    return DDCPROG_OK;
}

void ddcprog_image_copy(struct ddcprog_image *to, const struct ddcprog_image *from)
{
    bool is_cut_off = from->is_cut_off;
    ddcprog_image_set(to, from->data, from->size);
    to->is_cut_off = is_cut_off;
}

bool ddcprog_image_equal(const struct ddcprog_image *one, const struct ddcprog_image *other)
{
    return one->size == other->size && memcmp(one->data, other->data, one->size) == 0;
}

bool ddcprog_image_is_cut_off(const struct ddcprog_image *image)
{
    return image->is_cut_off && image->size < ddc_declared_size(image->data, image->size);
}

void ddcprog_image_set_cut_off(struct ddcprog_image *image, bool is_cut_off)
{
    image->is_cut_off = is_cut_off;
}

const struct ddcprog_edid *ddcprog_image_edid(struct ddcprog_image *image)
{
    ddc_decode_edid(image->data, image->size, &image->edid);
    return &image->edid;
}

size_t ddcprog_image_trim(struct ddcprog_image *image)
{
    size_t declared = ddc_declared_size(image->data, image->size);
    if (ddc_classify(image->data, image->size) != DDCPROG_CONTENTS_EDID || image->size <= declared)
        return 0;
    for (size_t at = declared; at < image->size; at += BLOCK) {
        const uint8_t *tail = image->data + at;
        size_t size = min_size(BLOCK, image->size - at);
        bool is_padding = ddc_is_blank(tail, size) || ddc_all_equal(tail, size, 0);
        bool is_repeat = memcmp(tail, image->data + at % declared, size) == 0 ||
                         (size == BLOCK && ddc_repeated_block(image->data, at / BLOCK) >= 0);
        if (!is_padding && !is_repeat)
            return 0;
    }
    size_t dropped = image->size - declared;
    image->size = declared;
    return dropped;
}

bool ddcprog_image_is_between(const struct ddcprog_image *image, const struct ddcprog_image *before,
                              const struct ddcprog_image *after)
{
    size_t size = min_size(image->size, before->size);
    size_t corrupted_page = SIZE_MAX;
    for (size_t at = 0; at < size; at++) {
        uint8_t value = image->data[at];
        if (value == before->data[at] || (at < after->size && value == after->data[at]))
            continue;
        if (corrupted_page != SIZE_MAX && corrupted_page != at / LARGEST_PAGE)
            return false;
        corrupted_page = at / LARGEST_PAGE;
    }
    return size >= BLOCK;
}
