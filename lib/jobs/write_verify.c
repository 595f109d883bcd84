/* SPDX-License-Identifier: MIT */
#include "jobs/write_verify.h"

#include "base/util.h"
#include "eeprom/polling.h"
#include "eeprom/protect.h"
#include "eeprom/transfer.h"
#include "jobs/presence.h"
#include "jobs/steps.h"

#include <string.h>

/* A retry can disturb bytes that were right, so the whole is checked again, this many times. */
#define MAX_ROUNDS 4

/* Giving up leaves a changed part half written, so a byte then gets this many times the tries. */
#define TRIES_AFTER_FIRST_CHANGE 4

#define PAGE_TRIES 2

size_t ddc_differing_span(const struct ddc_job *job, const uint8_t *want, size_t page,
                          size_t *first)
{
    size_t length = 0;
    *first = page;
    for (size_t at = page; at < page + job->device->page; at++) {
        if (at == FUSE || job->now.data[at] == want[at])
            continue;
        *first = length ? *first : at;
        length = at - *first + 1;
    }
    return length;
}

static unsigned count_pages(const struct ddc_job *job, const uint8_t *want)
{
    unsigned count = 0;
    size_t first;
    for (size_t page = 0; page < job->size; page += job->device->page)
        count += ddc_differing_span(job, want, page, &first) != 0;
    return count;
}

unsigned ddc_count_writes(const struct ddc_job *job)
{
    return count_pages(job, job->after.data) + (job->now.data[FUSE] != job->after.data[FUSE]);
}

static size_t first_difference(const struct ddc_job *job, const uint8_t *want)
{
    size_t at = 0;
    while (at < job->size && (at == FUSE || job->now.data[at] == want[at]))
        at++;
    return at;
}

static enum ddcprog_status describe_failed_byte(struct ddc_job *job, const uint8_t *want,
                                                size_t offset)
{
    ddc_describe(&job->device->error, DDCPROG_CAUSE_WRITE_FAILED,
                 "byte %02zXh reads %02Xh after every try to write %02Xh\nthe cell may be worn "
                 "out, or VCLK or the supply unsteady",
                 offset, job->now.data[offset], want[offset]);
    job->device->error.view.offset = (int32_t)offset;
    return DDCPROG_DIFFERS;
}

/*
 * From FIRST_WRITE to the end, then back down to the header. Until that goes, an EDID that is being
 * erased is still known for one, and one that is being written is not yet taken for one.
 */
static size_t page_in_turn(const struct ddc_job *job, size_t bytes_done)
{
    size_t page = bytes_done + FIRST_WRITE;
    return page < job->size ? page : job->size - bytes_done - job->device->page;
}

static bool has_tries_left(const struct ddc_job *job, unsigned made)
{
    return made < ddc_tries_due(job) *
                      (job->device->observed.writes.any_stored ? TRIES_AFTER_FIRST_CHANGE : 1);
}

/* `is_again` says whether this byte has been sent before. */
static enum ddcprog_status retry_byte(struct ddc_job *job, const uint8_t *want, size_t offset,
                                      bool is_again)
{
    enum ddcprog_status status = DDCPROG_OK;
    for (unsigned attempt = 0; !status && job->now.data[offset] != want[offset]; attempt++) {
        if (!has_tries_left(job, attempt))
            return describe_failed_byte(job, want, offset);
        if (attempt)
            ddc_await_phase(job->device);
        job->device->result.retries += attempt || is_again;
        status = ddc_step_write_byte(job, offset, want[offset]);
    }
    return status;
}

/* Some adapters split a page into writes that meet a busy part, so bytes are the last resort. */
static enum ddcprog_status retry_page(struct ddc_job *job, const uint8_t *want, size_t page)
{
    struct ddc_device *device = job->device;
    enum ddcprog_status status = DDCPROG_OK;
    size_t first;
    size_t length = ddc_differing_span(job, want, page, &first);
    for (unsigned attempt = 0;
         length > 1 && length <= ddc_longest_write(job) && attempt < PAGE_TRIES && !status;
         attempt++) {
        if (attempt)
            ddc_await_phase(device);
        device->result.retries++;
        bool is_stored;
        status = ddc_step_write(job, first, want + first, length, &is_stored);
        length = ddc_differing_span(job, want, page, &first);
        if (length && attempt + 1 == PAGE_TRIES && device->observed.stores_pages == FACT_UNKNOWN)
            device->observed.stores_pages = FACT_NO;
    }
    for (size_t at = first; at < first + length && !status; at++)
        status = retry_byte(job, want, at, true);
    return status;
}

static enum ddcprog_status retry_pages(struct ddc_job *job, const uint8_t *want)
{
    enum ddcprog_status status = DDCPROG_OK;
    for (size_t at = 0, step; at < job->size && !status; at += step) {
        step = job->device->page;
        status = retry_page(job, want, page_in_turn(job, at));
        ddc_progress(job->device, at + step, job->size);
    }
    return status;
}

struct pass {
    unsigned unread;     /* writes that were sent with no read after them */
    size_t single_bytes; /* which were read back one by one */
    bool has_pages;      /* some write was longer than a byte */
    bool is_stalled;     /* there is no point in sending more */
};

