/* SPDX-License-Identifier: MIT */
#include "socket/quick_read.h"

#include "base/util.h"
#include "host/exclusive.h"
#include "host/i2cdev.h"
#include "image/edid.h"

#include <string.h>

#define EDID_ADDRESS 0x50
#define TRIES 3 /* a part that is still in DDC1 may miss the first START */

static int read_piece(const struct ddc_bus *bus, uint8_t offset, uint8_t *data, size_t size)
{
    const struct ddcprog_message messages[] = {{EDID_ADDRESS, false, 1, &offset},
                                               {EDID_ADDRESS, true, size, data}};
    int result = -EIO;
    for (int tries = 0; result && result != -EOPNOTSUPP && tries < TRIES; tries++)
        result = bus->transfer(bus->context, messages, COUNT_OF(messages));
    return result;
}

static bool read_bytewise(const struct ddc_bus *bus, uint8_t *data, size_t size)
{
    for (size_t at = 0; at < size; at++) {
        if (read_piece(bus, (uint8_t)at, data + at, 1))
            return false;
    }
    return true;
}

/* A valid EDID needs no second read. Anything else may come from the adapter or the cable. */
static bool read_steadily(const struct ddc_bus *bus, uint8_t *data, size_t size)
{
    uint8_t again[BLOCK];
    if (size == BLOCK && read_piece(bus, 0, data, size) == 0 && ddc_base_is_valid(data))
        return true;
    for (int tries = 0; tries < TRIES; tries++) {
        if (read_bytewise(bus, data, size) && read_bytewise(bus, again, size) &&
            memcmp(data, again, size) == 0)
            return true;
    }
    return false;
}

static enum ddcprog_status read_start(const struct ddc_bus *bus, const char *path, size_t size,
                                      struct ddc_quick_read_result *seen, struct ddc_detail *error)
{
    int result = read_piece(bus, 0, seen->data, 1);
    if (result == -EOPNOTSUPP)
        return FAIL(error, UNREACHABLE, UNSUPPORTED, "%s cannot make the transfers of a read",
                    path);
    seen->answers = result == 0;
    if (seen->answers && size > 1 && !read_steadily(bus, seen->data, size))
        return FAIL(error, UNREACHABLE, READS_VARY,
                    "reads of %s will not agree\nreseat or shorten its cable", path);
    return DDCPROG_OK;
}

enum ddcprog_status ddc_quick_read(int number, size_t size, bool force,
                                   struct ddc_quick_read_result *seen, struct ddc_detail *error)
{
    struct ddc_i2cdev adapter;
    const struct ddc_bus bus = ddc_i2cdev_init(&adapter, number, ddc_known_adapter(""));
    seen->answers = false;
    enum ddcprog_status status = ddc_i2cdev_open(&adapter, number, EDID_ADDRESS, force, error);
    if (!status)
        status = ddc_take_exclusive(adapter.fd, adapter.path, error);
    if (!status) {
        status = read_start(&bus, adapter.path, size, seen, error);
        ddc_drop_exclusive(adapter.fd);
    }
    ddc_i2cdev_close(&adapter);
    return status;
}
