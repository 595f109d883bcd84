/* SPDX-License-Identifier: MIT */
/* The datasheet operations and the jobs, with seeded properties against a plain array. */
#include "fixture.h"

#include "eeprom/parts.h"

#define ROUNDS 60

static const struct ddcprog_job_options raw = {.struct_size = sizeof raw, .flags = DDCPROG_JOB_RAW};

static void each_datasheet_operation_reads_or_writes_the_bytes_named(void **state)
{
    struct fixture f;
    uint8_t seen[4];
    fixture_init(&f, "24LCS21A", "");
    fixture_attach(&f, "24LCS21A", ALL_PINS);
    assert_int_equal(ddcprog_op_write_byte(f.socket, 7, 'a'), DDCPROG_OK);
    assert_int_equal(ddcprog_op_write_page(f.socket, 8, "bcd", 3), DDCPROG_OK);
    assert_int_equal(ddcprog_op_write_page(f.socket, 6, "xyz", 3), DDCPROG_BAD_INPUT);
    assert_int_equal(ddcprog_op_wait_ready(f.socket), DDCPROG_OK);
    assert_true(f.now >= f.board.chip.busy_until);
    assert_int_equal(ddcprog_op_read_random(f.socket, 7, &seen[0]), DDCPROG_OK);
    assert_int_equal(ddcprog_op_read_current(f.socket, &seen[1]), DDCPROG_OK);
    assert_int_equal(ddcprog_op_read_sequential(f.socket, 9, seen + 2, 2), DDCPROG_OK);
    assert_memory_equal(seen, "abcd", 4);
    assert_int_equal(ddcprog_op_read_sequential(f.socket, 126, seen, 4), DDCPROG_BAD_INPUT);
    assert_int_equal(ddcprog_op_write_range(f.socket, SIZE_MAX, seen, 2), DDCPROG_BAD_INPUT);
    fixture_free(&f);
}

static void write_random_range(const struct ddcprog_part *part, uint32_t seed, bool as_job)
{
    struct fixture f;
    uint8_t plain[256];
    size_t size = min_size(part->size, sizeof plain);
    fixture_init(&f, ddc_part_row(part)->simulated_as, "");
    fixture_attach(&f, part->name,
                   part->wp ? ALL_PINS : ALL_PINS & ~DDCPROG_PIN_BIT(DDCPROG_PIN_WP));
    fill_random(plain, size, &seed);
    memcpy(f.board.chip.memory, plain, size);
    size_t offset = next_random(&seed) % size;
    size_t length = 1 + next_random(&seed) % (size - offset);
    fill_random(plain + offset, length, &seed);
    bool changes_fuse = plain[127] != f.board.chip.memory[127];
    ddcprog_image_set(f.image, plain + offset, length);
    assert_int_equal(as_job ? ddcprog_program(f.socket, offset, f.image, &raw)
                            : ddcprog_op_write_range(f.socket, offset, plain + offset, length),
                     DDCPROG_OK);
    assert_memory_equal(f.board.chip.memory, plain, size);
    if (as_job)
        assert_int_equal(ddcprog_socket_result(f.socket)->fuse_written, changes_fuse);
    assert_int_equal(ddcprog_read_range(f.socket, offset, length, f.image), DDCPROG_OK);
    assert_memory_equal(ddcprog_image_data(f.image), plain + offset, length);
    assert_int_equal(f.board.chip.violations, 0);
    fixture_free(&f);
}

static void any_range_over_any_contents_matches_a_plain_array(void **state)
{
    for (size_t i = 0; ddcprog_part_at(i); i++) {
        for (uint32_t seed = 0; seed < ROUNDS / 2; seed++)
            write_random_range(ddcprog_part_at(i), seed * 977 + (uint32_t)i, seed % 3);
    }
}

static void any_stuck_bit_is_caught_before_the_fuse(void **state)
{
    for (uint32_t round = 0, seed = 1; round < ROUNDS * 2; round++) {
        struct fixture f;
        uint8_t wanted[128];
        uint8_t earlier[128];
        make_edid(wanted, 128, round);
        fixture_init(&f, "24LCS21A", "wp=low,vclk=high");
        struct board_setup *setup = &f.board.setup;
        setup->stuck_offset = next_random(&seed) % 127;
        setup->stuck_mask = 1U << next_random(&seed) % 8;
        setup->stuck_value = ~wanted[setup->stuck_offset] & setup->stuck_mask;
        make_edid(f.board.chip.memory, 128, round + 1000);
        ddc_board_settle(&f.board);
        memcpy(earlier, f.board.chip.memory, 128);
        fixture_attach(&f, NULL, I2C_PINS);
        ddcprog_image_set(f.image, wanted, 128);
        assert_int_equal(ddcprog_program(f.socket, 0, f.image, NULL), DDCPROG_RESTORED);
        assert_int_equal(ddcprog_socket_error(f.socket)->offset, setup->stuck_offset);
        assert_memory_equal(f.board.chip.memory, earlier, 128);
        assert_false(f.board.chip.fuse);
        fixture_free(&f);
    }
}

