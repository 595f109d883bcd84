/* SPDX-License-Identifier: MIT */
#include "jobs/selftest/wires.h"

#include "base/util.h"
#include "eeprom/polling.h"
#include "eeprom/protect.h"
#include "eeprom/transfer.h"
#include "jobs/steps.h"

#define TRIALS 9 /* odd, so that the byte ends up changed */
#define REFUSALS 4
#define SLOWEST_US 15000 /* the datasheets' 10 ms, and time for a slow adapter to notice */
#define HOW_TO_TELL "to tell, test a new part, or give the socket power and sda lines"

static void report_cycle(const struct ddc_device *device, struct ddc_checks *checks)
{
    uint32_t cycle_us = device->result.write_cycle_us;
    checks->traits.is_volatile =
        device->observed.cycle.stored_without_cycle && !device->observed.cycle.busy_for;
    if (checks->traits.is_volatile)
        REPORT(checks, WRITE_CYCLE, FAIL, "there is none, so this is RAM, and no EEPROM");
    else if (!cycle_us)
        REPORT(checks, WRITE_CYCLE, SKIPPED, "this adapter does not show it");
    else
        ddc_check_set(checks, CHECK_WRITE_CYCLE,
                      cycle_us > SLOWEST_US ? DDCPROG_CHECK_FAIL : DDCPROG_CHECK_PASS,
                      "%u.%u ms or a little less; the datasheets allow 10 ms", cycle_us / 1000,
                      cycle_us / 100 % 10);
}

/* Sends another value for the test byte with the pins as they are, and notes how the part answers.
 */
static enum ddcprog_status watch_refusal(struct ddc_job *job, struct ddc_checks *checks)
{
    struct ddc_device *device = job->device;
    const struct ddc_cycle_observations learnt = device->observed.cycle;
    uint32_t cycle_us = device->result.write_cycle_us;
    uint8_t earlier = job->now.data[TEST_OFFSET];
    uint8_t value = (uint8_t)~earlier;
    device->observed.cycle = (struct ddc_cycle_observations){0};
    if (!device->observed.path.round_trip)
        device->observed.path.shows_nacks = FACT_UNKNOWN; /* so that it is asked, and timed */
    bool is_acknowledged = ddc_write_once(device, TEST_OFFSET, &value, 1) == 0;
    enum ddcprog_status status = ddc_step_read_page(job, TEST_OFFSET, job->now.data);
    const struct ddc_cycle_observations seen = device->observed.cycle;
    device->observed.cycle = learnt;
    device->result.write_cycle_us = cycle_us;
    if (status || job->now.data[TEST_OFFSET] != earlier)
        return status;
    if (!is_acknowledged)
        REPORT(checks, PROTECTED_ANSWER, PASS, "a write that it refuses is not acknowledged");
    else if (seen.busy_for || seen.last_had_no_cycle)
        REPORT(checks, PROTECTED_ANSWER, PASS,
               "it acknowledges a write that it refuses, and is then %s",
               seen.busy_for ? "busy, as for a write cycle" : "ready at once");
    else
        REPORT(checks, PROTECTED_ANSWER, SKIPPED,
               "this adapter is too slow to show it, or hides it");
    return DDCPROG_OK;
}

enum ddcprog_status ddc_check_writes(struct ddc_job *job, struct ddc_checks *checks)
{
    struct ddc_device *device = job->device;
    const struct ddc_write_observations *writes = &device->observed.writes;
    enum ddcprog_status status = DDCPROG_OK;
    bool is_stored = true;
    for (unsigned i = 0; i < TRIALS && is_stored && !status; i++) {
        ddc_await_next_phase(device);
        status = ddc_step_try_change(job, TEST_OFFSET, ddc_tries_due(job), &is_stored);
    }
    if (status)
        return status;
    REPORT(checks, PROTECTED_ANSWER, SKIPPED, "no line could make the part refuse a write");
    if (!writes->stored) {
        REPORT(checks, WRITE, FAIL, "none of %u test writes was stored: %s", writes->read_back,
               ddc_protection_hint(device));
        REPORT(checks, WRITE_CYCLE, SKIPPED, "no write was stored");
        return ddc_shows_nacks(device) ? watch_refusal(job, checks) : DDCPROG_OK;
    }
    if (writes->stored < writes->read_back)
        REPORT(checks, WRITE, FAIL,
               "only %u of %u test writes were stored, as when VCLK is VSYNC or a contact is loose",
               writes->stored, writes->read_back);
    else
        REPORT(checks, WRITE, PASS, "all %u test writes were stored", writes->read_back);
    report_cycle(device, checks);
    return DDCPROG_OK;
}

