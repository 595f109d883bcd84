/* SPDX-License-Identifier: MIT */
/* Capturing the stream from a part in any state. */
#include "fixture.h"

#include <errno.h>
#include <stdio.h>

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
    assert_true(f->board.chip.output);
    fixture_free(f);
}

static void an_edid_is_found_from_every_position_with_every_ninth_bit(void **state)
{
    static const char *const behaviour[] = {"ninth=high", "ninth=low", "ninth=varies"};
    for (size_t kind = 0; kind < COUNT_OF(behaviour); kind++) {
        for (unsigned clocks = 0; clocks < CHIP_SYNC_CLOCKS + CHIP_STREAM_BITS; clocks++) {
            struct fixture f;
            fixture_init(&f, "24LCS21", behaviour[kind]);
            make_edid(f.board.chip.memory, 128, clocks);
            advance(&f, clocks);
            expect_capture(&f, DDC1_PINS, DDCPROG_DDC1_FOUND);
        }
    }
}

static void a_part_in_its_transition_mode_is_clocked_back_to_ddc1(void **state)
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

static void sda_is_freed_however_few_bits_are_high(void **state)
{
    static const struct {
        const char *behaviour;
        uint8_t one_byte;
        unsigned power;
    } cases[] = {
        {"ninth=high", 0, 0},
        {"ninth=varies", 0, 0},
        {"ninth=low", 0x10, 0},
        {"ninth=low", 0, DDCPROG_PIN_BIT(DDCPROG_PIN_POWER)},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct fixture f;
        fixture_init(&f, "24LCS21", cases[i].behaviour);
        memset(f.board.chip.memory, 0, 128);
        f.board.chip.memory[5] = cases[i].one_byte;
        expect_capture(&f, DDC1_PINS | cases[i].power,
                       cases[i].power ? DDCPROG_DDC1_POWER_UP : DDCPROG_DDC1_ASSUMED);
    }
}

static void sda_that_nothing_can_free_is_reported(void **state)
{
    struct fixture f;
    fixture_init(&f, "24LCS21", "ninth=low");
    memset(f.board.chip.memory, 0, 128);
    fixture_attach(&f, NULL, DDC1_PINS | I2C_PINS);
    assert_int_equal(ddcprog_read_ddc1(f.socket, f.image), DDCPROG_UNREACHABLE);
    assert_int_equal(ddcprog_socket_error(f.socket)->cause, DDCPROG_CAUSE_STUCK_LINE);
    assert_non_null(strstr(ddcprog_socket_error(f.socket)->hint, "off and on"));
    assert_int_equal(f.board.chip.mode, MODE_TRANSMIT_ONLY);
    fixture_free(&f);
}

/* A valid EDID, one with a bad checksum, random bytes, and bytes whose ones all stand alone. */
static void fill_with_kind(uint8_t *memory, uint32_t seed)
{
    make_edid(memory, 128, seed);
    if (seed % 4 == 1)
        memory[40] ^= 0x10;
    else if (seed % 4 == 2)
        fill_random(memory, 128, &seed);
    else if (seed % 4 == 3)
        memset(memory, 0x54, 128);
}

/* Returns whether the read succeeded. The part is fresh from power-up, so its start is known. */
static bool is_read_right_or_refused(const char *options, uint32_t seed)
{
    struct fixture f;
    char all[64];
    snprintf(all, sizeof all, "%s,ninth=%s", options, seed / 4 % 2 ? "low" : "high");
    fixture_init(&f, "24LCS21", all);
    fill_with_kind(f.board.chip.memory, seed);
    fixture_attach(&f, NULL, DDC1_PINS | (seed / 8 % 2 ? DDCPROG_PIN_BIT(DDCPROG_PIN_POWER) : 0));
    bool is_read = ddcprog_read_ddc1(f.socket, f.image) == DDCPROG_OK;
    if (is_read)
        assert_memory_equal(ddcprog_image_data(f.image), f.board.chip.memory, 128);
    assert_int_equal(f.board.chip.violations, 0);
    fixture_free(&f);
    return is_read;
}

static void any_contents_are_read_where_sda_takes_up_to_30_us_to_rise(void **state)
{
    static const char *const rises[] = {"rise=1us",  "rise=2us",  "rise=7us",
                                        "rise=10us", "rise=19us", "rise=30us"};
    for (uint32_t seed = 0; seed < 16 * COUNT_OF(rises); seed++)
        assert_true(is_read_right_or_refused(rises[seed / 16], seed));
}

static void on_a_slower_sda_only_a_valid_edid_is_read_and_the_rest_is_refused(void **state)
{
    static const char *const rises[] = {"rise=40us", "rise=100us", "rise=270us"};
    for (uint32_t seed = 0; seed < 16 * COUNT_OF(rises); seed++)
        assert_int_equal(is_read_right_or_refused(rises[seed / 16], seed), seed % 4 == 0);
}

static void any_contents_are_read_where_the_supply_rises_slowly(void **state)
{
    static const char *const delays[] = {"power-up=5010us", "power-up=6ms", "power-up=15ms",
                                         "power-up=90ms"};
    for (uint32_t seed = 0; seed < 16 * COUNT_OF(delays); seed++)
        assert_true(is_read_right_or_refused(delays[seed / 16], seed));
}

