/* SPDX-License-Identifier: MIT */
/* Repairing and editing, over more damage than a test of the command could afford. */
#include "fixture.h"
#include "image/edid.h"

#include <stdio.h>

#define MODE "74.5 1280 1344 1472 1664 720 723 728 748 -hsync +vsync"

static struct ddcprog_image *make_unit(uint32_t serial)
{
    struct ddcprog_image *image = ddcprog_image_new();
    char text[16];
    snprintf(text, sizeof text, "SN%06u", serial);
    assert_int_equal(ddcprog_image_create(image, MODE, DDCPROG_CREATE_HDMI), DDCPROG_OK);
    assert_int_equal(ddcprog_image_stamp_serial(image, serial), DDCPROG_OK);
    assert_int_equal(ddcprog_image_stamp_text(image, text), DDCPROG_OK);
    assert_int_equal(ddcprog_image_stamp_date(image, 2020, serial % 52 + 1), DDCPROG_OK);
    return image;
}

static uint8_t *bytes_of(struct ddcprog_image *image)
{
    return (uint8_t *)ddcprog_image_data(image);
}

static bool is_own_byte(struct ddcprog_image *unit, size_t at)
{
    size_t text = ddc_find_descriptor(bytes_of(unit), TAG_SERIAL) + EDID_DESCRIPTOR_TEXT;
    return (at >= EDID_SERIAL && at < EDID_VERSION) || at % BLOCK == EDID_CHECKSUM ||
           (at >= text && at < text + DDCPROG_TEXT_MAX);
}

static bool repair(struct ddcprog_image *image, struct ddcprog_image **references, size_t count)
{
    struct ddcprog_mender *mender = ddcprog_mender_new(image);
    for (size_t i = 0; i < count; i++)
        ddcprog_mender_offer(mender, references[i], "reference");
    bool is_repaired = ddcprog_image_repair_like(image, mender, 0) == DDCPROG_OK;
    ddcprog_mender_free(mender);
    return is_repaired;
}

static void another_unit_repairs_any_bit_outside_the_serials_date_and_checksum(void **state)
{
    struct ddcprog_image *unit = make_unit(1042);
    struct ddcprog_image *sister = make_unit(1043);
    struct ddcprog_image *image = ddcprog_image_new();
    for (size_t bit = 0; bit < 8 * SEGMENT; bit++) {
        ddcprog_image_copy(image, unit);
        bytes_of(image)[bit / 8] ^= 1U << bit % 8;
        assert_int_equal(repair(image, &sister, 1), !is_own_byte(unit, bit / 8));
        if (!is_own_byte(unit, bit / 8))
            assert_memory_equal(bytes_of(image), bytes_of(unit), SEGMENT);
    }
    ddcprog_image_free(unit);
    ddcprog_image_free(sister);
    ddcprog_image_free(image);
}

/* Among so many revisions of a model, one nearly always agrees with any checksum. */
static void many_revisions_of_a_model_prove_no_wrong_result(void **state)
{
    struct ddcprog_image *unit = make_unit(1042);
    struct ddcprog_image *image = ddcprog_image_new();
    struct ddcprog_image *references[200];
    uint32_t seed = 1;
    for (uint32_t i = 0; i < COUNT_OF(references); i++) {
        references[i] = make_unit(i);
        fill_random(bytes_of(references[i]) + 0x19, i ? 1 + i % 6 : 0, &seed);
        ddc_set_checksum(bytes_of(references[i]));
    }
    for (size_t at = 0; at < BLOCK; at++) {
        ddcprog_image_copy(image, unit);
        bytes_of(image)[at] ^= 1 + next_random(&seed) % 255;
        if (repair(image, references, COUNT_OF(references)))
            assert_memory_equal(bytes_of(image), bytes_of(unit), SEGMENT);
    }
    for (size_t i = 0; i < COUNT_OF(references); i++)
        ddcprog_image_free(references[i]);
    ddcprog_image_free(unit);
    ddcprog_image_free(image);
}

static void put_displayid(struct ddcprog_image *image, uint8_t serial, uint8_t model_byte)
{
    uint8_t *block = memset(bytes_of(image) + BLOCK, 0, BLOCK);
    memcpy(block, (const uint8_t[]){0x70, 0x12, 25, 0, 0, 0x12, 0, 22, model_byte}, 9);
    block[8 + 18] = serial;
    block[30] = (uint8_t)-ddc_sum(block + 1, 29);
    ddc_set_checksum(block);
}