static void the_result_counts_pages_and_times_the_write_cycle(void **state)
{
    struct fixture f;
    uint8_t wanted[128];
    make_edid(wanted, 128, 1);
    fixture_init(&f, "24LCS21A", "twr=5ms");
    fixture_attach(&f, "24LCS21A", ALL_PINS);
    ddcprog_image_set(f.image, wanted, 128);
    assert_int_equal(ddcprog_verify(f.socket, 0, f.image, NULL), DDCPROG_DIFFERS);
    assert_int_equal(ddcprog_program(f.socket, 0, f.image, NULL), DDCPROG_OK);
    const struct ddcprog_result *result = ddcprog_socket_result(f.socket);
    assert_int_equal(result->pages_written, 17);
    assert_int_equal(f.board.chip.write_cycles, 17);
    assert_in_range(result->write_cycle_us, 4800, 5200);
    assert_true(result->fuse_written && !result->retries && f.progress_calls >= 16);
    assert_int_equal(ddcprog_lock(f.socket, NULL), DDCPROG_OK);
    assert_int_equal(ddcprog_socket_result(f.socket)->lock, DDCPROG_LOCK_PROVED);
    assert_false(f.board.chip.vclk || f.board.chip.wp);
    fixture_free(&f);
}

static void polling_leaves_the_bus_mostly_free(void **state)
{
    struct fixture f;
    uint8_t wanted[128];
    make_edid(wanted, 128, 1);
    fixture_init(&f, "24LCS21A", "twr=10ms,vclk=high");
    fixture_attach(&f, NULL, I2C_PINS);
    ddcprog_image_set(f.image, wanted, 128);
    assert_int_equal(ddcprog_program(f.socket, 0, f.image, NULL), DDCPROG_OK);
    /* Polling without a pause would take some 90 transfers for each of the 17 cycles. */
    assert_in_range(f.board.transfers, 17, 17 * 10);
    fixture_free(&f);
}

static void a_write_cycle_that_another_program_began_is_waited_for(void **state)
{
    for (uint64_t left = US(100); left <= MS(25); left += US(830)) {
        struct fixture f;
        uint8_t value;
        fixture_init(&f, "24C02", "");
        fixture_attach(&f, NULL, I2C_PINS);
        f.board.chip.busy_until = f.now + left;
        assert_int_equal(ddcprog_op_read_random(f.socket, 0, &value), DDCPROG_OK);
        assert_in_range(f.board.transfers, 2, 10);
        fixture_free(&f);
    }
}

static void selftest_fails_a_page_that_is_half_as_long_as_assumed(void **state)
{
    struct fixture f;
    fixture_init(&f, "24C02", "");
    f.board.chip.model.page = 4;
    fixture_attach(&f, NULL, I2C_PINS);
    assert_int_equal(ddcprog_selftest(f.socket, NULL), DDCPROG_DIFFERS);
    assert_non_null(strstr(ddcprog_socket_error(f.socket)->message, "add page=4"));
    fixture_free(&f);
}

static enum ddcprog_status decline(void *context, const struct ddcprog_plan *plan)
{
    *(unsigned *)context = plan->pages;
    return DDCPROG_REFUSED;
}

static void before_write_can_cancel_a_job(void **state)
{
    struct fixture f;
    unsigned pages = 0;
    const struct ddcprog_job_options options = {
        .struct_size = sizeof options, .before_write = decline, .context = &pages};
    fixture_init(&f, "24LCS21A", "");
    memset(f.board.chip.memory + 8, 0, 9);
    fixture_attach(&f, "24LCS21A", ALL_PINS);
    assert_int_equal(ddcprog_erase(f.socket, &options), DDCPROG_REFUSED);
    assert_int_equal(ddcprog_socket_error(f.socket)->cause, DDCPROG_CAUSE_CANCELLED);
    assert_true(pages == 2 && f.board.chip.write_cycles == 0);
    fixture_free(&f);
}

