/* SPDX-License-Identifier: MIT */
#include "eeprom/transfer.h"

#include "base/util.h"
#include "eeprom/polling.h"
#include "image/edid.h"

#include <string.h>

/* `messages` starts with a spare entry, which this fills with the segment pointer. */
static int exchange_in_segment(struct ddc_device *device, uint8_t segment,
                               struct ddcprog_message *messages, size_t count,
                               bool waits_for_others)
{
    messages[0] = (struct ddcprog_message){DDC_SEGMENT_ADDRESS, false, 1, &segment};
    int result = ddc_exchange(device, messages, count, waits_for_others);
    messages[0].data = NULL;
    return result;
}

/* By a read of the shape that set it. Twice, since a hidden NACK would lose one unseen. */
int ddc_reset_segment_pointer(struct ddc_device *device)
{
    enum ddc_segment_pointer *pointer = &device->observed.path.segment_pointer;
    bool was_set = *pointer == POINTER_WAS_SET;
    int result = 0;
    for (int i = 0; i < 2 && !result && *pointer != POINTER_IS_ZERO; i++) {
        uint8_t byte = 0;
        uint8_t ignored;
        struct ddcprog_message messages[] = {
            {0}, {device->address, false, 1, &byte}, {device->address, true, 1, &ignored}};
        result = exchange_in_segment(device, 0, messages, COUNT_OF(messages), was_set);
    }
    if (result && was_set)
        return result;
    *pointer = POINTER_IS_ZERO;
    return 0;
}

/* Segment 0 does without the pointer, and so without the first entry of `messages`. */
static int exchange_at(struct ddc_device *device, size_t offset, struct ddcprog_message *messages,
                       size_t count, bool waits_for_others)
{
    enum ddc_segment_pointer *pointer = &device->observed.path.segment_pointer;
    int result;
    if (offset < SEGMENT) {
        result = ddc_reset_segment_pointer(device);
        if (!result)
            result = ddc_exchange(device, messages + 1, count - 1, waits_for_others);
    } else {
        result = exchange_in_segment(device, (uint8_t)(offset / SEGMENT), messages, count, false);
        if (result != -EOPNOTSUPP && *pointer != POINTER_WAS_SET)
            *pointer = result ? POINTER_MAY_BE_SET : POINTER_WAS_SET;
    }
    device->observed.has_answered |= result == 0;
    return result;
}

/* A length that the adapter refuses drops to the power of two below, for good if the shorter one
 * works. */
int ddc_read_once(struct ddc_device *device, size_t offset, uint8_t *data, size_t size)
{
    size_t longest = device->longest_read;
    while (size) {
        size_t piece = min_size(min_size(size, longest), BLOCK - offset % BLOCK);
        uint8_t low = (uint8_t)offset;
        struct ddcprog_message messages[] = {
            {0}, {device->address, false, 1, &low}, {device->address, true, piece, data}};
        int result = exchange_at(device, offset, messages, COUNT_OF(messages), true);
        if (result == -EOPNOTSUPP && piece > 1) {
            longest = (size_t)1 << (31 - __builtin_clz((unsigned)piece - 1));
            continue;
        }
        if (result)
            return result;
        device->longest_read = longest;
        offset += piece;
        data += piece;
        size -= piece;
    }
    return 0;
}

int ddc_read_current(struct ddc_device *device, uint8_t *value)
{
    const struct ddcprog_message messages[] = {{device->address, true, 1, value}};
    return ddc_exchange(device, messages, 1, true);
}

int ddc_probe_address(struct ddc_device *device, uint8_t address)
{
    uint8_t value;
    const struct ddcprog_message messages[] = {{address, true, 1, &value}};
    return ddc_exchange(device, messages, 1, false);
}

int ddc_read_neighbour(struct ddc_device *device, uint8_t address, size_t offset, uint8_t *data,
                       size_t size)
{
    int result = ddc_reset_segment_pointer(device);
    for (size_t done = 0, piece; done < size && !result; done += piece) {
        piece = min_size(size - done, device->longest_read);
        uint8_t low = (uint8_t)(offset + done);
        const struct ddcprog_message messages[] = {{address, false, 1, &low},
                                                   {address, true, piece, data + done}};
        result = ddc_exchange(device, messages, COUNT_OF(messages), false);
    }
    return result;
}

int ddc_write_unsplit(struct ddc_device *device, size_t offset, const uint8_t *data, size_t size)
{
    struct ddc_write_observations *writes = &device->observed.writes;
    uint8_t bytes[1 + DDC_MAX_PAGE] = {(uint8_t)offset};
    memcpy(bytes + 1, data, size);
    struct ddcprog_message messages[] = {{0}, {device->address, false, 1 + size, bytes}};
    int result =
        exchange_at(device, offset, messages, COUNT_OF(messages), !device->observed.has_answered);
    if (result == -EOPNOTSUPP)
        return result;
    /* A write that was cut short may have started a cycle too. */
    ddc_cycle_may_have_begun(device);
    writes->any_sent = true;
    writes->any_acknowledged |= result == 0;
    if (result == 0 && offset <= DDCPROG_FUSE_OFFSET && offset + size > DDCPROG_FUSE_OFFSET)
        device->result.fuse_written = true;
    return result;
}

int ddc_write_once(struct ddc_device *device, size_t offset, const uint8_t *data, size_t size)
{
    size_t page = device->page;
    while (size) {
        size_t piece = min_size(size, page - offset % page);
        int result = ddc_write_unsplit(device, offset, data, piece);
        if (result == -EOPNOTSUPP && piece > 1) {
            page /= 2;
            continue;
        }
        if (result)
            return result;
        device->page = page;
        offset += piece;
        data += piece;
        size -= piece;
    }
    return 0;
}

enum ddcprog_status ddc_bus_failure(struct ddc_device *device, int result)
{
    struct ddc_detail *error = &device->error;
    if (result == DDC_SCL_STUCK || result == DDC_SDA_STUCK)
        return FAIL(
            error, UNREACHABLE, STUCK_LINE,
            "%s stays low when released: its pull-up is missing or too weak, or the line is "
            "stuck\nfit 4.7 kOhm to the part's supply, and look for a short to ground; on a "
            "long cable, add speed=20k to the socket",
            result == DDC_SCL_STUCK ? "SCL" : "SDA");
    if (result == -EOPNOTSUPP)
        return FAIL(error, UNREACHABLE, UNSUPPORTED,
                    "the adapter cannot make the transfers that an EEPROM needs\nuse another "
                    "adapter, or GPIO lines");
    const char *known = device->adapter.failure_hint;
    return FAIL(error, UNREACHABLE, NO_ANSWER, "no answer at address 0x%02x (%s)\n%s%s%s",
                device->address, strerror(-result),
                device->about->kind == DDCPROG_BUS_DISPLAY
                    ? "check the cable and that the monitor has power, and look for a second bus "
                      "of the connector in the list of buses"
                    : "check that a part is in the socket, the right way round and powered, and "
                      "that this is its bus",
                known ? "; " : "", known ? known : "");
}

enum ddcprog_status ddc_blank_or_absent(struct ddc_device *device)
{
    return FAIL(
        &device->error, UNREACHABLE, UNSUPPORTED,
        "every byte reads FFh, but this adapter hides a missing answer, so an empty socket would "
        "read the same\nuse another adapter to show that a part is blank; writing one works here");
}
