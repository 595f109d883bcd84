/* SPDX-License-Identifier: MIT */
#include "jobs/mirror.h"

#include "base/util.h"
#include "eeprom/blocks.h"
#include "eeprom/protect.h"
#include "eeprom/segments.h"
#include "eeprom/transfer.h"
#include "jobs/fall_back.h"
#include "jobs/steps.h"
#include "jobs/write_verify.h"

#include <string.h>

/* Calling a part too small takes more tries than calling a write refused. */
#define VSYNC_FACTOR 4

static bool changes(const struct ddc_job *job, size_t block)
{
    return memcmp(job->before.data + block, job->after.data + block, BLOCK) != 0;
}

static bool needs_proof(const struct ddc_job *job, size_t block)
{
    const uint8_t *before = job->before.data;
    for (size_t earlier = 0; earlier < block; earlier += BLOCK) {
        if (memcmp(before + earlier, before + block, BLOCK) == 0 &&
            (changes(job, earlier) || changes(job, block)))
            return true;
    }
    return changes(job, block) && (block >= SEGMENT || ddc_is_blank(before + block, BLOCK));
}

struct probe {
    size_t offset, size;
    uint8_t data[DDC_MAX_PAGE];
};

/* A page that has to be written anyway costs no extra cycle. */
static struct probe choose_probe(struct ddc_job *job, size_t block)
{
    struct probe probe = {0};
    size_t page = job->device->page;
    for (size_t at = FIRST_WRITE; at < BLOCK - DDC_MAX_PAGE && !probe.size; at += page)
        probe.size = ddc_differing_span(job, job->after.data, block + at, &probe.offset);
    if (!probe.size)
        return (struct probe){
            block + MARK_OFFSET, 1, {(uint8_t)~job->now.data[block + MARK_OFFSET]}};
    job->device->result.pages_written += probe.size <= ddc_longest_write(job);
    probe.size = min_size(probe.size, ddc_longest_write(job));
    memcpy(probe.data, job->after.data + probe.offset, probe.size);
    return probe;
}

struct landing {
    bool is_earlier, is_there;
};

/* Reads the page at `offset`, and says whether it has changed since it was last read. */
static enum ddcprog_status has_moved(struct ddc_job *job, size_t offset, bool *moved)
{
    size_t page = offset - offset % DDC_MAX_PAGE;
    uint8_t earlier[DDC_MAX_PAGE];
    memcpy(earlier, job->now.data + page, sizeof earlier);
    enum ddcprog_status status = ddc_step_read(job, page, sizeof earlier, earlier);
    *moved |= !status && memcmp(earlier, job->now.data + page, sizeof earlier) != 0;
    return status;
}

static enum ddcprog_status send_probe(struct ddc_job *job, const struct probe *probe,
                                      struct landing *landing)
{
    /* A pointer that a read has left set would hide an adapter that drops it from writes. */
    int result = ddc_reset_segment_pointer(job->device);
    bool is_stored = false;
    enum ddcprog_status status =
        result ? ddc_bus_failure(job->device, result)
               : ddc_step_write(job, probe->offset, probe->data, probe->size, &is_stored);
    if (!status)
        status = has_moved(job, probe->offset,
                           &is_stored); /* a power loss may corrupt more than 8 bytes */
    landing->is_there = is_stored;
    for (size_t at = probe->offset % BLOCK; at < probe->offset && !status; at += BLOCK)
        status = has_moved(job, at, &landing->is_earlier);
    return status;
}

static enum ddcprog_status ends_at(struct ddc_job *job, size_t block, enum ddc_ending ending)
{
    struct ddc_device *device = job->device;
    device->observed.ending = ending;
    if (!ddc_is_rest_unknown(&device->observed))
        device->result.part_size = block;
    return ddc_explain_ending(device, block, job->size, DDCPROG_REFUSED);
}

