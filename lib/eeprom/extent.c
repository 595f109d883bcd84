/* SPDX-License-Identifier: MIT */
#include "eeprom/extent.h"

#include "base/util.h"
#include "eeprom/reading.h"
#include "eeprom/transfer.h"

#include <string.h>

/* On a memory module, a write to 0x30 protects it for ever. */
static bool is_clear_of_modules(const struct ddc_device *device)
{
    return device->about->kind != DDCPROG_BUS_PC_SMBUS && device->address == DDC_DEFAULT_ADDRESS;
}

static bool expects_segments(const struct ddc_device *device)
{
    return device->has_long_image || (ddc_is_named(device) && device->part->size > SEGMENT);
}

/* The segment pointer is used only for an EDID, or a named part, that needs it. */
static bool may_use_segments(const struct ddc_device *device, const struct ddcprog_image *image)
{
    enum ddcprog_contents contents = ddc_classify(image->data, image->size);
    if (!is_clear_of_modules(device) || contents == DDCPROG_CONTENTS_SPD)
        return false;
    bool count_is_credible =
        ddc_sums_with_header(image->data) || ddc_is_extension(image->data + BLOCK);
    bool declares_more = contents == DDCPROG_CONTENTS_EDID && count_is_credible &&
                         ddc_declared_size(image->data, image->size) > SEGMENT;
    return declares_more || expects_segments(device);
}

/* By its tag, which no SPD starts with. A CTA block's revision vouches for it even half written. */
static bool is_plainly_extension(const uint8_t *block)
{
    static const uint8_t tags[] = {0x02, 0x10, 0x40, 0x50, 0x60, 0x70, 0xf0};
    bool is_cta = block[0] == 0x02 && block[1] >= 1 && block[1] <= 3;
    return is_cta || (memchr(tags, block[0], sizeof tags) && ddc_is_extension(block));
}

/* Whether what came as block 0 may be a later segment, where someone has left the pointer. */
static bool may_be_latched(const struct ddc_device *device, const uint8_t *block)
{
    if (!is_clear_of_modules(device) || !ddc_may_probe(device) || device->part->size <= SEGMENT)
        return false;
    if (is_plainly_extension(block))
        return true;
    enum ddcprog_contents contents = ddc_classify(block, BLOCK);
    return contents != DDCPROG_CONTENTS_SPD &&
           (expects_segments(device) ||
            (contents != DDCPROG_CONTENTS_EDID && device->adapter.leads_to_monitor));
}

static enum ddcprog_status read_block(struct ddc_device *device, size_t at, uint8_t *block,
                                      const struct ddcprog_image *expected)
{
    const struct ddc_likely likely = {
        expected && at + BLOCK <= expected->size ? expected->data + at : NULL, NULL};
    enum ddcprog_status status = ddc_read_exact(device, at, block, BLOCK, likely);
    if (status || at || !may_be_latched(device, block))
        return status;
    uint8_t first[BLOCK];
    memcpy(first, block, BLOCK);
    device->account.path.segment_pointer = POINTER_MAY_BE_SET;
    return ddc_read_exact(device, at, block, BLOCK, (struct ddc_likely){first, NULL});
}

static bool ends(struct ddc_device *device, enum ddc_ending ending)
{
    device->account.ending = ending;
    return false;
}

enum ddc_ending ddc_blame_for_segment(const struct ddc_device *device, enum ddc_ending seen)
{
    if (device->bus.is_own_master)
        return seen;
    return ddc_is_named(device) ? ENDS_OUT_OF_REACH : ENDS_UNCLEAR;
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
        ends(device, ddc_blame_for_segment(device, ENDS_UNANSWERED));
}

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
    const struct ddc_path_account earlier = device->account.path;
    const struct ddc_path_account *path = &device->account.path;
    bool were_repeated = device->result.reads_repeated;
    *status = read_block(device, image->size, image->data + image->size, expected);
    bool is_doubtful = *status || path->reads_vary || path->garbles;
    if (image->size != BLOCK || !is_doubtful || !ddc_refuses_upper_half(device, image->data))
        return true;
    device->account.path = earlier;
    device->result.reads_repeated = were_repeated;
    *status = DDCPROG_OK;
    return false;
}

/* A blank block that begins a segment is no more to be believed than the repeat after it. */
static bool ends_at_repeat(struct ddc_device *device, struct ddcprog_image *image)
{
    size_t segment = image->size - image->size % SEGMENT;
    if (ddc_is_blank(image->data, BLOCK) && ddc_is_blank(image->data + segment, BLOCK))
        image->size = segment;
    return ends(device, ddc_blame_for_segment(device, ENDS_REPEATING));
}

/* Appends one block. Returns false where reading ends, or with `status` set on a failure. */
static bool read_next_block(struct ddc_device *device, struct ddcprog_image *image,
                            const struct ddcprog_image *expected, enum ddcprog_status *status)
{
    size_t at = image->size;
    if (at >= device->part->size)
        return ends(device, ENDS_BY_NAME);
    if (at >= SEGMENT && !may_use_segments(device, image))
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
        ends(device, ENDS_REPEATING);
        return DDCPROG_OK;
    }
    size_t declared = ddc_declared_size(image->data, image->size);
    status = ddc_read_up_to(device, image, declared, NULL);
    image->is_cut_off = image->size < declared && ddc_is_rest_unknown(&device->account);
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
        ends(device, ENDS_REPEATING);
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
        [ENDS_DEAF] = {"nothing beyond them takes a write",
                       LARGER_PART "; if the part is large enough, its WP pin protects that half"},
        [ENDS_FORBIDDEN] = {"the segment pointer at 0x30 is used only for an EDID or a named part "
                            "that long, at address 0x50, and never where a memory module may be",
                            "keep to the first 256 bytes, or name the part with -p"},
        [ENDS_OUT_OF_REACH] = {"the segment pointer does not get through this adapter",
                               OTHER_ADAPTER},
        [ENDS_UNCLEAR] =
            {"either the segment pointer does not get through this adapter, or the part has none",
             "to find out, " OTHER_ADAPTER},
    };
    enum ddc_ending ending = device->account.ending;
    bool is_unknown = ddc_is_rest_unknown(&device->account);
    ddc_describe(&device->error, is_unknown ? DDCPROG_CAUSE_UNSUPPORTED : DDCPROG_CAUSE_TOO_SMALL,
                 "%s %zu bytes, not the %zu needed: %s\n%s",
                 is_unknown ? "it was possible to reach" : "the part offers", size, needed,
                 endings[ending].reason, endings[ending].hint);
    device->error.view.offset = (int32_t)size;
    return ending == ENDS_OUT_OF_REACH ? DDCPROG_UNREACHABLE : otherwise;
}
