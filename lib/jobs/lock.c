/* SPDX-License-Identifier: MIT */
#include "jobs/lock.h"

#include "base/util.h"
#include "eeprom/polling.h"
#include "eeprom/protect.h"
#include "eeprom/transfer.h"
#include "jobs/callbacks.h"
#include "jobs/fall_back.h"
#include "jobs/presence.h"
#include "jobs/safety.h"
#include "jobs/steps.h"
#include "jobs/survey.h"
#include "jobs/write_verify.h"

#include <string.h>

#define TEST_WRITES 4
#define MAX_REPEATS 3

/* How unlikely it must be that a series of writes was all lost by chance, and the longest series.
 */
#define ACCEPTED_RISK 1e-5
#define LONGEST_SERIES 512U

#define NO_FUSE_ADVICE                                                                             \
    "an ST24LC21 or 24LC21A has no fuse, and is protected by tying VCLK (pin 7) low; nor has a "   \
    "24C01 or 24C02, which is protected by tying WP (pin 7) high"

enum ddcprog_status ddc_make_test_writes(struct ddc_job *job)
{
    struct ddc_device *device = job->device;
    if (ddc_count_writes(job) >= TEST_WRITES)
        return DDCPROG_OK;
    enum ddcprog_status status = DDCPROG_OK;
    bool is_stored = true;
    /* Each change undoes the one before. */
    for (unsigned i = 0; i < TEST_WRITES && is_stored && !status; i++) {
        ddc_await_next_phase(device);
        status = ddc_step_try_change(job, TEST_OFFSET, ddc_tries_due(job), &is_stored);
    }
    return status;
}

/*
 * How many writes it takes to be sure that VCLK lets one through, judging by the share that has
 * succeeded so far. This is Laplace's rule of succession. More than LONGEST_SERIES if none will do.
 */
static unsigned series_length(const struct ddc_write_observations *writes)
{
    unsigned lost = writes->read_back - writes->stored;
    double risk = 1;
    unsigned length = 0;
    for (; risk > ACCEPTED_RISK && length <= LONGEST_SERIES; length++)
        risk *= (lost + length + 1.0) / (writes->read_back + length + 2.0);
    return length;
}

/* Reading back cannot show that a byte was written with its own value, hence the series. */
static enum ddcprog_status rewrite_fuse(struct ddc_job *job, unsigned times)
{
    enum ddcprog_status status = DDCPROG_OK;
    for (unsigned i = 0; i < times && !status && !job->device->observed.writes.fuse_stored; i++) {
        if (i)
            ddc_await_phase(job->device);
        status = ddc_step_send(job, FUSE, job->after.data + FUSE, 1);
        if (!status)
            status = ddc_step_read_page(job, FUSE, job->after.data);
        if (!status)
            status = ddc_write_and_verify(job, job->after.data);
    }
    return status;
}

/* Tries to change a byte with WP protecting, and puts it back if that succeeded. */
static enum ddcprog_status try_write(struct ddc_job *job, unsigned tries, bool *is_stored)
{
    enum ddcprog_status status = ddc_set_write_pins(job->device, true, true);
    /* Among hundreds of reads on a noisy bus, one may seem to show a change. */
    for (int look = 0; look < MAX_REPEATS && !status; look++) {
        status = ddc_step_try_change(job, TEST_OFFSET, tries, is_stored);
        if (!status && *is_stored)
            status = ddc_step_read_page(job, TEST_OFFSET, job->now.data);
        if (!*is_stored || memcmp(job->now.data, job->after.data, job->size) != 0)
            break;
    }
    if (status || !*is_stored)
        return status;
    status = ddc_enable_writes(job->device);
    return status ? status : ddc_write_and_verify(job, job->after.data);
}

static enum ddcprog_status report_still_writable(struct ddc_device *device)
{
    device->result.lock = DDCPROG_LOCK_OPEN;
    if (!ddc_is_named(device))
        return FAIL(
            &device->error, UNLOCKED, STILL_WRITABLE,
            "the part is still writable after 7Fh was written: WP is high or open, or the "
            "part has no fuse\n"
            "read what is printed on the chip, and give the part's name: a 24LCS21, 24LCS21A or "
            "24LCS22A locks once WP (pin 3) is low; " NO_FUSE_ADVICE);
    return FAIL(
        &device->error, UNLOCKED, STILL_WRITABLE,
        "the part is still writable after 7Fh was written: WP is high or open\n%s",
        ddc_wired(&device->pins, DDCPROG_PIN_WP)
            ? "check the wire to WP (pin 3); a self-test tries it"
            : "tie WP (pin 3) low; for a part that gets its strap later, set only the fuse");
}

/* One write to 7Fh is nearly always enough. It is repeated only if the part stays writable. */
static enum ddcprog_status set_fuse_and_prove(struct ddc_job *job, unsigned series)
{
    struct ddc_device *device = job->device;
    bool is_stored = false;
    enum ddcprog_status status = rewrite_fuse(job, 1);
    if (!status)
        status = try_write(job, series, &is_stored);
    if (!status && is_stored && !device->observed.writes.fuse_stored) {
        status = rewrite_fuse(job, series);
        if (!status)
            status = try_write(job, series, &is_stored);
    }
    if (status || is_stored)
        return status ? status : report_still_writable(device);
    device->result.lock = series <= LONGEST_SERIES ? DDCPROG_LOCK_PROVED : DDCPROG_LOCK_REFUSING;
    return DDCPROG_OK;
}

