/* SPDX-License-Identifier: MIT */
/* The model against the datasheets, at its pins and without the driver. */
#include "fixture.h"

#define SLOW US(5)

static bool clock_bit(struct fixture *f, bool bit)
{
    fixture_set(f, DDCPROG_PIN_SDA, bit, SLOW);
    fixture_set(f, DDCPROG_PIN_SCL, true, SLOW);
    bool seen = ddc_board_get(&f->board, DDCPROG_PIN_SDA, f->now);
    fixture_set(f, DDCPROG_PIN_SCL, false, SLOW);
    return seen;
}

/* Sends the bytes between a START and a STOP, and returns how many were acknowledged. */
static size_t send(struct fixture *f, const char *bytes, size_t size)
{
    size_t acknowledged = 0;
    fixture_set(f, DDCPROG_PIN_SDA, false, SLOW);
    fixture_set(f, DDCPROG_PIN_SCL, false, SLOW);
    for (size_t i = 0; i < size; i++) {
        for (int bit = 7; bit >= 0; bit--)
            clock_bit(f, (uint8_t)bytes[i] >> bit & 1);
        acknowledged += !clock_bit(f, true);
    }
    fixture_set(f, DDCPROG_PIN_SDA, false, SLOW);
    fixture_set(f, DDCPROG_PIN_SCL, true, SLOW);
    fixture_set(f, DDCPROG_PIN_SDA, true, SLOW);
    return acknowledged;
}

#define SEND(f, bytes) send(f, bytes, sizeof(bytes) - 1)

static unsigned pulse_vclk(struct fixture *f, unsigned count)
{
    unsigned bits = 0;
    while (count--) {
        fixture_set(f, DDCPROG_PIN_VCLK, true, SLOW);
        bits = bits << 1 | ddc_board_get(&f->board, DDCPROG_PIN_SDA, f->now);
        fixture_set(f, DDCPROG_PIN_VCLK, false, SLOW);
    }
    return bits;
}

static void the_stream_starts_after_nine_clocks_and_wraps_after_7fh(void **state)
{
    struct fixture f;
    fixture_init(&f, "24LCS21", "");
    make_edid(f.board.chip.memory, 128, 1);
    assert_int_equal(pulse_vclk(&f, 9), 0x1ff);
    for (size_t i = 0; i < 130; i++)
        assert_int_equal(pulse_vclk(&f, 9) >> 1, f.board.chip.memory[i % 128]);
    assert_int_equal(f.board.chip.violations, 0);
}

static void only_the_21a_returns_to_ddc1_and_only_until_addressed(void **state)
{
    static const struct {
        const char *part;
        bool is_addressed;
        enum chip_mode mode;
    } cases[] = {{"24LCS21", false, MODE_BIDIRECTIONAL},
                 {"ST24LC21", false, MODE_BIDIRECTIONAL},
                 {"24LCS21A", true, MODE_BIDIRECTIONAL},
                 {"24LCS21A", false, MODE_TRANSMIT_ONLY}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct fixture f;
        fixture_init(&f, cases[i].part, "");
        send(&f, "\xa0", cases[i].is_addressed);
        pulse_vclk(&f, 127);
        assert_int_not_equal(f.board.chip.mode, MODE_TRANSMIT_ONLY);
        pulse_vclk(&f, 1);
        assert_int_equal(f.board.chip.mode, cases[i].mode);
    }
}

static void a_page_wraps_and_the_part_is_silent_while_it_writes(void **state)
{
    struct fixture f;
    fixture_init(&f, "24LCS21A", "vclk=high,twr=5ms");
    assert_int_equal(SEND(&f, "\xa0\x0e"
                              "0123456789"),
                     12);
    assert_memory_equal(f.board.chip.memory + 7,
                        "\xff"
                        "23456789\xff",
                        10);
    f.now += MS(4);
    assert_int_equal(SEND(&f, "\xa0"), 0);
    f.now += MS(1);
    assert_int_equal(SEND(&f, "\xa0"), 1);
}

