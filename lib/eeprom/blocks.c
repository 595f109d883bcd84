/* SPDX-License-Identifier: MIT */
#include "eeprom/blocks.h"

#include "base/util.h"
#include "eeprom/reading.h"
#include "eeprom/segments.h"
#include "eeprom/transfer.h"

#include <string.h>

static enum ddcprog_status read_block(struct ddc_device *device, size_t at, uint8_t *block,
                                      const struct ddcprog_image *expected)
{
    const struct ddc_likely likely = {
        expected && at + BLOCK <= expected->size ? expected->data + at : NULL, NULL};
    enum ddcprog_status status = ddc_read_exact(device, at, block, BLOCK, likely);
    if (status || at || !ddc_may_be_later_segment(device, block))
        return status;
    uint8_t first[BLOCK];
    memcpy(first, block, BLOCK);
    device->observed.path.segment_pointer = POINTER_MAY_BE_SET;
    return ddc_read_exact(device, at, block, BLOCK, (struct ddc_likely){first, NULL});
}

static bool ends(struct ddc_device *device, enum ddc_ending ending)
{
    device->observed.ending = ending;
    return false;
}

/* A block has failed. That is an ending only if it fails again, while block 0 still answers. */
static void ask_again(struct ddc_device *device, size_t at, enum ddcprog_status *status)
{
    uint8_t value;
    int result = ddc_read_once(device, at, &value, 1);
    if (!result || ddc_read_once(device, 0, &value, 1) != 0)
        return;
    *status = DDCPROG_OK;
    bool is_nack = result == -ENXIO || result == -EREMOTEIO;
    if (result == -EOPNOTSUPP)
        ends(device, ENDS_OUT_OF_REACH);
    else if (at < SEGMENT || (is_nack && !ddc_is_named(device)))
        ends(device, ENDS_UNANSWERED);
    else
        ends(device, ddc_segment_ending(device, ENDS_UNANSWERED));
}

/* Whether a read at 80h gives the byte at `at`, after the byte before that was read. */
static bool follows_on(struct ddc_device *device, const uint8_t *base, size_t at)
{
    uint8_t value;
    return ddc_read_once(device, (at + BLOCK - 1) % BLOCK, &value, 1) == 0 &&
           ddc_read_once(device, BLOCK, &value, 1) == 0 && value == base[at];
}

bool ddc_refuses_upper_half(struct ddc_device *device, const uint8_t *base)
{
    size_t other = 0;
    while (other < BLOCK && base[other] == base[1])
        other++;
    return other < BLOCK && follows_on(device, base, 1) && follows_on(device, base, other);
}

/* Reads the next block. Returns false if it turns out to be no memory. */
static bool read_if_memory(struct ddc_device *device, struct ddcprog_image *image,
                           const struct ddcprog_image *expected, enum ddcprog_status *status)
{
    const struct ddc_path_observations earlier = device->observed.path;
    const struct ddc_path_observations *path = &device->observed.path;
    bool were_repeated = device->result.reads_repeated;
    *status = read_block(device, image->size, image->data + image->size, expected);
    bool is_doubtful = *status || path->reads_vary || path->garbles;
    if (image->size != BLOCK || !is_doubtful || !ddc_refuses_upper_half(device, image->data))
        return true;
    device->observed.path = earlier;
    device->result.reads_repeated = were_repeated;
    *status = DDCPROG_OK;
    return false;
}

/* If the repeat follows a blank block that begins its segment, that block is a repeat too. */
static bool ends_at_repeat(struct ddc_device *device, struct ddcprog_image *image)
{
    size_t segment = image->size - image->size % SEGMENT;
    if (ddc_is_blank(image->data, BLOCK) && ddc_is_blank(image->data + segment, BLOCK))
        image->size = segment;
    return ends(device, ddc_segment_ending(device, ENDS_REPEATING));
}

/* Appends one block. Returns false where reading ends, or with `status` set on a failure. */
static bool read_next_block(struct ddc_device *device, struct ddcprog_image *image,
                            const struct ddcprog_image *expected, enum ddcprog_status *status)
{
    size_t at = image->size;
    if (at >= device->part->size)
        return ends(device, ENDS_BY_NAME);
    if (at >= SEGMENT && !ddc_may_use_segments(device, image))
        return ends(device, ENDS_FORBIDDEN);
    if (!read_if_memory(device, image, expected, status))
        return ends(device, ENDS_UNANSWERED);
    if (*status) {
        if (at && device->error.view.cause != DDCPROG_CAUSE_READS_VARY)
            ask_again(device, at, status);
        return false;
    }
    /* A repeat in a later segment is all but certainly the pointer being ignored, or dropped. */
    if (at >= SEGMENT && ddc_repeated_block(image->data, at / BLOCK) >= 0)
        return ends_at_repeat(device, image);
    image->size += BLOCK;
    if (at == 0 ||
        (!ddc_is_blank(image->data + at, BLOCK) && ddc_repeated_block(image->data, at / BLOCK) < 0))
        device->result.part_size = max_size(device->result.part_size, image->size);
    return true;
}

