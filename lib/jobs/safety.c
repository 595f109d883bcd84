/* SPDX-License-Identifier: MIT */
#include "jobs/safety.h"

#include "base/util.h"
#include "eeprom/blocks.h"

#include <string.h>

enum ddcprog_status ddc_require_safe_bus(struct ddc_device *device)
{
    const struct ddcprog_bus *bus = device->about;
    if (device->hazard.view.cause && !device->options.force) {
        ddc_detail_copy(&device->error, &device->hazard.view);
        return DDCPROG_REFUSED;
    }
    if (device->options.force ||
        (bus->kind != DDCPROG_BUS_PC_SMBUS && bus->kind != DDCPROG_BUS_GPU_INTERNAL))
        return DDCPROG_OK;
    return FAIL(
        &device->error, REFUSED, UNSAFE_BUS,
        "/dev/i2c-%d (%s) is %s\nfind the monitor's bus in the list of buses, or force the job",
        bus->number, bus->adapter,
        bus->kind == DDCPROG_BUS_PC_SMBUS
            ? "a PC's SMBus, where a write can ruin a memory module"
            : "inside a graphics card, where a write can ruin the card");
}

/* A blank part with a stuck bit, which a mirror shows twice, is for the write to find out. */
static bool is_nearly_blank(const struct ddcprog_image *image)
{
    int low_bits = 0;
    for (size_t at = 0; at < image->size; at++)
        low_bits += __builtin_popcount(image->data[at] ^ 0xffU);
    return low_bits <= 2;
}

static bool may_overwrite(const struct ddc_device *device, const struct ddcprog_image *image)
{
    enum ddcprog_contents contents = ddc_classify(image->data, image->size);
    if (contents == DDCPROG_CONTENTS_EDID || contents == DDCPROG_CONTENTS_BLANK ||
        is_nearly_blank(image))
        return true;
    return contents != DDCPROG_CONTENTS_SPD &&
           (device->adapter.leads_to_monitor || ddc_is_named(device));
}

/* Whether every byte that holds anything is one that this job would write anyway. */
static bool loses_nothing(const struct ddc_job *job)
{
    for (size_t at = 0; at < job->now.size; at++) {
        bool is_ours =
            ddc_is_requested(&job->request, at) && job->now.data[at] == job->after.data[at];
        if (job->now.data[at] != 0xff && !is_ours)
            return false;
    }
    return true;
}

static bool is_spd(const struct ddcprog_image *image)
{
    return ddc_classify(image->data, image->size) == DDCPROG_CONTENTS_SPD;
}

/*
 * What an unfinished job found may have been the remains of one before it, and so no EDID. Its
 * journal then counts only for the same request, on a part that it has begun to change.
 */
static bool continues(const struct ddc_job *job, const struct ddc_journal *journal)
{
    const struct ddcprog_image *found = &journal->found;
    return !journal->is_version_1 && ddc_is_same_request(journal, &job->request) &&
           !is_spd(found) &&
           memcmp(job->now.data, found->data, min_size(job->now.size, found->size)) != 0;
}

/* A job that found a blank has not seen what lies beyond it, which may be all that a part holds. */
static bool has_data_beyond(const struct ddcprog_image *now, const struct ddcprog_image *found)
{
    for (size_t at = found->size; at < now->size; at++) {
        if (now->data[at] != 0xff && now->data[at] != now->data[at % BLOCK])
            return ddc_classify(found->data, found->size) != DDCPROG_CONTENTS_EDID;
    }
    return false;
}

/* Whether the part holds what a job left half done, on contents that could be overwritten. */
static bool is_left_by_unfinished_job(const struct ddc_job *job)
{
    for (enum ddc_job_kind kind = 0; kind < JOB_KINDS; kind++) {
        const struct ddc_journal *journal = &job->recovery->earlier[kind];
        /* A job that was writing an SPD must not lift the check for a real memory module. */
        if (ddc_could_have_left(journal, job->now.data, 0, job->now.size) &&
            (may_overwrite(job->device, &journal->found) || continues(job, journal)) &&
            !(is_spd(&job->now) && is_spd(&journal->intended)) &&
            !has_data_beyond(&job->now, &journal->found))
            return true;
    }
    return false;
}

enum ddcprog_status ddc_require_safe_contents(struct ddc_job *job)
{
    struct ddc_device *device = job->device;
    if (device->options.force || may_overwrite(device, &job->now) || is_left_by_unfinished_job(job))
        return DDCPROG_OK;
    if (is_spd(&job->now))
        return FAIL(
            &device->error, REFUSED, SPD,
            "the part looks like a memory module's SPD, and writing it could ruin the module\n"
            "find the monitor's bus in the list of buses, or force the job");
    if (loses_nothing(job))
        return DDCPROG_OK;
    return FAIL(
        &device->error, REFUSED, FOREIGN,
        "the part holds something that is not an EDID, and this is not known to be a display's "
        "bus\n"
        "read the part to see what it is; to overwrite it, give the part's name or force the job");
}

enum ddcprog_status ddc_require_fuse(struct ddc_device *device)
{
    const struct ddcprog_part *part = device->part;
    if (part->wp == DDCPROG_WP_FUSED_LOW)
        return DDCPROG_OK;
    const char *advice =
        part->has_ddc1 ? "to protect it, tie VCLK (pin 7) low, which also ends DDC1"
                       : "to protect it, clear the write enable in its configuration register";
    return FAIL(&device->error, REFUSED, NO_FUSE, "the %s has no fuse, so it cannot be locked\n%s",
                part->name,
                part->wp == DDCPROG_WP_HIGH ? "to protect it, tie WP (pin 7) high" : advice);
}

enum ddcprog_status ddc_require_valid_edid(struct ddc_job *job)
{
    struct ddc_detail fault;
    if (job->device->options.force || !ddc_first_fault(job->after.data, job->after.size, &fault))
        return DDCPROG_OK;
    if (job->now.is_cut_off && fault.view.offset == (int32_t)job->after.size)
        return ddc_explain_ending(job->device, job->after.size,
                                  ddc_declared_size(job->after.data, job->after.size),
                                  DDCPROG_REFUSED);
    ddc_describe(
        &job->device->error, fault.view.cause,
        "only a valid EDID is locked, and here %s\nwrite a valid EDID first, or force the job",
        fault.message);
    job->device->error.view.offset = fault.view.offset;
    return DDCPROG_REFUSED;
}
