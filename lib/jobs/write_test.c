/* SPDX-License-Identifier: MIT */
#include "jobs/write_test.h"

#include "base/util.h"
#include "eeprom/protect.h"
#include "jobs/callbacks.h"
#include "jobs/fall_back.h"
#include "jobs/safety.h"
#include "jobs/steps.h"
#include "jobs/survey.h"

#include <string.h>

/* Spread over a frame, this many writes cannot all miss even a VSYNC pulse of two lines. */
#define VSYNC_TRIALS 64
#define STEADY_TRIALS 4

static enum ddcprog_status run_trials(struct ddc_job *job, unsigned trials, unsigned *stored)
{
    enum ddcprog_status status = DDCPROG_OK;
    for (unsigned trial = 0; trial < trials && !status; trial++) {
        size_t size = min_size(ddc_longest_write(job), EDID_HEADER_SIZE);
        uint8_t page[EDID_HEADER_SIZE];
        memcpy(page, job->now.data, size);
        page[TEST_OFFSET] ^= 0xff;
        ddc_await_phase(job->device);
        bool is_stored;
        status = ddc_step_write(job, 0, page, size, &is_stored);
        *stored += is_stored;
        ddc_progress(job->device, trial + 1, trials);
    }
    return status;
}

static void add_finding(struct ddc_device *device, unsigned trials, unsigned stored)
{
    struct ddc_detail *finding = ddc_findings_add(&device->findings);
    uint32_t cycle_us = device->result.write_cycle_us;
    if (stored == 0)
        ddc_describe(finding, DDCPROG_CAUSE_PROTECTED,
                     "the part is write-protected: none of %u test writes succeeded\n%s", trials,
                     ddc_protection_hint(device));
    else if (stored < trials)
        ddc_describe(
            finding, DDCPROG_CAUSE_INTERMITTENT,
            "the part is writable only at times: %u of %u test writes succeeded, as when VCLK is "
            "VSYNC\n"
            "hold VCLK (pin 7; pin 14 of a VGA cable) high, or set a mode with negative vertical "
            "sync",
            stored, trials);
    else if (cycle_us)
        ddc_describe(
            finding, DDCPROG_CAUSE_WRITABLE,
            "the part is writable: all %u test writes succeeded, with a write cycle of %u.%u ms",
            trials, cycle_us / 1000, cycle_us / 100 % 10);
    else
        ddc_describe(finding, DDCPROG_CAUSE_WRITABLE,
                     "the part is writable: all %u test writes succeeded; %s", trials,
                     device->observed.cycle.stored_without_cycle
                         ? "there was no write cycle, as with RAM"
                         : "this adapter does not show the write cycle");
    if (stored == 0)
        ddc_add_service_menu_hint(device, finding);
    finding->view.is_fault = stored != 0 && stored < trials;
}

enum ddcprog_status ddc_write_test(struct ddc_job *job)
{
    struct ddc_device *device = job->device;
    enum ddcprog_status status = ddc_survey_in_place(job, BLOCK);
    if (!status)
        status = ddc_require_safe_contents(job);
    if (!status)
        status = ddc_ask_to_write(job, false);
    if (status || (job->options.flags & DDCPROG_JOB_DRY_RUN))
        return status;
    unsigned trials = ddc_may_follow_vsync(device) ? VSYNC_TRIALS : STEADY_TRIALS;
    unsigned stored = 0;
    device->phase = DDCPROG_PHASE_WRITE;
    status = run_trials(job, trials, &stored);
    if (device->observed.writes.any_sent)
        status = ddc_fall_back(job, device->observed.writes.any_stored ? &job->after : &job->before,
                               status);
    if (!status)
        add_finding(device, trials, stored);
    return status;
}
