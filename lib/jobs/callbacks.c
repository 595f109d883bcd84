/* SPDX-License-Identifier: MIT */
#include "jobs/callbacks.h"

#include "base/util.h"
#include "eeprom/protect.h"
#include "eeprom/reading.h"
#include "jobs/presence.h"
#include "jobs/write_verify.h"

#include <string.h>

/* No person can exchange a part in less time than this. */
#define QUICKEST_EXCHANGE MS(250)

/* Reads the part afresh. `is_same` says whether it still holds `now`. */
static enum ddcprog_status read_again(struct ddc_job *job, bool *is_same)
{
    struct ddc_device *device = job->device;
    enum ddcprog_phase phase = device->phase;
    enum ddcprog_status status = job->reclaim.call(job->reclaim.context);
    device->phase = DDCPROG_PHASE_READ;
    device->observed.has_one_address_byte = FACT_UNKNOWN;
    *is_same = true;
    for (size_t at = 0; at < job->now.size && *is_same && !status; at += BLOCK) {
        uint8_t seen[BLOCK];
        status = ddc_read_exact(device, at, seen, BLOCK, (struct ddc_likely){0});
        *is_same = status || memcmp(seen, job->now.data + at, BLOCK) == 0;
    }
    device->phase = phase;
    return status;
}

static enum ddcprog_status call_before_write(struct ddc_job *job, bool rewrites_fuse)
{
    const struct ddcprog_plan plan = {
        .before = &job->before,
        .after = &job->after,
        .pages = ddc_count_writes(job),
        .writes_fuse = rewrites_fuse || job->now.data[FUSE] != job->after.data[FUSE],
        .is_blank = ddc_is_blank(job->before.data, job->before.size),
    };
    enum ddcprog_status status = job->options.before_write(job->options.context, &plan);
    if (status)
        ddc_describe(&job->device->error, DDCPROG_CAUSE_CANCELLED,
                     "cancelled before anything was written");
    return status;
}

enum ddcprog_status ddc_ask_to_write(struct ddc_job *job, bool rewrites_fuse)
{
    struct ddc_detail *error = &job->device->error;
    if (job->device->adapter.cannot_write)
        return FAIL(error, UNREACHABLE, UNSUPPORTED,
                    "this adapter's driver can only read; nothing was written\nuse another port, "
                    "another adapter, or GPIO lines");
    bool has_callback = job->options.before_write != NULL;
    enum ddcprog_status status = has_callback ? call_before_write(job, rewrites_fuse) : DDCPROG_OK;
    if (status || (job->options.flags & DDCPROG_JOB_DRY_RUN))
        return status;
    status = ddc_recovery_prepare(job->recovery, &job->before, &job->after, error);
    if (status)
        return status;
    bool is_same = true;
    if (has_callback && !(job->options.flags & DDCPROG_JOB_UNATTENDED))
        status = read_again(job, &is_same);
    if (!is_same)
        return FAIL(error, REFUSED, PART_CHANGED,
                    "the part has changed since it was read; nothing was written\nleave one part "
                    "in the socket, and try again");
    if (status) {
        ddc_append(error->message, sizeof error->message, "; nothing was written");
        return status;
    }
    ddc_suspect_absence(job);
    return ddc_enable_writes(job->device);
}

enum ddcprog_status ddc_ask_to_fuse(struct ddc_job *job)
{
    struct ddc_device *device = job->device;
    if (!job->options.before_fuse)
        return DDCPROG_OK;
    uint64_t began = ddc_now(&device->clock);
    bool is_cancelled = job->options.before_fuse(job->options.context) != DDCPROG_OK;
    bool has_written = device->observed.writes.any_sent;
    bool is_same = true;
    /* Putting the earlier contents back would do another part the most harm. */
    bool may_be_other = is_cancelled || ddc_now(&device->clock) - began >= QUICKEST_EXCHANGE;
    enum ddcprog_status status = may_be_other ? read_again(job, &is_same) : DDCPROG_OK;
    if (!is_same) {
        ddc_describe(&device->error, DDCPROG_CAUSE_PART_CHANGED,
                     "the part changed while the job waited before 7Fh; nothing more was "
                     "written\nput the first part back, and write it again");
        return has_written ? DDCPROG_DAMAGED : DDCPROG_REFUSED;
    }
    if (status || !is_cancelled)
        return status;
    ddc_describe(&device->error, DDCPROG_CAUSE_CANCELLED, "cancelled before 7Fh was written");
    return has_written ? DDCPROG_RESTORED : DDCPROG_REFUSED;
}
