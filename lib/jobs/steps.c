/* SPDX-License-Identifier: MIT */
#include "jobs/steps.h"

#include "base/util.h"
#include "eeprom/protect.h"
#include "eeprom/reading.h"
#include "eeprom/transfer.h"
#include "jobs/presence.h"

#include <string.h>

#define STEADY_TRIES 3
#define VSYNC_TRIES 24

#define BITS_BEYOND_NOISE 4
#define SMALLEST_PAGE ((size_t)8)

static bool is_addressing_known(const struct ddc_device *device)
{
    return ddc_is_named(device) || device->observed.has_one_address_byte == FACT_YES;
}

/* To a part with two address bytes, one data byte is only an address, and so no write at all. */
size_t ddc_longest_write(const struct ddc_job *job)
{
    const struct ddc_device *device = job->device;
    bool may_have_page = is_addressing_known(device) && device->observed.stores_pages != FACT_NO &&
                         !device->observed.may_be_empty_socket;
    return may_have_page ? device->page : 1;
}

unsigned ddc_tries_due(const struct ddc_job *job)
{
    return ddc_may_follow_vsync(job->device) ? VSYNC_TRIES : STEADY_TRIES;
}

static unsigned count_changed_bits(const uint8_t *one, const uint8_t *other, size_t size)
{
    unsigned bits = 0;
    for (size_t at = 0; at < size; at++)
        bits += (unsigned)__builtin_popcount(one[at] ^ other[at]);
    return bits;
}

/*
 * Noise can make a refused write of a bit or two read as if it had succeeded. So where a page has
 * changed that little, its changed bytes are read again: once for two bits on a bus without noise.
 */
static enum ddcprog_status confirm_small_changes(struct ddc_job *job, size_t offset, uint8_t *seen,
                                                 size_t size)
{
    const uint8_t *earlier = job->now.data + offset;
    enum ddcprog_status status = DDCPROG_OK;
    for (size_t page = 0; page + SMALLEST_PAGE <= size && !status; page += SMALLEST_PAGE) {
        unsigned bits = count_changed_bits(seen + page, earlier + page, SMALLEST_PAGE);
        for (size_t at = page; bits <= 2 && at < page + SMALLEST_PAGE && !status; at++) {
            const uint8_t value = seen[at];
            bool is_likely = bits == 2 && !job->device->observed.path.reads_vary;
            if (value != earlier[at])
                status = ddc_read_exact(job->device, offset + at, seen + at, 1,
                                        (struct ddc_likely){is_likely ? &value : NULL, NULL});
        }
    }
    return status;
}

static enum ddcprog_status read_into_now(struct ddc_job *job, size_t offset, size_t size,
                                         struct ddc_likely likely)
{
    struct ddc_observations *observed = &job->device->observed;
    uint8_t seen[BLOCK];
    enum ddcprog_status status = ddc_read_exact(job->device, offset, seen, size, likely);
    if (!status)
        status = confirm_small_changes(job, offset, seen, size);
    if (status || memcmp(seen, job->now.data + offset, size) == 0)
        return status;
    observed->writes.any_stored = observed->writes.block_changed[offset / BLOCK] = true;
    observed->cycle.stored_without_cycle |= observed->cycle.last_had_no_cycle;
    memcpy(job->now.data + offset, seen, size);
    return DDCPROG_OK;
}

enum ddcprog_status ddc_step_read(struct ddc_job *job, size_t offset, size_t size,
                                  const uint8_t *expected)
{
    return read_into_now(job, offset, size, (struct ddc_likely){expected, NULL});
}

enum ddcprog_status ddc_step_read_page(struct ddc_job *job, size_t offset, const uint8_t *contents)
{
    size_t size = job->device->part->page_size;
    size_t page = offset - offset % size;
    return ddc_step_read(job, page, size, contents + page);
}

/* What some driver returns for a missing acknowledge, and a line that the next read will test. */
static bool may_be_parts_doing(int result)
{
    return result == -ENXIO || result == -EREMOTEIO || result == -EIO || result == -ETIMEDOUT ||
           result == DDC_SCL_STUCK || result == DDC_SDA_STUCK;
}

