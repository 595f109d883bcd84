/* SPDX-License-Identifier: MIT */
/* The public calls that only read. */
#include "socket/calls.h"

#include "base/util.h"
#include "eeprom/blocks.h"
#include "eeprom/contents.h"
#include "eeprom/polling.h"
#include "eeprom/transfer.h"
#include "jobs/presence.h"
#include "jobs/stream.h"
#include "jobs/verify.h"

enum ddcprog_status ddc_begin(struct ddcprog_socket *socket)
{
    struct ddc_device *device = &socket->device;
    device->has_long_image = device->expects_blank = false;
    device->phase = DDCPROG_PHASE_READ;
    device->observed = (struct ddc_observations){0};
    device->result = (struct ddcprog_result){0};
    device->findings.count = socket->checks.count = 0;
    ddc_detail_clear(&device->error);
    if (socket->kind == SOCKET_CLOSED)
        return FAIL(&device->error, BAD_INPUT, USAGE, "the socket is not open");
    return DDCPROG_OK;
}

enum ddcprog_status ddc_enter(struct ddcprog_socket *socket, unsigned uses)
{
    enum ddcprog_status status = ddc_begin(socket);
    return status ? status : ddc_claim(socket, uses);
}

enum ddcprog_status ddc_leave(struct ddcprog_socket *socket, enum ddcprog_status status)
{
    ddc_reset_segment_pointer(&socket->device);
    ddcprog_socket_release(socket);
    if (!status)
        ddc_detail_clear(&socket->device.error);
    return status;
}

enum ddcprog_status ddc_check_range(struct ddcprog_socket *socket, size_t offset, size_t size,
                                    size_t limit)
{
    if (size && offset < limit && size <= limit - offset)
        return DDCPROG_OK;
    return FAIL(&socket->device.error, BAD_INPUT, USAGE,
                "%zu bytes at offset %zu is out of range\nthe range must hold at least one byte "
                "and end by %zu",
                size, offset, limit);
}

/* A line polls its empty sockets all day, and a socket that was empty needs no second try. */
static int probe_empty(struct ddc_device *device)
{
    uint8_t value;
    const struct ddcprog_message message = {device->address, true, 1, &value};
    return device->bus.transfer(device->bus.context, &message, 1);
}

enum ddcprog_status ddcprog_probe(struct ddcprog_socket *socket)
{
    bool was_empty =
        socket->device.error.view.cause == DDCPROG_CAUSE_NO_ANSWER && !socket->device.cycle_began;
    enum ddcprog_status status = ddc_enter(socket, USE_I2C);
    if (status)
        return status;
    int result = was_empty ? probe_empty(&socket->device)
                           : ddc_probe_address(&socket->device, socket->device.address);
    return ddc_leave(socket, result ? ddc_bus_failure(&socket->device, result) : DDCPROG_OK);
}

static void note_if_absent(struct ddc_device *device, const struct ddcprog_image *contents)
{
    device->result.may_be_absent = ddc_may_be_absent(device, contents->data, contents->size);
}

enum ddcprog_status ddcprog_read(struct ddcprog_socket *socket, struct ddcprog_image *into)
{
    ddcprog_image_set(into, NULL, 0);
    enum ddcprog_status status = ddc_enter(socket, USE_I2C);
    if (status)
        return status;
    status = ddc_read_contents(&socket->device, into);
    if (!status)
        note_if_absent(&socket->device, into);
    return ddc_leave(socket, status);
}

static enum ddcprog_status read_range(struct ddc_device *device, size_t offset, size_t size,
                                      struct ddcprog_image *into)
{
    size_t needed = offset + max_size(size, 1);
    device->expects_blank = offset == 0 && size == BLOCK && !device->adapter.leads_to_monitor;
    enum ddcprog_status status =
        size ? ddc_read_up_to(device, into, needed, NULL) : ddc_read_whole(device, into);
    if (status)
        return status;
    if (!size && ddc_is_named(device) && ddc_is_rest_unknown(&device->observed))
        needed = device->part->size;
    if (into->size < needed) {
        status = ddc_explain_ending(device, into->size, needed, DDCPROG_BAD_INPUT);
        device->error.hint[0] = '\0';
        ddc_append(device->error.hint, sizeof device->error.hint,
                   "ask for a range that ends by %zu", into->size);
        return status;
    }
    note_if_absent(device, into);
    return ddcprog_image_set(into, into->data + offset, size ? size : into->size - offset);
}

enum ddcprog_status ddcprog_read_range(struct ddcprog_socket *socket, size_t offset, size_t size,
                                       struct ddcprog_image *into)
{
    ddcprog_image_set(into, NULL, 0);
    enum ddcprog_status status =
        ddc_check_range(socket, offset, max_size(size, 1), DDCPROG_MAX_SIZE);
    if (!status)
        status = ddc_enter(socket, USE_I2C);
    return status ? status : ddc_leave(socket, read_range(&socket->device, offset, size, into));
}

enum ddcprog_status ddcprog_read_ddc1(struct ddcprog_socket *socket, struct ddcprog_image *into)
{
    struct ddc_device *device = &socket->device;
    ddcprog_image_set(into, NULL, 0);
    enum ddcprog_status status = ddc_enter(socket, USE_DDC1);
    if (status)
        return status;
    const struct ddc_ddc1_port port = ddc_begin_stream(device);
    status = ddc_ddc1_read(&port, into->data, &device->result.ddc1_start, &device->error);
    into->size = status ? 0 : BLOCK;
    return ddc_leave(socket, status);
}

enum ddcprog_status ddcprog_verify(struct ddcprog_socket *socket, size_t offset,
                                   const struct ddcprog_image *expected,
                                   struct ddcprog_image *found)
{
    struct ddc_device *device = &socket->device;
    enum ddcprog_status status = ddc_check_range(socket, offset, expected->size, DDCPROG_MAX_SIZE);
    if (!status)
        status = ddc_enter(socket, USE_I2C);
    if (status)
        return status;
    struct ddcprog_image *seen = ddcprog_image_new();
    if (!seen)
        return ddc_leave(socket, FAIL_NO_MEMORY(&device->error));
    device->has_long_image = ddc_is_long_edid(expected, offset);
    status = ddc_verify(device, offset, expected, seen);
    if (found)
        ddcprog_image_set(found, seen->data, seen->size);
    ddcprog_image_free(seen);
    return ddc_leave(socket, status);
}
