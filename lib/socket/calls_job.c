/* SPDX-License-Identifier: MIT */
/* The public calls that run a job: each checks its arguments before the bus is touched. */
#include "base/util.h"
#include "eeprom/blocks.h"
#include "eeprom/protect.h"
#include "jobs/diagnose.h"
#include "jobs/lock.h"
#include "jobs/program.h"
#include "jobs/safety.h"
#include "jobs/selftest/modes.h"
#include "jobs/selftest/selftest.h"
#include "jobs/write_test.h"
#include "socket/calls.h"

#include <stdlib.h>
#include <string.h>

#define COMMON_FLAGS                                                                               \
    (DDCPROG_JOB_DRY_RUN | DDCPROG_JOB_UNATTENDED | DDCPROG_JOB_RECOVERABLE | DDCPROG_JOB_NO_BACKUP)
#define LOCK_FLAGS (DDCPROG_JOB_LOCK | DDCPROG_JOB_FUSE_ONLY | DDCPROG_JOB_REQUIRE_PROOF)
#define PROGRAM_FLAGS (DDCPROG_JOB_RAW | LOCK_FLAGS | DDCPROG_JOB_CHECK_DDC1)

static enum ddcprog_status adopt_options(struct ddcprog_socket *socket,
                                         const struct ddcprog_job_options *given, unsigned allowed,
                                         struct ddcprog_job_options *options)
{
    struct ddc_detail *error = &socket->device.error;
    enum ddcprog_status status = ddc_begin(socket);
    if (!status)
        status = ddc_adopt_struct(options, sizeof *options, given, error);
    if (status)
        return status;
    if (options->flags & ~(allowed | COMMON_FLAGS))
        return FAIL(error, BAD_INPUT, USAGE, "the flags %#x do not apply to this call",
                    options->flags & ~(allowed | COMMON_FLAGS));
    /* ddcprog_lock(), which allows these flags alone, locks without being told to. */
    if ((options->flags & DDCPROG_JOB_FUSE_ONLY) || allowed == LOCK_FLAGS)
        options->flags |= DDCPROG_JOB_LOCK;
    if ((options->flags & DDCPROG_JOB_REQUIRE_PROOF) &&
        (options->flags & (DDCPROG_JOB_LOCK | DDCPROG_JOB_FUSE_ONLY)) != DDCPROG_JOB_LOCK)
        return FAIL(error, BAD_INPUT, USAGE,
                    "a proof is required, but the job makes none\nask for a lock with its proof");
    if (options->backup_path &&
        (options->flags & (DDCPROG_JOB_RECOVERABLE | DDCPROG_JOB_NO_BACKUP)) !=
            DDCPROG_JOB_RECOVERABLE)
        return FAIL(error, BAD_INPUT, USAGE,
                    "backup_path is set, but the job saves no backup\nset DDCPROG_JOB_RECOVERABLE, "
                    "without DDCPROG_JOB_NO_BACKUP");
    return DDCPROG_OK;
}

static enum ddcprog_status open_job(struct ddcprog_socket *socket, enum ddc_job_kind kind,
                                    const struct ddcprog_job_options *options, struct ddc_job **job)
{
    struct ddc_device *device = &socket->device;
    enum ddcprog_status status =
        options->flags & DDCPROG_JOB_LOCK ? ddc_require_fuse(device) : DDCPROG_OK;
    if (!status)
        status = ddc_require_safe_bus(device);
    if (!status)
        status = ddc_claim(socket,
                           options->flags & DDCPROG_JOB_CHECK_DDC1 ? USE_I2C | USE_DDC1 : USE_I2C);
    if (status)
        return status;
    *job = calloc(1, sizeof **job);
    if (!*job)
        return ddc_leave(socket, FAIL_NO_MEMORY(&device->error));
    (*job)->device = device;
    (*job)->options = *options;
    (*job)->reclaim = (struct ddc_reclaim){socket, ddc_reclaim};
    (*job)->recovery = &socket->recovery;
    ddc_recovery_begin(&socket->recovery, kind, &(*job)->options, &device->result);
    ddc_detail_clear(&(*job)->before.error);
    ddc_detail_clear(&(*job)->after.error);
    return DDCPROG_OK;
}