static void a_repeated_capture_keeps_the_start_of_a_part_in_transition(void **state)
{
    for (uint32_t seed = 1; seed < 9; seed++) {
        struct fixture f;
        fixture_init(&f, "24LCS21A", seed % 2 ? "rise=5us,resync=yes" : "rise=5us");
        fill_random(f.board.chip.memory, 128, &(uint32_t){seed});
        f.board.chip.memory[127] = 0; /* which the silence before the stream cannot pass for */
        fixture_set(&f, DDCPROG_PIN_SCL, false, US(5));
        fixture_set(&f, DDCPROG_PIN_SCL, true, US(5));
        fixture_attach(&f, NULL, DDC1_PINS);
        assert_int_equal(ddcprog_read_ddc1(f.socket, f.image), DDCPROG_OK);
        assert_memory_equal(ddcprog_image_data(f.image), f.board.chip.memory, 128);
        fixture_free(&f);
    }
}

/* A port whose calls take `cost`, and whose read number `fails_at` fails. */
struct slow_port {
    struct fixture f;
    uint64_t cost, began;
    unsigned reads, fails_at, reports;
    size_t done, total;
};

static int slow_set(void *context, enum ddcprog_pin pin, bool high)
{
    struct slow_port *slow = context;
    fixture_set(&slow->f, pin, high, slow->cost);
    return 0;
}

static int slow_get(void *context, enum ddcprog_pin pin)
{
    struct slow_port *slow = context;
    bool level = ddc_board_get(&slow->f.board, pin, slow->f.now);
    slow->f.now += slow->cost;
    return ++slow->reads == slow->fails_at ? -EIO : level;
}

static uint64_t slow_now(void *context)
{
    return ((struct slow_port *)context)->f.now;
}

static void slow_wait(void *context, uint64_t duration)
{
    ((struct slow_port *)context)->f.now += duration;
}

static void slow_progress(void *context, enum ddcprog_phase phase, size_t done, size_t total)
{
    struct slow_port *slow = context;
    assert_int_equal(phase, DDCPROG_PHASE_READ);
    assert_in_range(done, slow->done + 1, total);
    slow->reports++;
    slow->done = done;
    slow->total = total;
}

static enum ddcprog_status read_slowly(struct slow_port *slow)
{
    const struct ddcprog_backend backend = {
        sizeof backend, slow, NULL, slow_set, slow_get, slow_now, slow_wait, DDC1_PINS, 0, 0};
    const struct ddcprog_socket_options options = {
        .struct_size = sizeof options, .progress = slow_progress, .context = slow};
    fixture_init(&slow->f, "24LCS21", "ninth=low");
    make_edid(slow->f.board.chip.memory, 128, 1);
    slow->began = slow->f.now;
    slow->f.socket = ddcprog_socket_new();
    slow->f.image = ddcprog_image_new();
    assert_int_equal(ddcprog_socket_attach(slow->f.socket, &backend, &options), DDCPROG_OK);
    enum ddcprog_status status = ddcprog_read_ddc1(slow->f.socket, slow->f.image);
    assert_true(slow->f.board.chip.output);
    assert_int_equal(slow->f.board.chip.violations, 0);
    fixture_free(&slow->f);
    return status;
}

static void a_slow_capture_reports_its_progress(void **state)
{
    struct slow_port slow = {.cost = MS(1)};
    assert_int_equal(read_slowly(&slow), DDCPROG_OK);
    assert_true(slow.reports > 20);
    assert_int_equal(slow.done, slow.total);
}

/* The time here is the model's, so this counts waits and calls, not the machine's speed. */
static void reading_sda_adds_nothing_to_the_period(void **state)
{
    struct slow_port slow = {.cost = 800};
    assert_int_equal(read_slowly(&slow), DDCPROG_OK);
    assert_in_range((slow.f.now - slow.began) / slow.reads, 8700, 8700 + 2 * slow.cost + 100);
}

static void sda_is_freed_after_a_line_fails(void **state)
{
    for (unsigned read = 1; read < 100; read++) {
        struct slow_port slow = {.fails_at = read};
        assert_int_equal(read_slowly(&slow), DDCPROG_UNREACHABLE);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_edid_is_found_from_every_position_with_every_ninth_bit),
        cmocka_unit_test(a_part_in_its_transition_mode_is_clocked_back_to_ddc1),
        cmocka_unit_test(without_an_edid_only_a_power_cycle_gives_the_start),
        cmocka_unit_test(noise_is_never_handed_over_as_good),
        cmocka_unit_test(a_blank_part_is_silent),
        cmocka_unit_test(sda_is_freed_however_few_bits_are_high),
        cmocka_unit_test(sda_that_nothing_can_free_is_reported),
        cmocka_unit_test(any_contents_are_read_where_sda_takes_up_to_30_us_to_rise),
        cmocka_unit_test(on_a_slower_sda_only_a_valid_edid_is_read_and_the_rest_is_refused),
        cmocka_unit_test(any_contents_are_read_where_the_supply_rises_slowly),
        cmocka_unit_test(a_repeated_capture_keeps_the_start_of_a_part_in_transition),
        cmocka_unit_test(a_slow_capture_reports_its_progress),
        cmocka_unit_test(reading_sda_adds_nothing_to_the_period),
        cmocka_unit_test(sda_is_freed_after_a_line_fails),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
