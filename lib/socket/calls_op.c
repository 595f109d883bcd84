/* SPDX-License-Identifier: MIT */
/* The public datasheet operations (24LCS21A, sections 4, 5 and 7). */
#include "base/util.h"
#include "eeprom/protect.h"
#include "eeprom/transfer.h"
#include "image/edid.h"
#include "jobs/safety.h"
#include "socket/calls.h"

static enum ddcprog_status enter_range(struct ddcprog_socket *socket, size_t offset, size_t size)
{
    enum ddcprog_status status = ddc_begin(socket);
    if (!status)
        status =
            ddc_check_range(socket, offset, size, min_size(socket->device.part->size, SEGMENT));
    return status ? status : ddc_claim(socket, USE_I2C);
}

static enum ddcprog_status outcome(struct ddcprog_socket *socket, int result)
{
    return result ? ddc_bus_failure(&socket->device, result) : DDCPROG_OK;
}

enum ddcprog_status ddcprog_op_write_range(struct ddcprog_socket *socket, size_t offset,
                                           const void *data, size_t size)
{
    struct ddc_device *device = &socket->device;
    enum ddcprog_status status = enter_range(socket, offset, size);
    if (status)
        return status;
    status = ddc_require_safe_bus(device);
    if (!status)
        status = ddc_enable_writes(device);
    if (!status)
        status = outcome(socket, ddc_write_once(device, offset, data, size));
    if (!status)
        device->result.pages_written =
            (unsigned)((offset + size - 1) / device->page - offset / device->page + 1);
    ddc_disable_writes(device);
    return ddc_leave(socket, status);
}

enum ddcprog_status ddcprog_op_write_page(struct ddcprog_socket *socket, size_t offset,
                                          const void *data, size_t size)
{
    size_t page = socket->device.page;
    if (page && size > page - offset % page)
        return FAIL(&socket->device.error, BAD_INPUT, USAGE,
                    "%zu bytes at offset %zu cross the edge of a %zu-byte page, and would wrap "
                    "within it\nuse ddcprog_op_write_range()",
                    size, offset, page);
    return ddcprog_op_write_range(socket, offset, data, size);
}

enum ddcprog_status ddcprog_op_write_byte(struct ddcprog_socket *socket, size_t offset,
                                          uint8_t value)
{
    return ddcprog_op_write_range(socket, offset, &value, 1);
}

enum ddcprog_status ddcprog_op_read_current(struct ddcprog_socket *socket, uint8_t *value)
{
    enum ddcprog_status status = ddc_enter(socket, USE_I2C);
    return status ? status
                  : ddc_leave(socket, outcome(socket, ddc_read_current(&socket->device, value)));
}

enum ddcprog_status ddcprog_op_wait_ready(struct ddcprog_socket *socket)
{
    uint8_t ignored;
    return ddcprog_op_read_current(socket, &ignored);
}

enum ddcprog_status ddcprog_op_read_sequential(struct ddcprog_socket *socket, size_t offset,
                                               void *data, size_t size)
{
    enum ddcprog_status status = enter_range(socket, offset, size);
    return status ? status
                  : ddc_leave(socket,
                              outcome(socket, ddc_read_once(&socket->device, offset, data, size)));
}

enum ddcprog_status ddcprog_op_read_random(struct ddcprog_socket *socket, size_t offset,
                                           uint8_t *value)
{
    return ddcprog_op_read_sequential(socket, offset, value, 1);
}