static enum ddcprog_status explain_earlier_landing(struct ddc_job *job, size_t block,
                                                   bool shows_there)
{
    if (block < SEGMENT)
        return ends_at(job, block, ENDS_REPEATING);
    /* If reads reach memory of its own there, it is the write that lost its segment. */
    return ends_at(job, block,
                   shows_there ? ddc_segment_ending(job->device, ENDS_REPEATING)
                               : ENDS_OUT_OF_REACH);
}

/* The probe showed nowhere. A write to block 0 tells a protected part from a missing block. */
static enum ddcprog_status explain_no_landing(struct ddc_job *job, size_t block)
{
    bool is_stored;
    bool follows = false;
    enum ddcprog_status status =
        ddc_step_try_change(job, TEST_OFFSET, ddc_tries_due(job), &is_stored);
    if (!status && is_stored && block == BLOCK &&
        ddc_refuses_upper_half(job->device, job->now.data))
        return ends_at(job, block, ENDS_UNANSWERED);
    if (!status && is_stored)
        status = has_moved(job, block + TEST_OFFSET, &follows);
    if (status || !is_stored)
        return status ? status : ddc_explain_refusal(job, TEST_OFFSET);
    if (follows)
        return explain_earlier_landing(job, block, true);
    if (block >= SEGMENT)
        return ends_at(job, block, ddc_segment_ending(job->device, ENDS_UNWRITABLE));
    bool is_memory = ddc_is_named(job->device) || !ddc_is_blank(job->now.data + block, BLOCK);
    return is_memory ? ddc_explain_refusal(job, block) : ends_at(job, block, ENDS_UNWRITABLE);
}

static unsigned probe_tries(const struct ddc_job *job)
{
    return ddc_tries_due(job) * (ddc_may_follow_vsync(job->device) ? VSYNC_FACTOR : 1);
}

static enum ddcprog_status prove_block(struct ddc_job *job, size_t block)
{
    /* A part that read as blank may have got its mark since, and with it two different values. */
    if (block == BLOCK && job->device->observed.writes.any_stored &&
        ddc_refuses_upper_half(job->device, job->now.data))
        return ends_at(job, block, ENDS_UNANSWERED);
    struct probe probe = choose_probe(job, block);
    struct landing landing = {0};
    enum ddcprog_status status = DDCPROG_OK;
    for (unsigned attempt = 0;
         attempt < probe_tries(job) && !status && !landing.is_there && !landing.is_earlier;
         attempt++) {
        if (attempt)
            ddc_await_phase(job->device);
        job->device->result.retries += attempt != 0;
        status = send_probe(job, &probe, &landing);
        probe.size = 1; /* which fits a shorter pulse of VSYNC */
    }
    if (status)
        return status;
    if (landing.is_earlier)
        return explain_earlier_landing(job, block, landing.is_there);
    return landing.is_there ? DDCPROG_OK : explain_no_landing(job, block);
}

/* A probe may lie in an earlier block, and must be undone there before its own is looked at. */
static enum ddcprog_status undo_probe(struct ddc_job *job, size_t block, enum ddcprog_status status)
{
    job->size = block;
    status = ddc_fall_back(job, &job->before, status);
    job->size = block + BLOCK;
    return status;
}

enum ddcprog_status ddc_prove_blocks(struct ddc_job *job, bool accepts_mirror)
{
    struct ddc_device *device = job->device;
    for (size_t block = BLOCK; block < job->size; block += BLOCK) {
        if (!needs_proof(job, block))
            continue;
        enum ddcprog_status status = prove_block(job, block);
        enum ddc_ending ending = device->observed.ending;
        if (accepts_mirror && status == DDCPROG_REFUSED &&
            (ending == ENDS_REPEATING || ending == ENDS_UNANSWERED)) {
            job->size = block;
            return DDCPROG_OK;
        }
        if (status)
            return device->observed.writes.any_sent ? undo_probe(job, block, status) : status;
        device->result.part_size = max_size(device->result.part_size, block + BLOCK);
    }
    return DDCPROG_OK;
}
