/* SPDX-License-Identifier: MIT */
#include "jobs/selftest/selftest.h"

#include "base/util.h"
#include "eeprom/polling.h"
#include "eeprom/transfer.h"
#include "jobs/callbacks.h"
#include "jobs/fall_back.h"
#include "jobs/presence.h"
#include "jobs/safety.h"
#include "jobs/selftest/geometry.h"
#include "jobs/selftest/modes.h"
#include "jobs/selftest/wires.h"
#include "jobs/steps.h"
#include "jobs/survey.h"

#include <string.h>

/* Returns whether a part answers. */
static bool check_bus(struct ddc_device *device, struct ddc_checks *checks)
{
    uint8_t value;
    int result = ddc_read_once(device, 0, &value, 1);
    if (!result) {
        const char *words = device->bus.is_own_master
                                ? "it rises when released, and the part answers on it"
                                : "the part answers through the adapter";
        REPORT(checks, SCL, PASS, "%s", words);
        REPORT(checks, SDA, PASS, "%s", words);
        REPORT(checks, ANSWER, PASS, "a part answers at 0x%02x", device->address);
        return true;
    }
    ddc_bus_failure(device, result);
    enum ddc_check_id failed = result == DDC_SCL_STUCK   ? CHECK_SCL
                               : result == DDC_SDA_STUCK ? CHECK_SDA
                                                         : CHECK_ANSWER;
    if (failed == CHECK_ANSWER) {
        REPORT(checks, SCL, SKIPPED,
               "with no answer, a dead wire cannot be told from an absent part");
        REPORT(checks, SDA, SKIPPED,
               "with no answer, a dead wire cannot be told from an absent part");
    }
    ddc_check_set(checks, failed, DDCPROG_CHECK_FAIL, "%s; %s%s", device->error.message,
                  device->error.hint,
                  ddc_wired(&device->pins, DDCPROG_PIN_POWER)
                      ? "; or the power is off: its wire is dead, or " POLARITY_NOTE
                      : "");
    return false;
}

/* The name lifts the safety check on foreign contents here as it does for a write. */
static enum ddcprog_status require_safe_contents(struct ddc_job *job,
                                                 const struct ddcprog_part *named)
{
    job->device->part = named ? named : &ddc_unnamed_part;
    enum ddcprog_status status = ddc_require_safe_contents(job);
    job->device->part = &ddc_unnamed_part;
    return status;
}

/* Later checks look for the test byte elsewhere, so it must be neither as it was nor FFh. */
static enum ddcprog_status write_marker(struct ddc_job *job)
{
    uint8_t value = job->before.data[TEST_OFFSET] == 0x5a ? 0x3c : 0x5a;
    enum ddcprog_status status = DDCPROG_OK;
    bool is_stored;
    for (unsigned i = 0; i < ddc_tries_due(job) && !status && job->device->observed.writes.stored &&
                         job->now.data[TEST_OFFSET] != value;
         i++)
        status = ddc_step_write(job, TEST_OFFSET, &value, 1, &is_stored);
    return status;
}

static enum ddcprog_status run_checks(struct ddc_job *job, struct ddc_checks *checks,
                                      const struct ddcprog_part *named)
{
    enum ddcprog_status status = ddc_check_writes(job, checks);
    if (!status)
        status = ddc_check_vclk(job, checks, named);
    if (!status)
        status = ddc_check_wp(job, checks, named);
    if (!status)
        status = ddc_check_page(job, checks);
    if (!status)
        status = write_marker(job);
    if (!status)
        status = ddc_check_size(job, checks);
    if (!status)
        ddc_check_addresses(job, checks);
    if (!status)
        status = ddc_check_modes(job, checks, named);
    if (!status)
        ddc_tell_vclk_from_wp(job, checks, named);
    return status;
}

static void check_reads(struct ddc_job *job, struct ddc_checks *checks)
{
    struct ddc_device *device = job->device;
    const struct ddc_path_observations *path = &device->observed.path;
    if (path->reads_vary)
        REPORT(checks, READS, FAIL,
               "reads vary: shorten the wires, and check the ground and the pull-ups");
    else if (path->garbles)
        REPORT(checks, READS, FAIL,
               "the adapter garbles long reads; that can be worked round, but slowly");
    else
        REPORT(checks, READS, PASS, "all reads agreed");
    checks->traits.has_answered = device->observed.writes.any_stored ||
                                  !ddc_may_be_absent(device, job->now.data, job->now.size);
    if (checks->traits.has_answered)
        return;
    checks->traits = (struct ddc_traits){0};
    for (enum ddc_check_id id = 0; id < CHECK_COUNT; id++)
        ddc_check_set(checks, id, DDCPROG_CHECK_SKIPPED, "there may be no part");
    REPORT(checks, ANSWER, FAIL,
           "every byte reads FFh and no write shows, and this adapter hides a missing answer: the "
           "socket may be empty");
}

static enum ddcprog_status verdict(struct ddc_device *device, const struct ddc_checks *checks)
{
    enum ddc_check_id id = ddc_chief_failure(checks);
    if (id == CHECK_COUNT)
        return DDCPROG_OK;
    const struct ddcprog_check *check = &checks->items[id].view;
    ddc_describe(&device->error, id == CHECK_PART ? DDCPROG_CAUSE_WRONG_PART : DDCPROG_CAUSE_WIRING,
                 "the check '%s' failed: %s\nput that right, and run the test again", check->name,
                 check->message);
    return DDCPROG_DIFFERS;
}

enum ddcprog_status ddc_selftest(struct ddc_job *job, struct ddc_checks *checks,
                                 const struct ddcprog_part *named)
{
    struct ddc_device *device = job->device;
    ddc_checks_begin(checks);
    if (!check_bus(device, checks))
        return verdict(device, checks);
    /* Both halves are read, and saved, since the size is not known yet. */
    enum ddcprog_status status = ddc_survey_in_place(job, SEGMENT);
    if (!status)
        status = require_safe_contents(job, named);
    if (!status)
        status = ddc_ask_to_write(job, false);
    if (status || (job->options.flags & DDCPROG_JOB_DRY_RUN))
        return status;
    device->phase = DDCPROG_PHASE_WRITE;
    status = run_checks(job, checks, named);
    if (device->observed.writes.any_sent)
        status = ddc_fall_back(job, device->observed.writes.any_stored ? &job->after : &job->before,
                               status);
    if (status)
        return status;
    check_reads(job, checks);
    if (checks->traits.has_answered)
        ddc_check_name(checks, named);
    return verdict(device, checks);
}