static void reads_that_never_agree_write_nothing(void **state)
{
    struct fixture f;
    fixture_init(&f, "24LCS21A", "noise=3000");
    fixture_attach(&f, "24LCS21A", ALL_PINS);
    assert_int_equal(ddcprog_erase(f.socket, NULL), DDCPROG_UNREACHABLE);
    assert_int_equal(ddcprog_socket_error(f.socket)->cause, DDCPROG_CAUSE_READS_VARY);
    assert_int_equal(f.board.chip.write_cycles, 0);
    fixture_free(&f);
}

static void a_write_cycle_is_never_cut_short(void **state)
{
    for (int closes = 0; closes < 2; closes++) {
        struct fixture f;
        fixture_init(&f, "24LCS21A", "twr=90ms");
        fixture_attach(&f, "24LCS21A", ALL_PINS);
        assert_int_equal(ddcprog_op_write_range(f.socket, 0, "abcdefgh", 8), DDCPROG_OK);
        assert_int_equal(closes ? ddcprog_socket_close(f.socket)
                                : ddcprog_read_ddc1(f.socket, f.image),
                         DDCPROG_OK);
        assert_true(f.now >= f.board.chip.busy_until);
        assert_memory_equal(f.board.chip.memory, "abcdefgh", 8);
        fixture_free(&f);
    }
}

static enum ddcprog_status change_part(void *context, const struct ddcprog_plan *plan)
{
    make_edid(((struct fixture *)context)->board.chip.memory, 128, 3);
    return DDCPROG_OK;
}

static enum ddcprog_status hold_back_fuse(void *context)
{
    const struct fixture *f = context;
    assert_memory_equal(f->board.chip.memory, ddcprog_image_data(f->image), 127);
    return DDCPROG_REFUSED;
}

static enum ddcprog_status change_part_and_cancel(void *context)
{
    make_edid(((struct fixture *)context)->board.chip.memory, 128, 4);
    return DDCPROG_REFUSED;
}

static void a_job_looks_again_after_its_caller_and_can_be_stopped_before_7fh(void **state)
{
    struct fixture f;
    uint8_t wanted[128];
    uint8_t other[128];
    make_edid(wanted, 128, 1);
    make_edid(other, 128, 3);
    fixture_init(&f, "24LCS21A", "");
    fixture_attach(&f, "24LCS21A", ALL_PINS);
    ddcprog_image_set(f.image, wanted, 128);
    struct ddcprog_job_options options = {
        .struct_size = sizeof options, .before_write = change_part, .context = &f};
    assert_int_equal(ddcprog_program(f.socket, 0, f.image, &options), DDCPROG_REFUSED);
    assert_int_equal(ddcprog_socket_error(f.socket)->cause, DDCPROG_CAUSE_PART_CHANGED);
    assert_int_equal(f.board.chip.write_cycles, 0);
    options.before_fuse = hold_back_fuse;
    assert_int_equal(ddcprog_program(f.socket, 0, f.image, &options), DDCPROG_RESTORED);
    assert_memory_equal(f.board.chip.memory, other, 128);
    options.before_fuse = change_part_and_cancel;
    assert_int_equal(ddcprog_program(f.socket, 0, f.image, &options), DDCPROG_DAMAGED);
    make_edid(other, 128, 4);
    assert_memory_equal(f.board.chip.memory, other, 128);
    assert_false(f.board.chip.fuse);
    fixture_free(&f);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_datasheet_operation_reads_or_writes_the_bytes_named),
        cmocka_unit_test(any_range_over_any_contents_matches_a_plain_array),
        cmocka_unit_test(any_stuck_bit_is_caught_before_the_fuse),
        cmocka_unit_test(the_result_counts_pages_and_times_the_write_cycle),
        cmocka_unit_test(polling_leaves_the_bus_mostly_free),
        cmocka_unit_test(a_write_cycle_that_another_program_began_is_waited_for),
        cmocka_unit_test(selftest_fails_a_page_that_is_half_as_long_as_assumed),
        cmocka_unit_test(before_write_can_cancel_a_job),
        cmocka_unit_test(reads_that_never_agree_write_nothing),
        cmocka_unit_test(a_write_cycle_is_never_cut_short),
        cmocka_unit_test(a_job_looks_again_after_its_caller_and_can_be_stopped_before_7fh),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