static enum ddcprog_status set_fuse_only(struct ddc_job *job, unsigned series)
{
    struct ddc_device *device = job->device;
    enum ddcprog_status status = rewrite_fuse(job, series);
    if (status)
        return status;
    if (series > LONGEST_SERIES && !device->observed.writes.fuse_stored)
        return FAIL(&device->error, UNLOCKED, INTERMITTENT,
                    "writes succeed too seldom to be sure that one reached 7Fh\nhold VCLK (pin 7) "
                    "high, and try again");
    device->result.lock = DDCPROG_LOCK_FUSE_ONLY;
    return DDCPROG_OK;
}

/* With a wp line or a fuse-only job, writes must succeed. Else the part may be locked. */
static enum ddcprog_status explain_no_write_stored(struct ddc_job *job)
{
    struct ddc_device *device = job->device;
    if (ddc_wired(&device->pins, DDCPROG_PIN_WP) || (job->options.flags & DDCPROG_JOB_FUSE_ONLY)) {
        enum ddcprog_status status = ddc_explain_refusal(job, TEST_OFFSET);
        ddc_append(device->error.message, sizeof device->error.message, ", so 7Fh was not written");
        return status;
    }
    device->result.lock = DDCPROG_LOCK_REFUSING;
    return DDCPROG_OK;
}

/* Every part that has a fuse answers at one address alone. */
static bool ignores_address_bits(struct ddc_job *job)
{
    struct ddc_device *device = job->device;
    uint8_t seen[2 * EDID_HEADER_SIZE];
    bool is_alias =
        !ddc_is_named(device) && ddc_may_probe(device) && !ddc_is_blank(job->now.data, sizeof seen);
    for (unsigned bit = 1; bit <= 4 && is_alias; bit <<= 1)
        is_alias = ddc_read_neighbour(device, (uint8_t)(device->address ^ bit), 0, seen,
                                      sizeof seen) == 0 &&
                   memcmp(seen, job->now.data, sizeof seen) == 0;
    return is_alias;
}

static enum ddcprog_status has_no_fuse(struct ddc_device *device)
{
    ddc_describe(&device->error, DDCPROG_CAUSE_NO_FUSE,
                 "the part answers at eight addresses, so it is none of those with a fuse, and "
                 "cannot be locked\n" NO_FUSE_ADVICE);
    if (!device->observed.writes.stored)
        return DDCPROG_REFUSED;
    device->result.lock = DDCPROG_LOCK_OPEN;
    return DDCPROG_UNLOCKED;
}

enum ddcprog_status ddc_set_fuse(struct ddc_job *job)
{
    struct ddc_device *device = job->device;
    const struct ddc_write_observations *writes = &device->observed.writes;
    device->phase = DDCPROG_PHASE_LOCK;
    ddc_progress(device, 0, 1);
    enum ddcprog_status status;
    if (ignores_address_bits(job))
        status = has_no_fuse(device);
    else if (!writes->stored)
        status = explain_no_write_stored(job);
    else if (job->options.flags & DDCPROG_JOB_FUSE_ONLY)
        status = set_fuse_only(job, series_length(writes));
    else
        status = set_fuse_and_prove(job, series_length(writes));
    /* What was forced on a blank part may have been done to an empty socket. */
    if (!status && ddc_may_be_absent(device, job->now.data, job->now.size)) {
        device->result.lock = DDCPROG_LOCK_NOT_TRIED;
        return ddc_blank_or_absent(device);
    }
    if (status == DDCPROG_UNREACHABLE || status == DDCPROG_DIFFERS)
        return ddc_fall_back(job, &job->after, DDCPROG_UNREACHABLE);
    ddc_progress(device, 1, 1);
    if (!status && device->result.lock == DDCPROG_LOCK_REFUSING &&
        (job->options.flags & DDCPROG_JOB_REQUIRE_PROOF))
        return FAIL(&device->error, PROTECTED, UNPROVED,
                    "no lock is proved: the part refuses writes, but VCLK low would explain that "
                    "too, with the fuse still clear\ncheck that VCLK (pin 7) is high; a part that "
                    "is locked already can be proved only with WP (pin 3) on a GPIO line");
    return status;
}

enum ddcprog_status ddc_lock(struct ddc_job *job)
{
    struct ddc_device *device = job->device;
    enum ddcprog_status status = ddc_survey_in_place(job, BLOCK);
    if (!status)
        status = ddc_require_safe_contents(job);
    if (!status)
        status = ddc_require_valid_edid(job);
    if (!status)
        status = ddc_ask_to_write(job, true);
    if (status || (job->options.flags & DDCPROG_JOB_DRY_RUN))
        return status;
    device->phase = DDCPROG_PHASE_LOCK;
    status = ddc_make_test_writes(job);
    if (!status)
        status = ddc_write_and_verify(job, job->after.data);
    if (status)
        return ddc_give_up(job, status);
    status = ddc_check_presence(job);
    return status ? status : ddc_set_fuse(job);
}