/* Tries writes with the pins set so, and enables writes again. */
static enum ddcprog_status try_with_pins(struct ddc_job *job, struct ddc_checks *checks,
                                         bool vclk_is_high, bool wp_protects, bool *is_stored)
{
    struct ddc_write_observations *writes = &job->device->observed.writes;
    const unsigned read_back = writes->read_back;
    const unsigned stored = writes->stored;
    enum ddcprog_status status = ddc_set_write_pins(job->device, vclk_is_high, wp_protects);
    if (!status)
        status = ddc_step_try_change(job, TEST_OFFSET, REFUSALS, is_stored);
    if (!status && !*is_stored)
        status = watch_refusal(job, checks);
    /* These were meant to be refused, so they say nothing about how often writes are stored. */
    writes->read_back = read_back;
    writes->stored = stored;
    return status ? status : ddc_enable_writes(job->device);
}

enum ddcprog_status ddc_check_vclk(struct ddc_job *job, struct ddc_checks *checks,
                                   const struct ddcprog_part *named)
{
    bool has_pin = !named || named->has_ddc1;
    if (!ddc_wired(&job->device->pins, DDCPROG_PIN_VCLK)) {
        REPORT(checks, VCLK, SKIPPED, "the socket has no vclk line");
        return DDCPROG_OK;
    }
    if (!ddc_check_passed(checks, CHECK_WRITE)) {
        ddc_check_set(checks, CHECK_VCLK, has_pin ? DDCPROG_CHECK_FAIL : DDCPROG_CHECK_SKIPPED,
                      "writes fail with the line high%s",
                      has_pin ? ": the wire to VCLK (pin 7) is dead or stuck low, or " POLARITY_NOTE
                                "; if this part was erased, a low WP may be the cause instead"
                              : "");
        return DDCPROG_OK;
    }
    bool is_stored;
    enum ddcprog_status status = try_with_pins(job, checks, false, false, &is_stored);
    if (status)
        return status;
    checks->traits.has_vclk = is_stored ? FACT_UNKNOWN : FACT_YES;
    if (!is_stored)
        REPORT(checks, VCLK, PASS, "a write is stored with VCLK high, and not with it low");
    else if (has_pin)
        REPORT(
            checks, VCLK, FAIL,
            "a write is stored with the line low: the wire to VCLK (pin 7) is dead or stuck high%s",
            named ? "" : ", or the part has no such pin, which its name would tell");
    else
        REPORT(checks, VCLK, SKIPPED, "the %s has no VCLK pin", named->name);
    return DDCPROG_OK;
}

static void report_open_wp(const struct ddc_job *job, struct ddc_checks *checks,
                           const struct ddcprog_part *named)
{
    /* A right checksum got there by a write, and that write set the fuse. */
    bool is_fused = ddc_base_is_valid(job->after.data) && job->after.data[FUSE] != 0xff;
    if (named && named->wp == DDCPROG_WP_HIGH)
        REPORT(
            checks, WP, FAIL,
            "a write is stored with the line high: the wire to WP (pin 7) is dead or stuck low, or "
            "WP write-protects only the upper half");
    else if (named && named->wp == DDCPROG_WP_NONE)
        REPORT(checks, WP, SKIPPED, "the %s has no WP pin", named->name);
    else if (named && is_fused)
        REPORT(checks, WP, FAIL,
               "a write is stored with the line low, although 7Fh has been written: the wire to WP "
               "(pin 3) is dead or stuck high, or the part has no fuse");
    else
        REPORT(checks, WP, SKIPPED,
               "WP did not stop a write, which is normal until the fuse is set; to prove the wire, "
               "test a programmed part%s",
               named ? "" : ", and give its name");
}

static void report_stuck_wp(const struct ddc_device *device, struct ddc_checks *checks)
{
    if (ddc_wired(&device->pins, DDCPROG_PIN_WP))
        REPORT(checks, WP, FAIL, "no write is stored with the line %s, or " POLARITY_NOTE,
               device->wp_protects_high
                   ? "low: the wire to WP (pin 7) is stuck high"
                   : "high, although VCLK works: the wire to WP (pin 3) is stuck low");
}