/* Sends what differs in a page, as single bytes until the part has shown that it may have more. */
static enum ddcprog_status send_page(struct ddc_job *job, const uint8_t *want, size_t page,
                                     struct pass *pass)
{
    struct ddc_device *device = job->device;
    size_t first;
    size_t length = ddc_differing_span(job, want, page, &first);
    device->result.pages_written += length && device->phase == DDCPROG_PHASE_WRITE;
    for (; length > ddc_longest_write(job); length = ddc_differing_span(job, want, page, &first)) {
        enum ddcprog_status status = retry_byte(job, want, first, false);
        if (status || ++pass->single_bytes > job->size * MAX_ROUNDS)
            return status ? status : describe_failed_byte(job, want, first);
    }
    if (!length)
        return DDCPROG_OK;
    pass->unread++;
    pass->has_pages |= length > 1;
    pass->is_stalled = ddc_write_once(device, first, want + first, length) != 0;
    /* A part that is never busy is write-protected, unless a read says otherwise. */
    if (pass->unread != 2 || pass->is_stalled || device->observed.cycle.busy_for ||
        device->observed.writes.any_stored)
        return DDCPROG_OK;
    enum ddcprog_status status = ddc_step_read_page(job, page, want);
    pass->is_stalled = !device->observed.writes.any_stored;
    return status;
}

/* Each page is sent as soon as the part is ready for it, and none is read back yet. */
static enum ddcprog_status send_pages(struct ddc_job *job, const uint8_t *want, struct pass *pass)
{
    enum ddcprog_status status = DDCPROG_OK;
    for (size_t at = 0, step; at < job->size && !status && !pass->is_stalled; at += step) {
        step = job->device->page; /* which shrinks if the adapter refuses a write that long */
        status = send_page(job, want, page_in_turn(job, at), pass);
        ddc_progress(job->device, at + step, job->size);
    }
    return status;
}

/* 7Fh has not been sent, so if it reads FFh with all the rest, the part has gone. */
static enum ddcprog_status read_back_base(struct ddc_job *job, const uint8_t *want)
{
    uint8_t expected[BLOCK];
    memcpy(expected, want, BLOCK);
    expected[FUSE] = job->now.data[FUSE];
    enum ddcprog_status status = ddc_step_read(job, 0, BLOCK, expected);
    bool has_vanished =
        !status && expected[FUSE] != 0xff && ddc_may_be_absent(job->device, job->now.data, BLOCK);
    return has_vanished ? ddc_bus_failure(job->device, -ENXIO) : status;
}

/* The base block comes last, to show that the part was there for the others. */
static enum ddcprog_status read_back(struct ddc_job *job, const uint8_t *want)
{
    struct ddc_device *device = job->device;
    enum ddcprog_phase phase = device->phase;
    enum ddcprog_status status = DDCPROG_OK;
    device->phase = phase == DDCPROG_PHASE_WRITE ? DDCPROG_PHASE_VERIFY : phase;
    for (size_t left = job->size; left && !status; left -= BLOCK) {
        size_t at = left - BLOCK;
        status = at ? ddc_step_read(job, at, BLOCK, want + at) : read_back_base(job, want);
        ddc_progress(device, job->size - at, job->size);
    }
    device->phase = phase;
    return status;
}

static enum ddcprog_status first_pass(struct ddc_job *job, const uint8_t *want)
{
    struct ddc_observations *observed = &job->device->observed;
    struct pass pass = {0};
    enum ddcprog_status status = send_pages(job, want, &pass);
    if (!status)
        status = read_back(job, want);
    if (status)
        return status;
    unsigned wrong = count_pages(job, want);
    observed->writes.read_back += pass.unread;
    observed->writes.stored += wrong < pass.unread ? pass.unread - wrong : 0;
    if (pass.has_pages && wrong * 2 < pass.unread)
        observed->stores_pages = FACT_YES;
    return DDCPROG_OK;
}

enum ddcprog_status ddc_write_all_but_fuse(struct ddc_job *job, const uint8_t *want)
{
    enum ddcprog_status status =
        first_difference(job, want) < job->size ? first_pass(job, want) : DDCPROG_OK;
    for (unsigned round = 1; !status && first_difference(job, want) < job->size; round++) {
        if (round == MAX_ROUNDS)
            return describe_failed_byte(job, want, first_difference(job, want));
        status = retry_pages(job, want);
        if (!status)
            status = read_back(job, want);
    }
    return status;
}

/* Stops early if the rest of its page was disturbed, since 7Fh must never follow wrong bytes. */
static enum ddcprog_status write_fuse_byte(struct ddc_job *job, const uint8_t *want)
{
    struct ddc_device *device = job->device;
    enum ddcprog_status status = DDCPROG_OK;
    for (unsigned attempt = 0;
         !status && job->now.data[FUSE] != want[FUSE] && first_difference(job, want) == job->size;
         attempt++) {
        if (!has_tries_left(job, attempt))
            return describe_failed_byte(job, want, FUSE);
        if (attempt)
            ddc_await_phase(device);
        device->result.retries += attempt != 0;
        device->result.pages_written += attempt == 0 && device->phase == DDCPROG_PHASE_WRITE;
        bool is_stored;
        status = ddc_step_write(job, FUSE, want + FUSE, 1, &is_stored);
        device->observed.writes.fuse_stored |= is_stored;
        device->result.fuse_written |= is_stored;
    }
    return status;
}

enum ddcprog_status ddc_write_and_verify(struct ddc_job *job, const uint8_t *want)
{
    for (unsigned round = 0; round < MAX_ROUNDS; round++) {
        enum ddcprog_status status = ddc_write_all_but_fuse(job, want);
        if (!status)
            status = write_fuse_byte(job, want);
        if (status || memcmp(job->now.data, want, job->size) == 0)
            return status;
    }
    size_t at = first_difference(job, want);
    return describe_failed_byte(job, want, at < job->size ? at : FUSE);
}