/* Table 6-1 of the 24LCS21A. */
static void writes_follow_the_truth_table(void **state)
{
    for (unsigned row = 0; row < 8; row++) {
        bool vclk = row & 1;
        bool wp = row & 2;
        bool fuse = row & 4;
        struct fixture f;
        fixture_init(&f, "24LCS21A", "");
        f.board.chip.fuse = fuse;
        fixture_set(&f, DDCPROG_PIN_VCLK, vclk, SLOW);
        fixture_set(&f, DDCPROG_PIN_WP, wp, SLOW);
        assert_int_equal(SEND(&f, "\xa0\x10"
                                  "x"),
                         3);
        assert_int_equal(f.board.chip.memory[16] == 'x', vclk && (wp || !fuse));
    }
}

static void any_write_to_7fh_sets_the_fuse_for_good(void **state)
{
    struct fixture f;
    fixture_init(&f, "24LCS21", "vclk=high");
    SEND(&f, "\xa0\x78"
             "1234567");
    assert_false(f.board.chip.fuse);
    f.now += MS(10);
    SEND(&f, "\xa0\x7f\xff");
    f.now += MS(10);
    fixture_set(&f, DDCPROG_PIN_POWER, false, MS(100));
    fixture_set(&f, DDCPROG_PIN_POWER, true, MS(100));
    assert_true(f.board.chip.fuse);
}

static void a_protected_part_answers_in_three_ways(void **state)
{
    static const struct {
        const char *options;
        size_t acknowledged, then;
    } cases[] = {{"protected=ack", 3, 1}, {"protected=busy", 3, 0}, {"protected=nack", 2, 1}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct fixture f;
        fixture_init(&f, "24LCS21A", cases[i].options);
        assert_int_equal(SEND(&f, "\xa0\x01x"), cases[i].acknowledged);
        assert_int_equal(SEND(&f, "\xa0"), cases[i].then);
        assert_int_equal(f.board.chip.memory[1], 0xff);
    }
}

static void only_the_st_part_ignores_its_address_bits(void **state)
{
    struct fixture f;
    fixture_init(&f, "ST24LC21", "");
    assert_int_equal(SEND(&f, "\xae"), 1);
    fixture_init(&f, "24LCS21", "");
    assert_int_equal(SEND(&f, "\xae"), 0);
}

static void pulses_shorter_than_the_datasheet_allows_count_as_violations(void **state)
{
    static const enum ddcprog_pin clocks[] = {DDCPROG_PIN_VCLK, DDCPROG_PIN_SCL};
    for (size_t i = 0; i < 4; i++) {
        struct fixture f;
        fixture_init(&f, "24LCS21A", "");
        fixture_set(&f, clocks[i % 2], true, US(20));
        fixture_set(&f, clocks[i % 2], false, i < 2 ? 4699 : 4700);
        fixture_set(&f, clocks[i % 2], true, 0);
        assert_int_equal(f.board.chip.violations, i < 2);
    }
}

static void sda_rises_late_and_falls_at_once(void **state)
{
    struct fixture f;
    fixture_init(&f, "24LCS21", "rise=10us");
    f.board.chip.memory[0] = 0x6e;
    pulse_vclk(&f, 9);
    assert_int_equal(pulse_vclk(&f, 8), 0x26);
}

static void a_part_misses_the_clocks_while_its_supply_rises(void **state)
{
    struct fixture f;
    fixture_init(&f, "24LCS21", "power-up=100us");
    f.board.chip.memory[0] = 0;
    fixture_set(&f, DDCPROG_PIN_POWER, false, MS(1));
    fixture_set(&f, DDCPROG_PIN_POWER, true, 0);
    assert_int_equal(pulse_vclk(&f, 10 + 9 + 1), 0xffffe);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_stream_starts_after_nine_clocks_and_wraps_after_7fh),
        cmocka_unit_test(only_the_21a_returns_to_ddc1_and_only_until_addressed),
        cmocka_unit_test(a_page_wraps_and_the_part_is_silent_while_it_writes),
        cmocka_unit_test(writes_follow_the_truth_table),
        cmocka_unit_test(any_write_to_7fh_sets_the_fuse_for_good),
        cmocka_unit_test(a_protected_part_answers_in_three_ways),
        cmocka_unit_test(only_the_st_part_ignores_its_address_bits),
        cmocka_unit_test(pulses_shorter_than_the_datasheet_allows_count_as_violations),
        cmocka_unit_test(sda_rises_late_and_falls_at_once),
        cmocka_unit_test(a_part_misses_the_clocks_while_its_supply_rises),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
