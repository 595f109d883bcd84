/* SPDX-License-Identifier: MIT */
/* The rules at the top of ddcprog.h, and images. */
#include "fixture.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>

static void a_closed_socket_refuses_every_call(void **state)
{
    struct ddcprog_socket *socket = ddcprog_socket_new();
    struct ddcprog_image *image = ddcprog_image_new();
    assert_null(ddcprog_socket_info(socket));
    assert_int_equal(ddcprog_read(socket, image), DDCPROG_BAD_INPUT);
    assert_int_equal(ddcprog_lock(socket, NULL), DDCPROG_BAD_INPUT);
    assert_int_equal(ddcprog_op_wait_ready(socket), DDCPROG_BAD_INPUT);
    assert_string_equal(ddcprog_cause_name(ddcprog_socket_error(socket)->cause), "usage");
    ddcprog_socket_release(socket);
    ddcprog_socket_free(socket);
    ddcprog_image_free(image);
    ddcprog_socket_free(NULL);
}

static void bad_socket_strings_say_what_to_try(void **state)
{
    static const char *const strings[] = {"",
                                          ",",
                                          "sim:",
                                          "gpio,scl",
                                          "1,addr=0x30",
                                          "1,addr=0x80",
                                          "gpio,speed=1M",
                                          "1,speed=100k",
                                          "1,page=3",
                                          "1,page=16",
                                          "1,colour=red",
                                          "1,addr=0x50,addr=0x51",
                                          "1,noise=5",
                                          "sim:x,wp=sideways",
                                          "sim:x,stuck=999:0:1"};
    struct ddcprog_socket *socket = ddcprog_socket_new();
    for (size_t i = 0; i < COUNT_OF(strings); i++) {
        if (ddcprog_socket_open(socket, strings[i], NULL) != DDCPROG_BAD_INPUT ||
            !ddcprog_socket_error(socket)->hint[0])
            fail_msg("%s", strings[i]);
    }
    ddcprog_socket_free(socket);
}

/* An adapter that can read only two bytes at once, in front of a plain array. */
static int short_transfer(void *context, const struct ddcprog_message *messages, size_t count)
{
    if (count != 2 || messages[1].size > 2)
        return -EOPNOTSUPP;
    memcpy(messages[1].data, (uint8_t *)context + messages[0].data[0], messages[1].size);
    return 0;
}

static int read_only_transfer(void *context, const struct ddcprog_message *messages, size_t count)
{
    if (messages[0].address != 0x50)
        return -ENXIO;
    return count == 1 ? -EPERM : short_transfer(context, messages, count);
}

static void a_bus_that_will_not_write_says_nothing_of_a_lock(void **state)
{
    uint8_t memory[256];
    make_edid(memory, 128, 1);
    const struct ddcprog_backend backend = {
        .struct_size = sizeof backend, .context = memory, .transfer = read_only_transfer};
    struct ddcprog_socket *socket = ddcprog_socket_new();
    assert_int_equal(ddcprog_socket_attach(socket, &backend, NULL), DDCPROG_OK);
    assert_int_equal(ddcprog_lock(socket, NULL), DDCPROG_UNREACHABLE);
    assert_int_equal(ddcprog_socket_error(socket)->cause, DDCPROG_CAUSE_UNSUPPORTED);
    assert_int_equal(ddcprog_socket_result(socket)->lock, DDCPROG_LOCK_NOT_TRIED);
    ddcprog_socket_free(socket);
}

static void a_caller_can_supply_a_bus_in_a_struct_of_a_later_release(void **state)
{
    uint8_t memory[256];
    make_edid(memory, sizeof memory, 1);
    struct {
        struct ddcprog_backend backend;
        uint64_t later_field;
    } grown;
    memset(&grown, 0, sizeof grown);
    grown.backend.context = memory;
    grown.backend.transfer = short_transfer;
    struct ddcprog_socket *socket = ddcprog_socket_new();
    struct ddcprog_image *image = ddcprog_image_new();
    assert_int_equal(ddcprog_socket_attach(socket, &grown.backend, NULL), DDCPROG_BAD_INPUT);
    grown.backend.struct_size = sizeof grown;
    grown.later_field = 1;
    assert_int_equal(ddcprog_socket_attach(socket, &grown.backend, NULL), DDCPROG_BAD_INPUT);
    grown.later_field = 0;
    assert_int_equal(ddcprog_socket_attach(socket, &grown.backend, NULL), DDCPROG_OK);
    assert_int_equal(ddcprog_read(socket, image), DDCPROG_OK);
    assert_memory_equal(ddcprog_image_data(image), memory, sizeof memory);
    ddcprog_socket_free(socket);
    ddcprog_image_free(image);
}

