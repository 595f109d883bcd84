/* SPDX-License-Identifier: MIT */
#include "jobs/presence.h"

#include "base/util.h"
#include "eeprom/polling.h"
#include "eeprom/transfer.h"

enum ddcprog_status ddc_check_presence(struct ddc_job *job)
{
    struct ddc_device *device = job->device;
    /* After a write, what lies beyond the job's own blocks has not been read again. */
    size_t fresh = device->account.writes.any_took ? job->size : job->now.size;
    device->result.may_be_absent = ddc_is_blank(job->now.data, fresh) && !ddc_shows_nacks(device);
    return device->result.may_be_absent && !device->account.writes.any_took
               ? ddc_blank_or_absent(device)
               : DDCPROG_OK;
}
