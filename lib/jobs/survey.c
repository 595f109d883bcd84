/* SPDX-License-Identifier: MIT */
#include "jobs/survey.h"

#include "backup/unfinished.h"
#include "base/util.h"
#include "eeprom/extent.h"
#include "eeprom/reading.h"

#include <string.h>

static struct ddc_bytes bytes_of(const struct ddcprog_image *image)
{
    return (struct ddc_bytes){image->data, image->size};
}

/* A record of release 1.0 has only what was found, which then stands for both. */
static struct ddc_record record_of(const struct ddc_job *job)
{
    const struct ddcprog_image *found = job->options.interrupted;
    const struct ddcprog_image *intended = job->options.intended;
    return (struct ddc_record){bytes_of(found), bytes_of(intended ? intended : found)};
}

static bool begins_segment_of(const uint8_t *block, const struct ddc_record *record)
{
    size_t size = min_size(record->found.size, record->intended.size);
    for (size_t at = 0; at + BLOCK <= size; at += SEGMENT) {
        const struct ddc_record rest = {{record->found.data + at, size - at},
                                        {record->intended.data + at, size - at}};
        if (ddc_kinship((struct ddc_bytes){block, BLOCK}, &rest))
            return true;
    }
    return false;
}

/*
 * A long job that was cut short may have left the segment pointer set. It is used for the record's
 * sake only if what the part shows first could be from that job.
 */
static enum ddcprog_status heed_record(struct ddc_job *job)
{
    struct ddc_device *device = job->device;
    const struct ddcprog_image *found = job->options.interrupted;
    if (device->has_long_image || !found || min_size(found->size, device->part->size) <= SEGMENT)
        return DDCPROG_OK;
    uint8_t first[BLOCK];
    const struct ddc_record record = record_of(job);
    enum ddcprog_status status = ddc_read_exact(device, 0, first, BLOCK, (struct ddc_likely){0});
    device->has_long_image =
        !status && (!job->options.intended || begins_segment_of(first, &record));
    return status;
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
    enum ddcprog_status status = heed_record(job);
    if (status)
        return status;
    device->expects_blank =
        !offset && ddc_has_header(image->data, image->size) && !device->adapter.leads_to_monitor;
    status = ddc_read_up_to(device, &job->now, end, offset ? NULL : image);
    device->expects_blank = false;
    if (!status && job->now.size < end)
        return ddc_explain_ending(device, job->now.size, end, DDCPROG_REFUSED);
    const struct ddcprog_image *intended = job->options.intended;
    bool may_resume = job->options.interrupted && intended && end <= intended->size;
    bool will_write = !status && (memcmp(job->now.data + offset, image->data, image->size) != 0 ||
                                  (job->options.flags & DDCPROG_JOB_LOCK) || may_resume);
    if (will_write && holds_edid(job))
        status = ddc_read_declared(device, &job->now);
    if (!status)
        status = conclude(job, round_up(end, BLOCK));
    if (status)
        return status;
    memcpy(job->after.data + offset, image->data, image->size);
    if (may_resume) {
        const struct ddc_record record = record_of(job);
        ddc_undo_strays((struct ddc_bytes){job->now.data, job->size}, &record, job->after.data);
        memcpy(job->after.data + offset, image->data, image->size);
    }
    return DDCPROG_OK;
}

/* An erase on record has been through this guard, and its backup holds all that it read. */
static bool counts_more_than(const struct ddc_record *record, size_t size)
{
    const struct ddc_bytes *found = &record->found;
    if (ddc_is_blank(record->intended.data, record->intended.size))
        return found->size > size;
    return ddc_classify(found->data, found->size) == DDCPROG_CONTENTS_EDID &&
           ddc_declared_size(found->data, found->size) > size;
}

/* A job that was cut short may have blanked the count of extensions, or torn it. */
static bool has_unread_blocks(const struct ddc_job *job)
{
    if (!job->now.is_cut_off || job->now.data[EDID_EXTENSIONS] == 0xff)
        return false;
    if (!job->options.interrupted)
        return true;
    const struct ddc_record record = record_of(job);
    return ddc_base_is_sound(job->now.data) || !ddc_kinship(bytes_of(&job->now), &record) ||
           counts_more_than(&record, job->now.size);
}

enum ddcprog_status ddc_survey_for_erase(struct ddc_job *job)
{
    struct ddc_device *device = job->device;
    /* Both halves, even if equal: only a write can tell a copy from a mirror. */
    size_t size = ddc_is_named(device) ? device->part->size : SEGMENT;
    enum ddcprog_status status = heed_record(job);
    const struct ddcprog_image *found = job->options.interrupted;
    size = device->has_long_image && !ddc_is_named(device) ? found->size : size;
    if (!status)
        status = ddc_read_up_to(device, &job->now, size, NULL);
    if (!status && ddc_is_named(device) && job->now.size < size &&
        ddc_is_rest_unknown(&device->account))
        return ddc_explain_ending(device, job->now.size, size, DDCPROG_REFUSED);
    if (!status && holds_edid(job))
        status = ddc_read_declared(device, &job->now);
    /* Without its base block, what could not be read would be as good as erased, with no backup. */
    if (!status && has_unread_blocks(job) && !device->options.force)
        return ddc_explain_ending(device, job->now.size,
                                  ddc_declared_size(job->now.data, job->now.size), DDCPROG_REFUSED);
    if (!status)
        status = conclude(job, job->now.size);
    memset(job->after.data, 0xff, job->size);
    return status;
}

enum ddcprog_status ddc_survey_in_place(struct ddc_job *job)
{
    enum ddcprog_status status = heed_record(job);
    if (!status)
        status = ddc_read_contents(job->device, &job->now);
    /* What follows a blank segment may be that segment again, which no backup should hold. */
    if (ddc_is_blank(job->now.data, job->now.size))
        job->now.size = min_size(job->now.size, SEGMENT);
    if (!status)
        status = conclude(job, BLOCK);
    if (status || !job->options.interrupted)
        return status;
    const struct ddc_record record = record_of(job);
    const struct ddc_bytes *whole = ddc_before_test(bytes_of(&job->now), &record);
    if (whole)
        memcpy(job->after.data, whole->data, BLOCK);
    return DDCPROG_OK;
}