static enum ddcprog_status close_job(struct ddcprog_socket *socket, struct ddc_job *job,
                                     enum ddcprog_status status)
{
    struct ddc_device *device = &socket->device;
    device->result.reach = job->size;
    device->result.may_be_volatile =
        device->observed.cycle.stored_without_cycle && !device->observed.cycle.busy_for;
    ddc_disable_writes(device);
    bool has_run =
        device->observed.writes.any_sent || !(status || (job->options.flags & DDCPROG_JOB_DRY_RUN));
    ddc_recovery_end(job->recovery, status,
                     has_run && job->size &&
                         memcmp(job->now.data, job->after.data, job->size) == 0);
    /* After a change of part, the backup is of one that is no longer there. */
    if (status && device->error.view.cause == DDCPROG_CAUSE_PART_CHANGED)
        device->result.backup = NULL;
    free(job);
    status = ddc_leave(socket, status);
    ddc_recovery_release_signals(&socket->recovery);
    return status;
}

static enum ddcprog_status check_image(struct ddcprog_socket *socket, size_t offset,
                                       const struct ddcprog_image *image, unsigned flags)
{
    struct ddc_detail *error = &socket->device.error;
    enum ddcprog_status status = ddc_check_range(socket, offset, image->size, DDCPROG_MAX_SIZE);
    if (status || (flags & DDCPROG_JOB_RAW))
        return status;
    if (offset)
        return FAIL(error, BAD_INPUT, USAGE,
                    "an EDID goes at offset 0\nset DDCPROG_JOB_RAW to write elsewhere");
    return ddc_first_fault(image->data, image->size, error) ? DDCPROG_BAD_INPUT : DDCPROG_OK;
}

enum ddcprog_status ddcprog_program(struct ddcprog_socket *socket, size_t offset,
                                    const struct ddcprog_image *image,
                                    const struct ddcprog_job_options *options)
{
    struct ddcprog_job_options own;
    struct ddc_job *job = NULL;
    enum ddcprog_status status = adopt_options(socket, options, PROGRAM_FLAGS, &own);
    if (!status)
        status = check_image(socket, offset, image, own.flags);
    if (!status)
        status = open_job(socket, JOB_WRITE, &own, &job);
    if (!job)
        return status;
    socket->device.has_long_image = ddc_is_long_edid(image, offset);
    return close_job(socket, job, ddc_program(job, offset, image));
}

enum ddcprog_status ddcprog_program_check(struct ddcprog_socket *socket, size_t offset,
                                          const struct ddcprog_image *image,
                                          const struct ddcprog_job_options *options)
{
    struct ddc_device *device = &socket->device;
    struct ddcprog_job_options own;
    enum ddcprog_status status = adopt_options(socket, options, PROGRAM_FLAGS, &own);
    if (!status)
        status = check_image(socket, offset, image, own.flags);
    if (!status && (own.flags & DDCPROG_JOB_LOCK))
        status = ddc_require_fuse(device);
    if (!status)
        status = ddc_require_safe_bus(device);
    if (!status)
        status = ddc_check_uses(socket,
                                own.flags & DDCPROG_JOB_CHECK_DDC1 ? USE_I2C | USE_DDC1 : USE_I2C);
    if (status || offset + image->size <= device->part->size)
        return status;
    return ddc_explain_ending(device, device->part->size, offset + image->size, DDCPROG_REFUSED);
}

enum ddcprog_status ddcprog_erase(struct ddcprog_socket *socket,
                                  const struct ddcprog_job_options *options)
{
    struct ddcprog_job_options own;
    struct ddc_job *job = NULL;
    enum ddcprog_status status = adopt_options(socket, options, 0, &own);
    if (!status)
        status = open_job(socket, JOB_WRITE, &own, &job);
    return job ? close_job(socket, job, ddc_erase(job)) : status;
}

enum ddcprog_status ddcprog_lock(struct ddcprog_socket *socket,
                                 const struct ddcprog_job_options *options)
{
    struct ddcprog_job_options own;
    struct ddc_job *job = NULL;
    enum ddcprog_status status = adopt_options(socket, options, LOCK_FLAGS, &own);
    if (!status)
        status = open_job(socket, JOB_LOCK, &own, &job);
    return job ? close_job(socket, job, ddc_lock(job)) : status;
}