enum ddcprog_status ddc_check_wp(struct ddc_job *job, struct ddc_checks *checks,
                                 const struct ddcprog_part *named)
{
    bool is_wired = ddc_wired(&job->device->pins, DDCPROG_PIN_WP);
    if (!is_wired || !ddc_check_passed(checks, CHECK_WRITE)) {
        REPORT(checks, WP, SKIPPED, "%s",
               is_wired ? "writes fail even with WP released" : "the socket has no wp line");
        if (named && !named->has_ddc1 && !job->device->observed.writes.stored)
            report_stuck_wp(job->device, checks);
        return DDCPROG_OK;
    }
    bool is_stored;
    enum ddcprog_status status = try_with_pins(job, checks, true, true, &is_stored);
    if (status)
        return status;
    checks->traits.has_wp = is_stored ? FACT_UNKNOWN : FACT_YES;
    if (is_stored)
        report_open_wp(job, checks, named);
    else
        REPORT(checks, WP, PASS, "a write is stored with WP released, and not with it protecting");
    return DDCPROG_OK;
}

static void report_swap(struct ddc_checks *checks, const char *finding)
{
    for (enum ddc_check_id id = CHECK_VCLK; id <= CHECK_WP; id++)
        ddc_check_set(checks, id, DDCPROG_CHECK_FAIL, "the wires to VCLK (pin 7) and WP (pin 3) %s",
                      finding);
}

static void report_either_pin(const struct ddc_device *device, struct ddc_checks *checks)
{
    for (enum ddc_check_id id = CHECK_VCLK; id <= CHECK_WP; id++) {
        if (ddc_wired(&device->pins, id == CHECK_VCLK ? DDCPROG_PIN_VCLK : DDCPROG_PIN_WP))
            ddc_check_set(checks, id, DDCPROG_CHECK_SKIPPED,
                          "no write was stored, and on a programmed part VCLK and WP cannot be "
                          "told apart as the cause");
    }
    REPORT(
        checks, WRITE, FAIL,
        "none of %u test writes was stored: WP write-protects the part, or VCLK is low; a wire is "
        "dead or stuck, or " POLARITY_NOTE "; " HOW_TO_TELL,
        device->observed.writes.read_back);
}

static void note_possible_swap(struct ddc_checks *checks, enum ddc_check_id id)
{
    if (ddc_check_passed(checks, id))
        ddc_append(checks->items[id].message, sizeof checks->items[id].message,
                   "; but VCLK and WP cannot be told apart on this part, so the two may be "
                   "swapped; " HOW_TO_TELL);
}

/* For a part that may have both pins. Until 7Fh is written, only VCLK can refuse a write. */
static void tell_without_stream(const struct ddc_job *job, struct ddc_checks *checks)
{
    const struct ddc_device *device = job->device;
    bool seems_new = job->before.data[FUSE] == 0xff;
    if (!device->observed.writes.stored) {
        if (!seems_new && ddc_check_failed(checks, CHECK_VCLK))
            report_either_pin(device, checks);
    } else if (seems_new && ddc_check_failed(checks, CHECK_VCLK) &&
               ddc_check_passed(checks, CHECK_WP)) {
        report_swap(checks, "seem to be swapped: only the wp line stops writes, which WP cannot do "
                            "on a new part; if this part was erased, the wire to VCLK may be stuck "
                            "high instead");
    } else if (ddc_check_passed(checks, CHECK_WP) ||
               (!seems_new && !ddc_wired(&device->pins, DDCPROG_PIN_WP))) {
        note_possible_swap(checks, CHECK_VCLK);
        note_possible_swap(checks, CHECK_WP);
        job->device->result.may_be_swapped =
            ddc_check_passed(checks, CHECK_VCLK) && ddc_check_passed(checks, CHECK_WP);
    }
}

void ddc_tell_vclk_from_wp(const struct ddc_job *job, struct ddc_checks *checks,
                           const struct ddcprog_part *named)
{
    bool may_have_both_pins = !named || named->wp == DDCPROG_WP_FUSED_LOW;
    switch (checks->stream_clock) {
    case STREAM_ON_WP_LINE:
        report_swap(
            checks,
            "are swapped: the wp line clocks the DDC1 stream out, and the vclk line does not");
        break;
    case STREAM_ON_INVERTED_VCLK_LINE:
        REPORT(checks, VCLK, FAIL,
               "no write is stored, and the DDC1 stream comes a clock late: " POLARITY_NOTE);
        break;
    case STREAM_ON_VCLK_LINE:
        if (job->device->observed.writes.stored)
            break;
        REPORT(checks, VCLK, PASS, "it clocks the DDC1 stream out");
        report_stuck_wp(job->device, checks);
        break;
    case STREAM_NOT_TRIED:
        if (may_have_both_pins)
            tell_without_stream(job, checks);
        break;
    case STREAM_ON_NO_LINE:
        break;
    }
    /* A wp line that may go to VCLK does not show that the part has a WP pin. */
    if (may_have_both_pins && ddc_check_failed(checks, CHECK_VCLK))
        checks->traits.has_wp = FACT_UNKNOWN;
}
