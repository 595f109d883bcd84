/* SPDX-License-Identifier: MIT */
/* Each way that an adapter garbles a read, together with one wrong bit at every place in turn. */
#include "fixture.h"

#include <errno.h>

#define SIZE 128

enum garbling { NONE, LAST_BYTE, REPEATS_FOUR, GARBLINGS };

struct wire {
    uint8_t memory[SIZE];
    enum garbling garbling;
    size_t longest; /* a longer read is refused */
    size_t offset, delivered, wrong_byte;
    uint8_t wrong_bit;
    uint64_t now;
};

static void deliver(struct wire *wire, uint8_t *data, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        data[i] = wire->memory[wire->offset++ % SIZE];
        if (wire->delivered++ == wire->wrong_byte)
            data[i] ^= wire->wrong_bit;
        if (wire->garbling == REPEATS_FOUR && i >= 4)
            data[i] = data[i % 4];
    }
    if (wire->garbling == LAST_BYTE && size > 1)
        data[size - 1] = data[size - 2] ^ wire->wrong_bit;
}

static int transfer(void *context, const struct ddcprog_message *messages, size_t count)
{
    struct wire *wire = context;
    if (messages[count - 1].size > wire->longest)
        return -EOPNOTSUPP;
    for (const struct ddcprog_message *message = messages; message < messages + count; message++) {
        if (message->address != 0x50)
            return -ENXIO;
        if (message->is_read)
            deliver(wire, message->data, message->size);
        else
            wire->offset = message->data[0];
    }
    return 0;
}

static uint64_t now_ns(void *context)
{
    return ((struct wire *)context)->now;
}

static void wait_ns(void *context, uint64_t duration)
{
    ((struct wire *)context)->now += duration;
}

static void read_with_each_byte_wrong(struct wire *wire)
{
    const struct ddcprog_backend backend = {.struct_size = sizeof backend,
                                            .context = wire,
                                            .transfer = transfer,
                                            .now_ns = now_ns,
                                            .wait_ns = wait_ns};
    const struct ddcprog_socket_options options = {.struct_size = sizeof options, .part = "24C01"};
    struct ddcprog_socket *socket = ddcprog_socket_new();
    struct ddcprog_image *image = ddcprog_image_new();
    assert_int_equal(ddcprog_socket_attach(socket, &backend, &options), DDCPROG_OK);
    wire->wrong_byte = 0;
    do {
        wire->delivered = 0;
        assert_int_equal(ddcprog_read(socket, image), DDCPROG_OK);
        assert_memory_equal(ddcprog_image_data(image), wire->memory, SIZE);
    } while (++wire->wrong_byte < wire->delivered);
    ddcprog_image_free(image);
    ddcprog_socket_free(socket);
}

static void read_through_each_adapter(struct wire *wire)
{
    wire->wrong_bit = 0x40;
    for (wire->garbling = NONE; wire->garbling < GARBLINGS; wire->garbling++) {
        for (wire->longest = 8; wire->longest <= SIZE; wire->longest *= 4)
            read_with_each_byte_wrong(wire);
    }
}

static void a_valid_edid_is_read_right(void **state)
{
    struct wire wire = {0};
    make_edid(wire.memory, SIZE, 1);
    read_through_each_adapter(&wire);
}

/* In a run of equal bytes, a wrong bit can give just what the adapter makes of that byte. */
static void contents_without_a_checksum_are_read_right(void **state)
{
    struct wire wire = {0};
    uint32_t seed = 1;
    for (size_t size = 0; size <= SIZE; size += SIZE / 2) {
        memset(wire.memory, 0xff, SIZE);
        fill_random(wire.memory, size, &seed);
        read_through_each_adapter(&wire);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_valid_edid_is_read_right),
        cmocka_unit_test(contents_without_a_checksum_are_read_right),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
