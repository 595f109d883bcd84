/* SPDX-License-Identifier: MIT */
#include "jobs/presence.h"

#include "base/util.h"
#include "eeprom/blocks.h"
#include "eeprom/polling.h"
#include "eeprom/reading.h"
#include "eeprom/transfer.h"

#include <string.h>

bool ddc_may_be_absent(struct ddc_device *device, const uint8_t *data, size_t size)
{
    return ddc_is_blank(data, size) && !ddc_shows_nacks(device);
}

/* Every write to a blank part comes this way, so the adapter is asked with one transfer, not two.
 */
void ddc_suspect_absence(struct ddc_job *job)
{
    job->device->observed.may_be_empty_socket =
        ddc_is_blank(job->now.data, BLOCK) && ddc_is_seen_to_hide_nacks(job->device);
}

/* The base block comes last, to show that the part was there for the others. */
enum ddcprog_status ddc_confirm_presence(struct ddc_job *job)
{
    struct ddc_device *device = job->device;
    uint8_t seen[BLOCK] = {0xff};
    for (size_t left = job->before.size; left; left -= BLOCK) {
        size_t at = left - BLOCK;
        if (at == BLOCK && ddc_refuses_upper_half(device, job->now.data))
            continue;
        enum ddcprog_status status =
            ddc_read_exact(device, at, seen, BLOCK, (struct ddc_likely){0});
        if (status)
            return status;
        /* A mirror shows the mark in later blocks too. */
        if (memcmp(seen + 1, job->before.data + at + 1, BLOCK - 1) != 0)
            return FAIL(&device->error, DAMAGED, PART_CHANGED,
                        "the part read as blank, as a poor contact does on this adapter, and now "
                        "shows data; only its first byte was written, with the 00h that an EDID "
                        "has there\nreseat the part, and try again");
    }
    device->observed.may_be_empty_socket = seen[TEST_OFFSET] == 0xff;
    return DDCPROG_OK;
}

enum ddcprog_status ddc_check_presence(struct ddc_job *job)
{
    struct ddc_device *device = job->device;
    /* After a write, what lies beyond the job's own blocks has not been read again. */
    size_t fresh = device->observed.writes.any_stored ? job->size : job->now.size;
    device->result.may_be_absent = ddc_may_be_absent(device, job->now.data, fresh);
    return device->result.may_be_absent && !device->observed.writes.any_stored
               ? ddc_blank_or_absent(device)
               : DDCPROG_OK;
}