/* Every DisplayID block has the same checksum at its end, which therefore proves nothing. */
static void displayid_keeps_its_serial_and_is_proved_by_its_own_checksum(void **state)
{
    struct ddcprog_image *unit = make_unit(1);
    struct ddcprog_image *sister = make_unit(2);
    struct ddcprog_image *image = ddcprog_image_new();
    put_displayid(unit, 1, 0x80);
    for (uint8_t other = 0; other < 2; other++) {
        put_displayid(sister, 2, 0x80 + other);
        ddcprog_image_copy(image, unit);
        bytes_of(image)[BLOCK + 12] = 7;
        assert_int_equal(repair(image, &sister, 1), !other);
        assert_int_equal(memcmp(bytes_of(image), bytes_of(unit), SEGMENT) == 0, !other);
    }
    ddcprog_image_free(unit);
    ddcprog_image_free(sister);
    ddcprog_image_free(image);
}

static void noise_behind_a_header_gets_no_new_checksum(void **state)
{
    struct ddcprog_image *image = ddcprog_image_new();
    uint8_t data[SEGMENT];
    unsigned accepted = 0;
    for (uint32_t seed = 0; seed < 5000; seed++) {
        make_edid(data, sizeof data, seed);
        fill_random(data + EDID_REVISION, 1, &(uint32_t){~seed});
        data[EDID_CHECKSUM] = (uint8_t)(1 - ddc_sum(data, EDID_CHECKSUM));
        ddcprog_image_set(image, data, sizeof data);
        accepted += !ddcprog_image_repair(image, DDCPROG_REPAIR_FIX_CHECKSUM |
                                                     DDCPROG_REPAIR_DROP_BAD_EXTENSIONS);
    }
    assert_in_range(accepted, 0, 5);
    ddcprog_image_free(image);
}

static void a_vote_gives_the_unit_or_nothing(void **state)
{
    struct ddcprog_image *unit = make_unit(1042);
    struct ddcprog_image *image = ddcprog_image_new();
    uint32_t seed = 1;
    unsigned settled = 0;
    for (unsigned round = 0; round < 400; round++) {
        char log[4096] = "";
        size_t reads;
        for (unsigned read = 0; read < 2 + round % 4; read++) {
            size_t wrong =
                EDID_HEADER_SIZE + next_random(&seed) % (EDID_EXTENSIONS - EDID_HEADER_SIZE);
            unsigned error = 1U << next_random(&seed) % 8;
            ddc_append(log, sizeof log, "EDID:\n");
            for (size_t at = 0; at < SEGMENT; at++)
                ddc_append(log, sizeof log, "%02x%s",
                           bytes_of(unit)[at] ^ (at == wrong ? error : 0),
                           at % 16 == 15 ? "\n" : "");
        }
        if (ddcprog_image_vote(image, log, strlen(log), &reads) || ddcprog_image_check(image))
            continue;
        assert_memory_equal(bytes_of(image), bytes_of(unit), SEGMENT);
        settled++;
    }
    assert_in_range(settled, 380, 400);
    ddcprog_image_free(unit);
    ddcprog_image_free(image);
}

static enum ddcprog_status edit(struct ddcprog_image *image, uint32_t choice)
{
    switch (choice % 7) {
    case 0:
        return ddcprog_image_edit_name(image, "Name");
    case 1:
        return ddcprog_image_edit_screen_size(image, 310, 174);
    case 2:
        return ddcprog_image_edit_mode(image, MODE);
    case 3:
        return ddcprog_image_edit_physical_address(image, 0x2000);
    case 4:
        return ddcprog_image_fit(image, BLOCK * (choice / 7 % 4));
    default:
        return ddcprog_image_edit_audio(image, choice % 7 == 5);
    }
}

static void an_edit_of_any_layout_leaves_it_valid_or_unchanged(void **state)
{
    static const uint8_t tags[] = {0x02, 0x02, 0x70, 0xf0};
    struct ddcprog_image *image = ddcprog_image_new();
    uint8_t data[4 * BLOCK];
    for (uint32_t round = 0, seed = 1; round < 7000; round++) {
        make_edid(data, sizeof data, round);
        for (size_t at = BLOCK; at < sizeof data; at += BLOCK) {
            data[at] = tags[next_random(&seed) % COUNT_OF(tags)];
            ddc_set_checksum(data + at);
        }
        ddcprog_image_set(image, data, sizeof data);
        if (ddcprog_image_check(image))
            continue;
        if (edit(image, round))
            assert_memory_equal(bytes_of(image), data, sizeof data);
        assert_int_equal(ddcprog_image_check(image), DDCPROG_OK);
    }
    ddcprog_image_free(image);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(another_unit_repairs_any_bit_outside_the_serials_date_and_checksum),
        cmocka_unit_test(many_revisions_of_a_model_prove_no_wrong_result),
        cmocka_unit_test(displayid_keeps_its_serial_and_is_proved_by_its_own_checksum),
        cmocka_unit_test(noise_behind_a_header_gets_no_new_checksum),
        cmocka_unit_test(a_vote_gives_the_unit_or_nothing),
        cmocka_unit_test(an_edit_of_any_layout_leaves_it_valid_or_unchanged),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
