/* SPDX-License-Identifier: MIT */
/* The write procedure: read the part, make the safety checks, ask, write, verify and lock. */
#include "jobs/program.h"

#include "eeprom/transfer.h"
#include "jobs/callbacks.h"
#include "jobs/fall_back.h"
#include "jobs/lock.h"
#include "jobs/mirror.h"
#include "jobs/presence.h"
#include "jobs/safety.h"
#include "jobs/steps.h"
#include "jobs/stream.h"
#include "jobs/survey.h"
#include "jobs/write_verify.h"

#define ADDRESSES 8U

static enum ddcprog_status prove_presence(struct ddc_job *job)
{
    bool is_stored = true;
    enum ddcprog_status status =
        job->device->observed.may_be_empty_socket
            ? ddc_step_try_change(job, TEST_OFFSET, ddc_tries_due(job), &is_stored)
            : DDCPROG_OK;
    return status || is_stored ? status : ddc_explain_refusal(job, TEST_OFFSET);
}

/* From the first write to the last. Whichever step fails, the earlier contents are put back. */
static enum ddcprog_status write_image(struct ddc_job *job, bool is_erase)
{
    unsigned flags = job->options.flags;
    job->device->phase = DDCPROG_PHASE_WRITE;
    enum ddcprog_status status = prove_presence(job);
    /* A block that mirrors another is erased with it. */
    if (!status)
        status = ddc_prove_blocks(job, is_erase);
    if (!status && (flags & DDCPROG_JOB_LOCK))
        status = ddc_make_test_writes(job);
    if (!status)
        status = ddc_write_all_but_fuse(job, job->after.data);
    if (!status && (flags & DDCPROG_JOB_CHECK_DDC1))
        status = ddc_check_stream(job);
    if (!status)
        status = ddc_ask_to_fuse(job);
    /* Every other byte has been read back right, so 7Fh may follow. */
    if (!status)
        status = ddc_write_and_verify(job, job->after.data);
    return status ? ddc_give_up(job, status) : DDCPROG_OK;
}

/* Turns the part from `before` into `after`. */
static enum ddcprog_status carry_out(struct ddc_job *job, bool is_erase)
{
    unsigned flags = job->options.flags;
    bool locks = flags & DDCPROG_JOB_LOCK;
    bool writes = locks || ddc_count_writes(job);
    enum ddcprog_status status = writes ? ddc_require_safe_contents(job) : DDCPROG_OK;
    if (!status && locks)
        status = ddc_require_valid_edid(job);
    if (!status && writes)
        status = ddc_ask_to_write(job, locks);
    if (!status && !(flags & DDCPROG_JOB_DRY_RUN))
        status = write_image(job, is_erase);
    if (status || (writes && (flags & DDCPROG_JOB_DRY_RUN)))
        return status;
    status = ddc_check_presence(job);
    return !status && locks ? ddc_set_fuse(job) : status;
}

enum ddcprog_status ddc_program(struct ddc_job *job, size_t offset,
                                const struct ddcprog_image *image)
{
    enum ddcprog_status status = ddc_survey_for_write(job, offset, image);
    return status ? status : carry_out(job, false);
}

/* A 24C16 keeps most of its memory at the next seven addresses. So may seven other parts. */
static void look_at_neighbours(struct ddc_device *device)
{
    for (unsigned i = 0; i < ADDRESSES && ddc_may_probe(device); i++) {
        uint8_t address = (uint8_t)(DDC_DEFAULT_ADDRESS + i);
        uint8_t seen[SEGMENT];
        if (address != device->address &&
            ddc_read_neighbour(device, address, 0, seen, sizeof seen) == 0 &&
            !ddc_is_blank(seen, sizeof seen))
            device->result.addresses_unblank |= (uint8_t)(1U << i);
    }
}

enum ddcprog_status ddc_erase(struct ddc_job *job)
{
    enum ddcprog_status status = ddc_survey_for_erase(job);
    if (!status)
        status = carry_out(job, true);
    if (!status && !(job->options.flags & DDCPROG_JOB_DRY_RUN))
        look_at_neighbours(job->device);
    return status;
}