static enum ddcprog_status examine(struct ddcprog_socket *socket, struct ddcprog_image *contents)
{
    struct ddcprog_image *images = calloc(2, sizeof *images);
    if (!images)
        return FAIL_NO_MEMORY(&socket->device.error);
    struct ddcprog_image *cached = &images[0];
    struct ddcprog_image *seen = &images[1];
    cached->size = ddc_cached_edid(socket->entry.connector, cached->data, sizeof cached->data);
    enum ddcprog_status status = ddc_diagnose(&socket->device, cached, seen);
    if (contents)
        ddcprog_image_copy(contents, seen);
    free(images);
    return status;
}

/* The test puts back what an unfinished one had changed, which outdates the findings before it. */
static enum ddcprog_status test_writes(struct ddcprog_socket *socket, struct ddc_job *job,
                                       struct ddcprog_image *contents)
{
    struct ddc_findings *findings = &socket->device.findings;
    enum ddcprog_status status = ddc_write_test(job);
    if (status || memcmp(job->before.data, job->now.data, BLOCK) == 0)
        return status;
    struct ddc_detail of_writes;
    ddc_detail_copy(&of_writes, &findings->items[findings->count - 1].view);
    findings->count = 0;
    status = examine(socket, contents);
    ddc_detail_copy(ddc_findings_add(findings), &of_writes.view);
    return status;
}

enum ddcprog_status ddcprog_diagnose(struct ddcprog_socket *socket,
                                     const struct ddcprog_job_options *options,
                                     struct ddcprog_image *contents)
{
    struct ddcprog_job_options own;
    struct ddc_job *job = NULL;
    enum ddcprog_status status = adopt_options(socket, options, DDCPROG_JOB_WRITE_TEST, &own);
    if (!status)
        status = ddc_claim(socket, USE_I2C);
    if (status)
        return status;
    status = examine(socket, contents);
    if (!status && (own.flags & DDCPROG_JOB_WRITE_TEST))
        status = open_job(socket, JOB_WRITE_TEST, &own, &job);
    if (job)
        status = close_job(socket, job, test_writes(socket, job, contents));
    return ddc_leave(
        socket,
        status ? status : ddc_findings_verdict(&socket->device.findings, &socket->device.error));
}

enum ddcprog_status ddcprog_selftest(struct ddcprog_socket *socket,
                                     const struct ddcprog_job_options *options)
{
    struct ddc_device *device = &socket->device;
    struct ddcprog_job_options own;
    struct ddc_job *job = NULL;
    enum ddcprog_status status = adopt_options(socket, options, 0, &own);
    if (status)
        return status;
    if ((device->pins.wired & DDC_MODE_PINS) == DDC_MODE_PINS)
        own.flags |= DDCPROG_JOB_CHECK_DDC1; /* which has those lines claimed */
    /* The name is what is being tested, so the part is treated as if it had none. */
    const struct ddcprog_part *part = device->part;
    size_t page = device->page;
    device->part = &ddc_unnamed_part;
    device->page = min_size(page, ddc_unnamed_part.page_size);
    status = open_job(socket, JOB_SELFTEST, &own, &job);
    if (job)
        status = close_job(socket, job, ddc_selftest(job, &socket->checks, socket->info.part));
    device->part = part;
    device->page = page;
    return status;
}

const struct ddcprog_journal *ddcprog_socket_journal(struct ddcprog_socket *socket,
                                                     const struct ddcprog_image *contents)
{
    return socket->kind == SOCKET_CLOSED ? NULL : ddc_recovery_journal(&socket->recovery, contents);
}

const struct ddcprog_check *ddcprog_socket_check(const struct ddcprog_socket *socket, size_t index)
{
    return index < socket->checks.count ? &socket->checks.items[index].view : NULL;
}

const struct ddcprog_part *ddcprog_socket_could_be(const struct ddcprog_socket *socket,
                                                   size_t index)
{
    return socket->checks.count ? ddc_could_be(&socket->checks.traits, index) : NULL;
}