/* Where NACKs are hidden, a part that leaves the socket turns the rest of an image into FFh. */
static enum ddcprog_status check_still_there(struct ddc_device *device,
                                             const struct ddcprog_image *image)
{
    size_t at = 0;
    while (at < image->size && image->data[at] == 0xff)
        at++;
    if (at == image->size || image->data[image->size - 1] != 0xff)
        return DDCPROG_OK;
    uint8_t value;
    enum ddcprog_status status =
        ddc_read_exact(device, at, &value, 1, (struct ddc_likely){image->data + at, NULL});
    return !status && value == 0xff ? ddc_bus_failure(device, -ENXIO) : status;
}

/* Likewise, one that makes contact late turns the start into FFh. */
static enum ddcprog_status check_was_there(struct ddc_device *device,
                                           const struct ddcprog_image *image)
{
    if (!ddc_is_blank(image->data, BLOCK) || ddc_is_blank(image->data, image->size))
        return DDCPROG_OK;
    uint8_t again[BLOCK];
    enum ddcprog_status status =
        ddc_read_exact(device, 0, again, BLOCK, (struct ddc_likely){image->data, NULL});
    return status || ddc_is_blank(again, BLOCK) ? status : ddc_bus_failure(device, -ENXIO);
}

enum ddcprog_status ddc_read_up_to(struct ddc_device *device, struct ddcprog_image *image,
                                   size_t size, const struct ddcprog_image *expected)
{
    enum ddcprog_status status = DDCPROG_OK;
    size_t had = image->size;
    while (image->size < size && read_next_block(device, image, expected, &status))
        ddc_progress(device, image->size, round_up(size, BLOCK));
    if (status || image->size <= had)
        return status;
    status = check_was_there(device, image);
    return status ? status : check_still_there(device, image);
}

#define LARGER_PART "use a larger part, or an EDID with fewer extension blocks"
#define OTHER_ADAPTER                                                                              \
    "use an adapter that can send the E-DDC segment pointer, such as a graphics card's port, or "  \
    "GPIO lines"

enum ddcprog_status ddc_explain_ending(struct ddc_device *device, size_t size, size_t needed,
                                       enum ddcprog_status otherwise)
{
    static const struct {
        const char *reason, *hint;
    } endings[] = {
        [ENDS_BY_NAME] = {"that is the size of the part named", LARGER_PART},
        [ENDS_UNANSWERED] = {"it does not answer beyond them", LARGER_PART},
        [ENDS_REPEATING] = {"what lies beyond only mirrors them", LARGER_PART},
        [ENDS_UNWRITABLE] = {"nothing beyond them stores a write", LARGER_PART
                             "; if the part is large enough, its WP pin write-protects that half"},
        [ENDS_FORBIDDEN] = {"the segment pointer at 0x30 is used only for an EDID or a named part "
                            "that long, at address 0x50, and never where a memory module may be",
                            "keep to the first 256 bytes, or give the part's name"},
        [ENDS_OUT_OF_REACH] = {"the segment pointer does not get through this adapter",
                               OTHER_ADAPTER},
        [ENDS_UNCLEAR] =
            {"either the segment pointer does not get through this adapter, or the part has none",
             "to find out, " OTHER_ADAPTER},
    };
    enum ddc_ending ending = device->observed.ending;
    bool is_unknown = ddc_is_rest_unknown(&device->observed);
    ddc_describe(&device->error, is_unknown ? DDCPROG_CAUSE_UNSUPPORTED : DDCPROG_CAUSE_TOO_SMALL,
                 "%s %zu bytes, not the %zu needed: %s\n%s",
                 is_unknown ? "it was possible to reach" : "the part offers", size, needed,
                 endings[ending].reason, endings[ending].hint);
    device->error.view.offset = (int32_t)size;
    return ending == ENDS_OUT_OF_REACH ? DDCPROG_UNREACHABLE : otherwise;
}
