/* SPDX-License-Identifier: MIT */
#include "jobs/survey.h"

#include "base/util.h"
#include "eeprom/blocks.h"
#include "eeprom/contents.h"
#include "eeprom/reading.h"

#include <string.h>

static const struct ddc_journal *earlier_write(const struct ddc_job *job)
{
    return &job->recovery->earlier[JOB_WRITE];
}

/*
 * A long job that was cut short may have left the segment pointer set. Its journal allows the use
 * of the pointer only if what the part shows first could be from that job.
 */
static enum ddcprog_status look_for_long_job(struct ddc_job *job)
{
    struct ddc_device *device = job->device;
    const struct ddc_journal *journal = earlier_write(job);
    if (device->has_long_image || min_size(journal->found.size, device->part->size) <= SEGMENT)
        return DDCPROG_OK;
    uint8_t first[BLOCK];
    enum ddcprog_status status = ddc_read_exact(device, 0, first, BLOCK, (struct ddc_likely){0});
    for (size_t at = 0; at < journal->found.size && !status; at += SEGMENT)
        device->has_long_image |=
            journal->is_version_1 || ddc_could_have_left(journal, first, at, BLOCK);
    return status;
}

/* Completes `after`. A test byte that is to be put back may lie beyond the job's own blocks. */
static void take_request(struct ddc_job *job, const uint8_t *data, size_t offset, size_t size)
{
    job->request = (struct ddc_request){data, offset, size};
    memmove(job->after.data + offset, data, size);
    size_t end = ddc_recovery_resume(job->recovery, &job->now, &job->request, &job->after);
    job->size = max_size(job->size, round_up(end, BLOCK));
}

static enum ddcprog_status conclude(struct ddc_job *job, size_t size)
{
    const struct ddcprog_image *expected = job->options.expected;
    if (expected &&
        memcmp(expected->data, job->now.data, min_size(expected->size, job->now.size)) != 0)
        return FAIL(&job->device->error, REFUSED, PART_CHANGED,
                    "the part has changed since it was read; nothing was written\nleave one part "
                    "in the socket, and try again");
    job->size = size;
    ddcprog_image_set(&job->before, job->now.data, job->now.size);
    return ddcprog_image_set(&job->after, job->now.data, job->now.size);
}

static bool holds_edid(const struct ddc_job *job)
{
    return ddc_classify(job->now.data, job->now.size) == DDCPROG_CONTENTS_EDID;
}

enum ddcprog_status ddc_survey_for_write(struct ddc_job *job, size_t offset,
                                         const struct ddcprog_image *image)
{
    struct ddc_device *device = job->device;
    size_t end = offset + image->size;
    if (end > device->part->size)
        return ddc_explain_ending(device, device->part->size, end, DDCPROG_REFUSED);
    enum ddcprog_status status = look_for_long_job(job);
    if (status)
        return status;
    device->expects_blank =
        !offset && ddc_has_header(image->data, image->size) && !device->adapter.leads_to_monitor;
    status = ddc_read_up_to(device, &job->now, end, offset ? NULL : image);
    device->expects_blank = false;
    if (!status && job->now.size < end)
        return ddc_explain_ending(device, job->now.size, end, DDCPROG_REFUSED);
    bool will_write =
        !status && (memcmp(job->now.data + offset, image->data, image->size) != 0 ||
                    (job->options.flags & DDCPROG_JOB_LOCK) || earlier_write(job)->found.size);
    if (will_write && holds_edid(job))
        status = ddc_read_declared(device, &job->now);
    if (!status)
        status = conclude(job, round_up(end, BLOCK));
    if (!status)
        take_request(job, image->data, offset, image->size);
    return status;
}

/* An unfinished erase has passed the check below, and its backup holds all that it read. */
static bool counts_more_than(const struct ddc_journal *journal, size_t size)
{
    const struct ddcprog_image *found = &journal->found;
    if (ddc_is_blank(journal->intended.data, journal->intended.size))
        return found->size > size;
    return ddc_classify(found->data, found->size) == DDCPROG_CONTENTS_EDID &&
           ddc_declared_size(found->data, found->size) > size;
}

/* A job that was cut short may have blanked the count of extensions, or corrupted it. */
static bool has_unread_blocks(const struct ddc_job *job)
{
    if (!job->now.is_cut_off || job->now.data[EDID_EXTENSIONS] == 0xff)
        return false;
    return ddc_base_is_valid(job->now.data) ||
           !ddc_could_have_left(earlier_write(job), job->now.data, 0, job->now.size) ||
           counts_more_than(earlier_write(job), job->now.size);
}

enum ddcprog_status ddc_survey_for_erase(struct ddc_job *job)
{
    struct ddc_device *device = job->device;
    /* Both halves, even if equal: only a write can tell a copy from a mirror. */
    size_t size = ddc_is_named(device) ? device->part->size : SEGMENT;
    enum ddcprog_status status = look_for_long_job(job);
    if (device->has_long_image && !ddc_is_named(device))
        size = earlier_write(job)->found.size;
    if (!status)
        status = ddc_read_up_to(device, &job->now, size, NULL);
    if (!status && ddc_is_named(device) && job->now.size < size &&
        ddc_is_rest_unknown(&device->observed))
        return ddc_explain_ending(device, job->now.size, size, DDCPROG_REFUSED);
    if (!status && holds_edid(job))
        status = ddc_read_declared(device, &job->now);
    /* Without its base block, what could not be read would be as good as erased, with no backup. */
    if (!status && has_unread_blocks(job) && !device->options.force)
        return ddc_explain_ending(device, job->now.size,
                                  ddc_declared_size(job->now.data, job->now.size), DDCPROG_REFUSED);
    if (!status)
        status = conclude(job, job->now.size);
    if (status)
        return status;
    memset(job->after.data, 0xff, job->size);
    take_request(job, job->after.data, 0, job->size);
    return DDCPROG_OK;
}

enum ddcprog_status ddc_survey_in_place(struct ddc_job *job, size_t size)
{
    enum ddcprog_status status = look_for_long_job(job);
    if (!status)
        status = ddc_read_contents(job->device, &job->now);
    /* What follows a blank segment may be that segment again, which no backup should hold. */
    if (ddc_is_blank(job->now.data, job->now.size))
        job->now.size = min_size(job->now.size, SEGMENT);
    if (!status && job->now.size < size)
        status = ddc_read_up_to(job->device, &job->now, size, NULL);
    if (!status)
        status = conclude(job, BLOCK);
    if (!status)
        take_request(job, job->after.data, 0, 0);
    return status;
}