static void *program_own_part(void *context)
{
    struct fixture *f = context;
    return ddcprog_program(f->socket, 0, f->image, NULL) ? NULL : f;
}

static void two_handles_work_from_two_threads(void **state)
{
    struct fixture fixtures[2];
    pthread_t threads[2];
    uint8_t wanted[2][128];
    for (size_t i = 0; i < 2; i++) {
        make_edid(wanted[i], 128, i);
        fixture_init(&fixtures[i], "24LCS21A", "");
        fixture_attach(&fixtures[i], "24LCS21A", ALL_PINS);
        ddcprog_image_set(fixtures[i].image, wanted[i], 128);
        assert_int_equal(pthread_create(&threads[i], NULL, program_own_part, &fixtures[i]), 0);
    }
    for (size_t i = 0; i < 2; i++) {
        void *result;
        pthread_join(threads[i], &result);
        assert_non_null(result);
        assert_memory_equal(fixtures[i].board.chip.memory, wanted[i], 128);
        fixture_free(&fixtures[i]);
    }
}

static void expect_round_trip(struct ddcprog_image *image, const uint8_t *data, size_t size,
                              unsigned flags)
{
    for (enum ddcprog_format format = DDCPROG_FORMAT_HEX; format <= DDCPROG_FORMAT_C; format++) {
        ddcprog_image_set(image, data, size);
        size_t length = ddcprog_image_format(image, format, NULL, 0);
        char *text = malloc(length);
        assert_int_equal(ddcprog_image_format(image, format, text, length), length);
        if (ddcprog_image_parse(image, text, length, flags, 0, NULL) ||
            ddcprog_image_size(image) != size)
            fail_msg("%.*s", (int)min_size(length, 600), text);
        assert_memory_equal(ddcprog_image_data(image), data, size);
        free(text);
    }
}

static void every_form_round_trips_at_every_length(void **state)
{
    static uint8_t data[DDCPROG_MAX_SIZE];
    struct ddcprog_image *image = ddcprog_image_new();
    for (uint32_t round = 0, seed = 1; round < 3000; round++) {
        fill_random(data, 1 + round % 300, &seed);
        expect_round_trip(image, data, 1 + round % 300, DDCPROG_PARSE_RAW);
    }
    for (size_t size = 128; size <= sizeof data; size *= 2) {
        make_edid(data, size, size);
        expect_round_trip(image, data, size, 0);
    }
    ddcprog_image_free(image);
}

static void repair_restores_the_header_and_nothing_else(void **state)
{
    uint8_t valid[128];
    uint8_t damaged[128];
    struct ddcprog_image *image = ddcprog_image_new();
    make_edid(valid, 128, 1);
    for (size_t at = 0; at < 128; at++) {
        memcpy(damaged, valid, 128);
        damaged[at] ^= 0x10;
        ddcprog_image_set(image, damaged, 128);
        assert_int_equal(ddcprog_image_stamp_serial(image, 1), DDCPROG_BAD_INPUT);
        assert_int_equal(ddcprog_image_repair(image, 0), at < 8 ? DDCPROG_OK : DDCPROG_DIFFERS);
        assert_memory_equal(ddcprog_image_data(image), at < 8 ? valid : damaged, 128);
    }
    ddcprog_image_free(image);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_closed_socket_refuses_every_call),
        cmocka_unit_test(bad_socket_strings_say_what_to_try),
        cmocka_unit_test(a_bus_that_will_not_write_says_nothing_of_a_lock),
        cmocka_unit_test(a_caller_can_supply_a_bus_in_a_struct_of_a_later_release),
        cmocka_unit_test(two_handles_work_from_two_threads),
        cmocka_unit_test(every_form_round_trips_at_every_length),
        cmocka_unit_test(repair_restores_the_header_and_nothing_else),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
