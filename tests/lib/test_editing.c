/* SPDX-License-Identifier: MIT */
/* Every edit, on EDIDs whose extensions are laid out at random. */
#include "fixture.h"
#include "image/edid.h"
#include "image/extension.h"

#define MOST_BLOCKS 5
#define EDITS 13
#define PICK(array, seed) ((array)[next_random(seed) % COUNT_OF(array)])

/* Data blocks of the kinds that edits look for, with any length and contents. */
static size_t put_cta_data(uint8_t *bytes, size_t size, uint32_t *seed)
{
    static const uint8_t starts[][4] = {{0x20},
                                        {0x40, 0x61},
                                        {0x80},
                                        {0x60, 0x03, 0x0c, 0x00},
                                        {0x60, 0xd8, 0x5d, 0xc4},
                                        {0xe0, 0x00},
                                        {0xe0, 0x05},
                                        {0xe0, 0x06},
                                        {0xe0, 0x0d},
                                        {0xe0, 0x0e, 0x61},
                                        {0xe0, 0x79}};
    static const uint8_t lengths[] = {0, 1, 2, 3, 3, 4, 5, 6, 7, 7, 9, 12, 30, 31};
    size_t at = 0;
    for (size_t length; at + (length = PICK(lengths, seed)) < size; at += length + 1) {
        const uint8_t *start = PICK(starts, seed);
        fill_random(bytes + at, length + 1, seed);
        memcpy(bytes + at, start, min_size(length + 1, start[0] == 0x20 ? 1 : 4));
        bytes[at] |= (uint8_t)length;
    }
    return at;
}

static void make_cta(uint8_t *block, uint32_t *seed)
{
    size_t end = CTA_DATA + put_cta_data(block + CTA_DATA, next_random(seed) % 124, seed);
    block[0] = EXTENSION_CTA;
    block[CTA_REVISION] = next_random(seed) % 8 ? 3 : 1;
    block[CTA_TIMINGS] = (uint8_t)(next_random(seed) % 8 ? end : next_random(seed) % 160);
    fill_random(block + end, next_random(seed) % (BLOCK - end) / 18 * 18, seed);
}

static void make_displayid(uint8_t *block, uint32_t *seed)
{
    static const uint8_t tags[] = {0x00, 0x01, 0x03, 0x03, 0x0f, 0x20, 0x22, 0x26, 0x81};
    size_t at = DISPLAYID_DATA;
    for (size_t length;
         at + 3 + (length = (size_t)(next_random(seed) % 5) * 10) < 126 && next_random(seed) % 4;
         at += 3 + length) {
        block[at] = PICK(tags, seed);
        fill_random(block + at + 3, length, seed);
        if (block[at] == DISPLAYID_CTA)
            put_cta_data(block + at + 3, length, seed);
        block[at + DISPLAYID_PAYLOAD_SIZE] = (uint8_t)length;
    }
    block[0] = EXTENSION_DISPLAYID;
    block[DISPLAYID_VERSION] = next_random(seed) % 2 ? 0x12 : 0x20;
    block[DISPLAYID_LENGTH] =
        (uint8_t)(next_random(seed) % 4 ? at - DISPLAYID_DATA : next_random(seed) % 130);
}

static void make_random_edid(struct ddcprog_image *image, uint32_t *seed)
{
    uint8_t data[MOST_BLOCKS * BLOCK] = {0};
    size_t blocks = 1 + next_random(seed) % MOST_BLOCKS;
    assert_int_equal(ddcprog_image_create(image, "1280x720@60", 0), DDCPROG_OK);
    memcpy(data, ddcprog_image_data(image), BLOCK);
    fill_random(data + EDID_SERIAL, 4, seed);
    if (next_random(seed) % 2)
        fill_random(data + EDID_DESCRIPTORS + (size_t)(next_random(seed) % 4) * 18, 18, seed);
    data[EDID_REVISION] = (uint8_t)(2 + next_random(seed) % 3);
    data[EDID_EXTENSIONS] = (uint8_t)(blocks - 1);
    ddc_set_checksum(data);
    for (uint8_t *block = data + BLOCK; block < data + blocks * BLOCK; block += BLOCK) {
        if (block == data + BLOCK && next_random(seed) % 4 == 0)
            block[0] = EXTENSION_MAP;
        else
            (next_random(seed) % 2 ? make_cta : make_displayid)(block, seed);
        ddc_set_extension_checksums(block);
    }
    ddcprog_image_set(image, data, blocks * BLOCK);
}

