/* SPDX-License-Identifier: MIT */
#include "jobs/fall_back.h"

#include "base/util.h"
#include "eeprom/polling.h"
#include "eeprom/protect.h"
#include "eeprom/transfer.h"
#include "jobs/presence.h"
#include "jobs/steps.h"
#include "jobs/write_verify.h"

#define TEST_TRIES 2

static bool may_be_absent(struct ddc_job *job)
{
    return ddc_may_be_absent(job->device, job->now.data, job->now.size);
}

static enum ddcprog_status restore(struct ddc_job *job, const uint8_t *contents)
{
    struct ddc_observations *observed = &job->device->observed;
    job->device->phase = DDCPROG_PHASE_RESTORE;
    enum ddcprog_status status =
        observed->may_be_empty_socket ? ddc_confirm_presence(job) : DDCPROG_OK;
    /* Restoring FFh that may have been an empty socket could wipe a part that has just made
     * contact. */
    if (status || observed->may_be_empty_socket)
        return !status && observed->writes.any_stored ? ddc_bus_failure(job->device, -ENXIO)
                                                      : status;
    status = ddc_enable_writes(job->device);
    for (size_t at = 0; at < job->size && !status; at += BLOCK)
        status = ddc_step_read(job, at, BLOCK, contents + at);
    if (status)
        return status;
    observed->had_data_after_failure |= !ddc_is_blank(job->now.data, job->size);
    return ddc_write_and_verify(job, contents);
}

enum ddcprog_status ddc_fall_back(struct ddc_job *job, const struct ddcprog_image *contents,
                                  enum ddcprog_status status)
{
    struct ddc_detail *error = &job->device->error;
    if (status == DDCPROG_DAMAGED)
        return status;
    struct ddc_detail first;
    ddc_detail_copy(&first, &error->view);
    enum ddcprog_status restored = restore(job, contents->data);
    if (restored == DDCPROG_DAMAGED)
        return restored;
    if (restored && status == DDCPROG_OK)
        ddc_detail_copy(&first, &error->view);
    ddc_detail_copy(error, &first.view);
    /* A blank reading may only mean that the part has gone, which would explain most failures. */
    const struct ddc_observations *observed = &job->device->observed;
    bool has_other_cause =
        status == DDCPROG_OK || status == DDCPROG_REFUSED || observed->had_data_after_failure;
    job->device->result.may_be_absent = observed->writes.any_stored && may_be_absent(job);
    if (!restored && (!job->device->result.may_be_absent || has_other_cause))
        return status;
    ddc_append(error->message, sizeof error->message,
               "; the part could not be put back, and may be damaged");
    return DDCPROG_DAMAGED;
}

void ddc_add_service_menu_hint(const struct ddc_device *device, struct ddc_detail *detail)
{
    /* A part that is named, or has wires to its pins, is on a bench unless the bus says otherwise.
     */
    if (device->about->kind == DDCPROG_BUS_DISPLAY || !(ddc_is_named(device) || device->pins.wired))
        ddc_append(detail->hint, sizeof detail->hint,
                   "; in a monitor, the service menu may turn write protection off, as several "
                   "owners report");
}

enum ddcprog_status ddc_explain_refusal(struct ddc_job *job, size_t offset)
{
    struct ddc_device *device = job->device;
    if (may_be_absent(job))
        return FAIL(
            &device->error, UNREACHABLE, NO_ANSWER,
            "every byte reads FFh and no write shows, and this adapter hides a missing "
            "answer: the socket may be empty, or the part write-protected\ncheck that a part is "
            "in the socket, the right way round and powered; then its VCLK and WP pins");
    ddc_describe(&device->error, DDCPROG_CAUSE_PROTECTED,
                 "the %s is write-protected%s: it ignores writes to %02zXh\n%s", device->part->name,
                 device->observed.writes.any_acknowledged ? ""
                                                          : ", or the adapter fails every write",
                 offset, ddc_protection_hint(device));
    ddc_add_service_menu_hint(device, &device->error);
    device->error.view.offset = (int32_t)offset;
    return DDCPROG_PROTECTED;
}

/* Stuck bits look like write protection, until another byte of their block is seen to change. */
static enum ddcprog_status explain_failed_byte(struct ddc_job *job)
{
    size_t offset = (size_t)job->device->error.view.offset;
    size_t block = offset - offset % BLOCK;
    bool is_stored = job->device->observed.writes.block_changed[block / BLOCK];
    enum ddcprog_status status =
        is_stored ? DDCPROG_OK
                  : ddc_step_try_change(job, block + (offset == block), TEST_TRIES, &is_stored);
    return status || is_stored ? DDCPROG_RESTORED : ddc_explain_refusal(job, offset);
}

enum ddcprog_status ddc_give_up(struct ddc_job *job, enum ddcprog_status status)
{
    struct ddc_device *device = job->device;
    struct ddc_detail *error = &device->error;
    if (status == DDCPROG_DAMAGED || !device->observed.writes.any_sent)
        return status;
    if (status == DDCPROG_DIFFERS)
        status = explain_failed_byte(job);
    if (status == DDCPROG_UNREACHABLE && !device->observed.writes.any_stored && may_be_absent(job))
        return status;
    if (status == DDCPROG_UNREACHABLE && error->view.cause != DDCPROG_CAUSE_UNSUPPORTED)
        status = DDCPROG_RESTORED;
    status = ddc_fall_back(job, &job->before, status);
    if (status == DDCPROG_PROTECTED)
        device->result.fuse_written = device->observed.writes.fuse_stored;
    if (status != DDCPROG_DAMAGED)
        ddc_append(error->message, sizeof error->message, "; %s",
                   status == DDCPROG_RESTORED ? "the earlier contents are back"
                                              : "the contents are as before");
    return status;
}
