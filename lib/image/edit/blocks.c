/* SPDX-License-Identifier: MIT */
#include "image/edit/blocks.h"

#include "base/util.h"
#include "image/edit/editable.h"
#include "image/extension.h"

#include <string.h>

/* Block 1 can name blocks 2 to 127, and block 128 those after it. */
#define SECOND_MAP ((size_t)128)

bool ddc_is_block_map(const struct ddcprog_image *image, size_t index)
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

/* The first DisplayID section counts those that follow it. */
static void recount_displayid(struct ddcprog_image *image)
{
    uint8_t *first = NULL;
    uint8_t count = 0;
    for (size_t at = BLOCK; at + BLOCK <= image->size; at += BLOCK) {
        if (image->data[at] == EXTENSION_DISPLAYID && count++ == 0)
            first = image->data + at;
    }
    if (first && first[DISPLAYID_EXTENSIONS] != count - 1 && ddc_sum(first, BLOCK) == 0) {
        first[DISPLAYID_EXTENSIONS] = (uint8_t)(count - 1);
        ddc_set_extension_checksums(first);
    }
}

static void clear_map(struct ddcprog_image *image, size_t index, size_t blocks)
{
    for (size_t at = blocks - index; ddc_is_block_map(image, index) && at < EDID_CHECKSUM; at++)
        change_byte(image->data + index * BLOCK, at, 0);
}

void ddc_keep_blocks(struct ddcprog_image *image, size_t blocks)
{
    if (ddc_is_block_map(image, blocks - 1))
        blocks--;
    image->size = min_size(image->size, blocks * BLOCK);
    clear_map(image, 1, blocks);
    clear_map(image, SECOND_MAP, blocks);
    /* Beside the HDMI Forum's count, byte 7Eh says 1. */
    size_t in_base = blocks - 1;
    if (ddc_has_hdmi_forum_count(image->data, image->size)) {
        change_byte(image->data + BLOCK, EDID_HDMI_FORUM_COUNT - BLOCK, blocks - 1);
        in_base = min_size(in_base, image->data[EDID_EXTENSIONS]);
    }
    change_byte(image->data, EDID_EXTENSIONS, in_base);
    recount_displayid(image);
}

static void insert_block(struct ddcprog_image *image, size_t index, const uint8_t *block)
{
    uint8_t *at = image->data + index * BLOCK;
    memmove(at + BLOCK, at, image->size - index * BLOCK);
    memcpy(at, block, BLOCK);
    image->size += BLOCK;
}

static void remove_block(struct ddcprog_image *image, size_t index)
{
    uint8_t *at = image->data + index * BLOCK;
    image->size -= BLOCK;
    memmove(at, at + BLOCK, image->size - index * BLOCK);
}

/* EDID 1.3 lists two or more extensions in a block map, unless the HDMI Forum's count is there. */
static bool needs_map(const struct ddcprog_image *image, size_t extensions)
{
    return extensions > 1 && image->data[EDID_REVISION] < 4 &&
           !ddc_has_hdmi_forum_count(image->data, image->size);
}

/* After blocks have moved. `wants_map` is whether to make a block map if there is none. */
static void list_blocks(struct ddcprog_image *image, bool wants_map)
{
    const uint8_t empty_map[BLOCK] = {EXTENSION_MAP, [EDID_CHECKSUM] = 0x100 - EXTENSION_MAP};
    if (ddc_is_block_map(image, 1) && image->size <= 3 * BLOCK)
        remove_block(image, 1);
    else if (!ddc_is_block_map(image, 1) && wants_map)
        insert_block(image, 1, empty_map);
    size_t blocks = image->size / BLOCK;
    for (size_t i = 2; i < blocks && ddc_is_block_map(image, 1); i++)
        change_byte(image->data + BLOCK, i - 1, image->data[i * BLOCK]);
    ddc_keep_blocks(image, blocks);
}

static enum ddcprog_status require_whole(struct ddcprog_image *image)
{
    size_t declared = ddc_declared_size(image->data, image->size);
    if (ddcprog_image_is_cut_off(image))
        return ddc_refuse_unread(image);
    if (image->size != declared)
        return FAIL(&image->error, BAD_INPUT, USAGE,
                    "the EDID declares %zu bytes and has %zu, so no block can be added or moved\n"
                    "first fit it to %zu bytes, or start from a complete dump",
                    declared, image->size, min_size(declared, image->size) / BLOCK * BLOCK);
    if (declared > (SECOND_MAP - 2) * BLOCK)
        return FAIL(&image->error, BAD_INPUT, USAGE,
                    "the EDID has %zu blocks, and no room for more in its block map\nfirst fit it "
                    "to a smaller size",
                    declared / BLOCK);
    return DDCPROG_OK;
}

enum ddcprog_status ddc_add_extension(struct ddcprog_image *image, const uint8_t *block)
{
    enum ddcprog_status status = require_whole(image);
    if (status)
        return status;
    for (size_t at = BLOCK; at < image->size; at += BLOCK) {
        if (!ddc_is_extension(image->data + at))
            return FAIL(&image->error, BAD_INPUT, USAGE,
                        "block %zu is no extension or is damaged, so no block can be added\nfirst "
                        "drop it, or start from a complete dump",
                        at / BLOCK);
    }
    size_t first = ddc_is_block_map(image, 1) ? 2 : 1;
    insert_block(image, block[0] == EXTENSION_CTA ? first : image->size / BLOCK, block);
    list_blocks(image, needs_map(image, image->size / BLOCK - first));
    return DDCPROG_OK;
}

enum ddcprog_status ddc_remove_extension(struct ddcprog_image *image, size_t index)
{
    enum ddcprog_status status = require_whole(image);
    if (status)
        return status;
    size_t others = image->size / BLOCK - 2;
    if (ddc_is_block_map(image, index) && needs_map(image, others))
        return FAIL(&image->error, BAD_INPUT, USAGE,
                    "block 1 is the block map, which this EDID needs for its %zu other extensions\n"
                    "drop those instead; the map goes by itself once only one is left",
                    others);
    bool was_counted = ddc_has_hdmi_forum_count(image->data, image->size);
    remove_block(image, index);
    list_blocks(image, was_counted && needs_map(image, others));
    return DDCPROG_OK;
}