static enum ddcprog_status edit(struct ddcprog_image *image, uint32_t choice, uint32_t seed)
{
    static const char *const modes[] = {"1920x1080@60", "1920x1080i@50", "2560x1440@144",
                                        "3840x2160@60", "3840x2160@120", "5120x1440@60"};
    switch (choice) {
    case 0:
    case 1:
        return ddcprog_image_edit_mode(image, PICK(modes, &seed));
    case 2:
    case 3:
        return ddcprog_image_add_mode(image, PICK(modes, &seed));
    case 4:
        return ddcprog_image_edit_audio(image, next_random(&seed) % 2);
    case 5:
        return ddcprog_image_edit_audio_formats(image, "ac3,truehd");
    case 6:
        return ddcprog_image_edit_hdr(image, next_random(&seed) % 2);
    case 7:
        return ddcprog_image_edit_rgb_only(image);
    case 8:
        return ddcprog_image_edit_input(image, false);
    case 9:
        return ddcprog_image_edit_screen_size(image, 310, 174);
    case 10:
        return ddcprog_image_edit_physical_address(image, 0x2000);
    case 11:
        return ddcprog_image_fit(image, BLOCK * (next_random(&seed) % 4));
    default:
        return ddcprog_image_drop_block(image, next_random(&seed) % 4);
    }
}

static void assert_whole(struct ddcprog_image *image)
{
    size_t size = ddcprog_image_size(image);
    assert_int_equal(ddcprog_image_edid(image)->declared_size, size);
    for (size_t at = 0; at < size; at += BLOCK)
        assert_int_equal(ddc_sum(ddcprog_image_data(image) + at, BLOCK), 0);
}

static void an_edit_keeps_the_identity_and_checksums_or_changes_nothing(void **state)
{
    struct ddcprog_image *image = ddcprog_image_new();
    struct ddcprog_image *before = ddcprog_image_new();
    unsigned successes[EDITS] = {0};
    for (uint32_t round = 0, seed = 1; round < 13000; round++) {
        make_random_edid(before, &seed);
        ddcprog_image_copy(image, before);
        if (edit(image, round % EDITS, seed)) {
            assert_true(ddcprog_image_equal(image, before));
            continue;
        }
        successes[round % EDITS]++;
        assert_whole(image);
        assert_memory_equal(ddcprog_image_data(image), ddcprog_image_data(before), EDID_VERSION);
    }
    for (size_t i = 0; i < EDITS; i++)
        assert_in_range(successes[i], 100, 1000);
    ddcprog_image_free(image);
    ddcprog_image_free(before);
}

/* A job that was cut short is finished by running the same command again. */
static void an_edit_that_is_repeated_changes_nothing_more(void **state)
{
    struct ddcprog_image *image = ddcprog_image_new();
    struct ddcprog_image *once = ddcprog_image_new();
    for (uint32_t round = 0, seed = 2; round < 12000; round++) {
        uint32_t choice = round % (EDITS - 1); /* all but dropping a block */
        make_random_edid(once, &seed);
        if (edit(once, choice, seed))
            continue;
        ddcprog_image_copy(image, once);
        if (edit(image, choice, seed) || !ddcprog_image_equal(image, once))
            fail_msg("round %u, edit %u", round, choice);
    }
    ddcprog_image_free(image);
    ddcprog_image_free(once);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_edit_keeps_the_identity_and_checksums_or_changes_nothing),
        cmocka_unit_test(an_edit_that_is_repeated_changes_nothing_more),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
