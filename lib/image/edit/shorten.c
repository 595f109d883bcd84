/* SPDX-License-Identifier: MIT */
#include "image/edit/shorten.h"

#include "base/util.h"
#include "image/edit/editable.h"
#include "image/extension.h"

#include <string.h>

/* Block 1 can name blocks 2 to 127, and block 128 those after it. */
#define SECOND_MAP ((size_t)128)

static bool is_map(const struct ddcprog_image *image, size_t index)
{
    return (index == 1 || index == SECOND_MAP) && (index + 1) * BLOCK <= image->size &&
           image->data[index * BLOCK] == EXTENSION_MAP;
}

/* Moves the checksum along with the byte, so that a bad one stays bad. */
static void change_byte(uint8_t *block, size_t at, size_t value)
{
    block[EDID_CHECKSUM] = (uint8_t)(block[EDID_CHECKSUM] + block[at] - value);
    block[at] = (uint8_t)value;
}

static void clear_map(struct ddcprog_image *image, size_t index, size_t blocks)
{
    for (size_t at = blocks - index; is_map(image, index) && at < EDID_CHECKSUM; at++)
        change_byte(image->data + index * BLOCK, at, 0);
}

/* The first DisplayID section counts those that follow it. */
static void recount_displayid(struct ddcprog_image *image)
{
    uint8_t *first = ddc_next_extension(image, EXTENSION_DISPLAYID, NULL);
    uint8_t others = 0;
    for (uint8_t *block = first;
         block && (block = ddc_next_extension(image, EXTENSION_DISPLAYID, block));)
        others++;
    if (first && first[DISPLAYID_EXTENSIONS] > others && ddc_sum(first, BLOCK) == 0) {
        first[DISPLAYID_EXTENSIONS] = others;
        ddc_set_extension_checksums(first);
    }
}

enum ddcprog_status ddc_refuse_to_cut(struct ddcprog_image *image, const char *options)
{
    return FAIL(&image->error, REFUSED, UNSUPPORTED,
                "only %zu of the EDID's %zu bytes could be read, and the rest may be sound; it "
                "was not dropped\nread the whole EDID, with another adapter if need be, or add "
                "%s to drop the rest unseen",
                image->size, ddc_declared_size(image->data, image->size), options);
}

enum ddcprog_status ddc_shorten(struct ddcprog_image *image, size_t blocks)
{
    if (ddcprog_image_is_cut_off(image))
        return ddc_refuse_to_cut(image, "--force");
    if (is_map(image, blocks - 1))
        blocks--;
    image->size = min_size(image->size, blocks * BLOCK);
    clear_map(image, 1, blocks);
    clear_map(image, SECOND_MAP, blocks);
    if (ddc_has_hdmi_forum_count(image->data, image->size))
        change_byte(image->data + BLOCK, EDID_HDMI_FORUM_COUNT - BLOCK, blocks - 1);
    change_byte(image->data, EDID_EXTENSIONS, min_size(image->data[EDID_EXTENSIONS], blocks - 1));
    recount_displayid(image);
    return DDCPROG_OK;
}

enum ddcprog_status ddcprog_image_fit(struct ddcprog_image *image, size_t size)
{
    enum ddcprog_status status = ddc_require_sound_base(image);
    if (status)
        return status;
    if (size < BLOCK)
        return FAIL(&image->error, BAD_INPUT, USAGE,
                    "no EDID fits %zu bytes\ngive the size of the part: 128 or more", size);
    size_t declared = ddc_declared_size(image->data, image->size);
    if (declared <= size) {
        image->size = image->size > size ? declared : image->size;
        return DDCPROG_OK;
    }
    /* One extension needs no map, so it can have the map's place. */
    if (size / BLOCK == 2 && is_map(image, 1) && image->size >= 3 * BLOCK &&
        !ddcprog_image_is_cut_off(image))
        memcpy(image->data + BLOCK, image->data + 2 * BLOCK, BLOCK);
    return ddc_shorten(image, size / BLOCK);
}
