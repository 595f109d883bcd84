/* SPDX-License-Identifier: MIT */
/* Capturing the stream from a part in any state. */
#include "fixture.h"

static void advance(struct fixture *f, unsigned clocks)
{
    while (clocks--) {
        fixture_set(f, DDCPROG_PIN_VCLK, true, US(5));
        fixture_set(f, DDCPROG_PIN_VCLK, false, US(5));
    }
}

static void expect_capture(struct fixture *f, unsigned pins, enum ddcprog_ddc1_start start)
{
    fixture_attach(f, NULL, pins);
    assert_int_equal(ddcprog_read_ddc1(f->socket, f->image), DDCPROG_OK);
    assert_int_equal(ddcprog_socket_result(f->socket)->ddc1_start, start);
    if (start != DDCPROG_DDC1_ASSUMED)
        assert_memory_equal(ddcprog_image_data(f->image), f->board.chip.memory, 128);
    assert_int_equal(f->board.chip.mode, MODE_TRANSMIT_ONLY);
    assert_int_equal(f->board.chip.violations, 0);
    fixture_free(f);
}

static void every_position_with_every_ninth_bit(void **state)
{
    static const char *const habits[] = {"ninth=high", "ninth=low", "ninth=varies"};
    for (size_t habit = 0; habit < COUNT_OF(habits); habit++) {
        for (unsigned clocks = 0; clocks < CHIP_SYNC_CLOCKS + CHIP_STREAM_BITS; clocks++) {
            struct fixture f;
            fixture_init(&f, "24LCS21", habits[habit]);
            make_edid(f.board.chip.memory, 128, clocks);
            advance(&f, clocks);
            expect_capture(&f, DDC1_PINS, DDCPROG_DDC1_FOUND);
        }
    }
}

static void a_part_in_transition_comes_back(void **state)
{
    for (unsigned clocks = 0; clocks < 256; clocks++) {
        struct fixture f;
        fixture_init(&f, "24LCS21A", clocks % 2 ? "resync=yes" : "resync=no");
        make_edid(f.board.chip.memory, 128, clocks);
        fixture_set(&f, DDCPROG_PIN_SCL, false, US(5));
        fixture_set(&f, DDCPROG_PIN_SCL, true, US(5));
        advance(&f, clocks / 2);
        expect_capture(&f, DDC1_PINS, DDCPROG_DDC1_FOUND);
    }
}

static void without_an_edid_only_a_power_cycle_gives_the_start(void **state)
{
    for (uint32_t round = 0, seed = 1; round < 40; round++) {
        struct fixture f;
        fixture_init(&f, "ST24LC21", "");
        fill_random(f.board.chip.memory, 128, &seed);
        advance(&f, next_random(&seed) % CHIP_STREAM_BITS);
        if (round % 2)
            expect_capture(&f, DDC1_PINS, DDCPROG_DDC1_ASSUMED);
        else
            expect_capture(&f, DDC1_PINS | DDCPROG_PIN_BIT(DDCPROG_PIN_POWER),
                           DDCPROG_DDC1_POWER_UP);
    }
}

static void noise_is_never_handed_over_as_good(void **state)
{
    unsigned refused = 0;
    for (uint32_t seed = 0; seed < 200; seed++) {
        struct fixture f;
        fixture_init(&f, "24LCS21A", "noise=8");
        f.board.random = seed * 7919;
        make_edid(f.board.chip.memory, 128, seed);
        fixture_attach(&f, NULL, DDC1_PINS);
        if (ddcprog_read_ddc1(f.socket, f.image) == DDCPROG_OK)
            assert_memory_equal(ddcprog_image_data(f.image), f.board.chip.memory, 128);
        else
            refused++;
        fixture_free(&f);
    }
    assert_in_range(refused, 1, 199);
}

static void a_blank_part_is_silent(void **state)
{
    struct fixture f;
    fixture_init(&f, "24LCS21A", "");
    fixture_attach(&f, NULL, DDC1_PINS);
    assert_int_equal(ddcprog_read_ddc1(f.socket, f.image), DDCPROG_UNREACHABLE);
    assert_int_equal(ddcprog_socket_error(f.socket)->cause, DDCPROG_CAUSE_SILENT);
    fixture_free(&f);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_position_with_every_ninth_bit),
        cmocka_unit_test(a_part_in_transition_comes_back),
        cmocka_unit_test(without_an_edid_only_a_power_cycle_gives_the_start),
        cmocka_unit_test(noise_is_never_handed_over_as_good),
        cmocka_unit_test(a_blank_part_is_silent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
