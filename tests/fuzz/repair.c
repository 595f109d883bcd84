/* SPDX-License-Identifier: MIT */
/* Any modeline, log, unit and reference is survived, and a proof never changes the unit's serial.
 */
#include "fuzz.h"

#include <ddcprog.h>

#define BLOCK ((size_t)DDCPROG_BLOCK_SIZE)

/* Nothing gets far without a header, a version and checksums, and those are slow to find. */
static void make_valid(uint8_t *data, size_t size)
{
    static const uint8_t header[] = {0, 255, 255, 255, 255, 255, 255, 0};
    memcpy(data, header, sizeof header);
    data[18] = 1;
    for (uint8_t *block = data; block + BLOCK <= data + size; block += BLOCK) {
        block[BLOCK - 1] = 0;
        for (size_t at = 0; at < BLOCK - 1; at++)
            block[BLOCK - 1] = (uint8_t)(block[BLOCK - 1] - block[at]);
    }
}

static void repair(const uint8_t *own, const struct ddcprog_image *reference, size_t size)
{
    struct ddcprog_image *unit = ddcprog_image_new();
    ddcprog_image_set(unit, own, size);
    struct ddcprog_mender *mender = ddcprog_mender_new(unit);
    ddcprog_mender_offer(mender, reference, "reference");
    ddcprog_image_repair_like(unit, mender, 0);
    const uint8_t *repaired = ddcprog_image_data(unit);
    REQUIRE(repaired[BLOCK - 1] == own[BLOCK - 1] && memcmp(repaired + 16, own + 16, 2) == 0);
    REQUIRE(memcmp(repaired + 12, own + 12, 4) == 0 || memcmp(own + 8, own + 12, 4) == 0);
    ddcprog_image_repair_like(unit, mender, size % 8);
    ddcprog_mender_free(mender);
    ddcprog_image_free(unit);
}

static void edit(struct ddcprog_image *image, size_t size)
{
    bool was_valid = !ddcprog_image_check(image);
    ddcprog_image_edit_name(image, "Name");
    ddcprog_image_edit_screen_size(image, 310, 174);
    ddcprog_image_edit_physical_address(image, 0x2000);
    ddcprog_image_edit_mode(image, size % 2 ? "1920x1080@60" : "5120x1440@60");
    ddcprog_image_add_mode(image, "3840x2160@60");
    ddcprog_image_edit_audio(image, size % 2);
    ddcprog_image_edit_hdr(image, size % 2);
    ddcprog_image_edit_rgb_only(image);
    ddcprog_image_drop_block(image, size % 4);
    ddcprog_image_fit(image, size / 2);
    /* Blocks can become equal, or an HDMI Forum count can move to where it applies. */
    REQUIRE(!was_valid || !ddcprog_image_check(image) ||
            ddcprog_image_error(image)->cause != DDCPROG_CAUSE_BAD_CHECKSUM);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct ddcprog_image *image = ddcprog_image_new();
    uint8_t *copy = (uint8_t *)text_of(data, size);
    size_t reads;
    if (!ddcprog_image_create(image, (const char *)copy, size % 3))
        REQUIRE(!ddcprog_image_check(image) && ddcprog_image_edid(image)->width);
    ddcprog_image_vote(image, data, size, &reads);
    if (size >= BLOCK && size <= DDCPROG_MAX_SIZE) {
        make_valid(copy, size);
        ddcprog_image_set(image, copy, size);
        copy[data[0] * size / 256] ^= data[1];
        copy[data[2] * size / 256] ^= data[3];
        repair(copy, image, size);
        repair(data, image, size);
        edit(image, size);
    }
    free(copy);
    ddcprog_image_free(image);
    return 0;
}