enum ddcprog_status ddc_step_send(struct ddc_job *job, size_t offset, const uint8_t *data,
                                  size_t size)
{
    int result = ddc_write_once(job->device, offset, data, size);
    if (!result || may_be_parts_doing(result))
        return DDCPROG_OK;
    ddc_describe(
        &job->device->error, DDCPROG_CAUSE_UNSUPPORTED,
        "the adapter refuses to write%s (%s), which says nothing about the part\nuse another "
        "port, another adapter, or GPIO lines",
        offset < SEGMENT ? "" : " beyond the first 256 bytes", strerror(-result));
    job->device->error.view.offset = (int32_t)offset;
    return DDCPROG_UNREACHABLE;
}

/*
 * A write seems to have succeeded. On a blank part only noise could fake that, and only where few
 * bits were to change. On another, a moved address counter could, so the whole block has to agree.
 */
static enum ddcprog_status confirm_addressing(struct ddc_job *job, size_t offset, uint8_t earlier)
{
    bool was_blank = ddc_is_blank(job->before.data, job->before.size);
    size_t first = was_blank ? offset : offset - offset % BLOCK;
    size_t size = was_blank ? 1 : BLOCK;
    if (!was_blank || __builtin_popcount(job->now.data[offset] ^ earlier) < BITS_BEYOND_NOISE) {
        uint8_t again[BLOCK];
        enum ddcprog_status status =
            ddc_read_exact(job->device, first, again, size, (struct ddc_likely){0});
        if (status || memcmp(again, job->now.data + first, size) != 0)
            return status;
    }
    job->device->observed.has_one_address_byte = FACT_YES;
    return DDCPROG_OK;
}

/* The mark has shown, so a part is there now. It may not have been when it was read. */
static enum ddcprog_status confirm_blank(struct ddc_job *job)
{
    enum ddcprog_status status = ddc_confirm_presence(job);
    return !status && job->device->observed.may_be_empty_socket
               ? ddc_bus_failure(job->device, -ENXIO)
               : status;
}

/* Reads back the `span` bytes, a power of two, that the write lies in. */
static enum ddcprog_status write_and_read(struct ddc_job *job, size_t offset, const uint8_t *data,
                                          size_t size, size_t span, bool *is_stored)
{
    struct ddc_observations *observed = &job->device->observed;
    size_t page = offset - offset % span;
    uint8_t earlier[DDC_MAX_PAGE];
    uint8_t expected[DDC_MAX_PAGE];
    memcpy(earlier, job->now.data + page, span);
    memcpy(expected, earlier, span);
    memcpy(expected + offset % span, data, size);
    *is_stored = false;
    enum ddcprog_status status = ddc_step_send(job, offset, data, size);
    if (!status)
        status = read_into_now(job, page, span, (struct ddc_likely){expected, earlier});
    if (status)
        return status;
    *is_stored = memcmp(earlier, job->now.data + page, span) != 0;
    observed->writes.read_back++;
    observed->writes.stored += *is_stored;
    if (*is_stored && observed->may_be_empty_socket)
        status = confirm_blank(job);
    if (status || !*is_stored || memcmp(expected, job->now.data + page, span) != 0)
        return status;
    if (size > 1)
        observed->stores_pages = FACT_YES;
    return is_addressing_known(job->device)
               ? DDCPROG_OK
               : confirm_addressing(job, offset, earlier[offset % span]);
}

enum ddcprog_status ddc_step_write(struct ddc_job *job, size_t offset, const uint8_t *data,
                                   size_t size, bool *is_stored)
{
    return write_and_read(job, offset, data, size, job->device->part->page_size, is_stored);
}

/* The neighbour shows a part whose address counter has merely moved to a run of this value. */
enum ddcprog_status ddc_step_write_byte(struct ddc_job *job, size_t offset, uint8_t value)
{
    bool is_stored;
    return write_and_read(job, offset, &value, 1, 2, &is_stored);
}

enum ddcprog_status ddc_step_try_change(struct ddc_job *job, size_t offset, unsigned tries,
                                        bool *is_stored)
{
    uint8_t other = job->device->observed.may_be_empty_socket ? PRESENCE_MARK
                                                              : job->now.data[offset] ^ TEST_BITS;
    enum ddcprog_status status = DDCPROG_OK;
    *is_stored = false;
    for (unsigned attempt = 0; attempt < tries && !*is_stored && !status; attempt++) {
        if (attempt)
            ddc_await_phase(job->device);
        status = ddc_step_write(job, offset, &other, 1, is_stored);
    }
    return status;
}
