/* SPDX-License-Identifier: MIT */
#include "jobs/selftest/modes.h"

#include "eeprom/polling.h"
#include "eeprom/protect.h"
#include "eeprom/transfer.h"
#include "jobs/steps.h"
#include "jobs/stream.h"

#include <string.h>

#define SLACK ((size_t)9) /* clocks by which a part may return sooner or later than documented */
#define SAMPLES (DDC1_CAPTURE + SLACK)
#define NOT_FOUND SIZE_MAX

struct capture {
    struct ddc_ddc1_port port;
    uint8_t samples[SAMPLES];
    size_t first;         /* the clock at which the part's contents begin, or NOT_FOUND */
    size_t first_silence; /* the high samples that the first try opened with */
};

static size_t opening_silence(const struct capture *capture)
{
    return ddc_ddc1_opening_silence(capture->samples, SAMPLES);
}

static bool is_silent(const struct capture *capture)
{
    return opening_silence(capture) == SAMPLES;
}

static size_t find_contents(const struct capture *capture, const uint8_t *contents)
{
    for (size_t first = 0; first <= DDC1_LEAD_IN + SLACK; first++) {
        uint8_t block[BLOCK];
        if (ddc_ddc1_decode(capture->samples, first, block) && memcmp(block, contents, BLOCK) == 0)
            return first;
    }
    return NOT_FOUND;
}

/* Whether the contents follow the sync clocks, beginning at any of their bytes. */
static bool has_contents_from_any_byte(const struct capture *capture, const uint8_t *contents)
{
    uint8_t twice[2 * BLOCK];
    if (!ddc_ddc1_decode(capture->samples, DDC1_SYNC_CLOCKS, twice))
        return false;
    memcpy(twice + BLOCK, twice, BLOCK);
    for (size_t at = 0; at < BLOCK; at++) {
        if (memcmp(twice + at, contents, BLOCK) == 0)
            return true;
    }
    return false;
}

/* With `moves_scl`, the part sees SCL move first, but is not addressed. */
static int capture_once(struct ddc_job *job, bool moves_scl, struct capture *capture)
{
    int result = ddc_ddc1_cycle_power(&capture->port);
    if (!result && moves_scl)
        ddc_probe_address(job->device, DDC_RESERVED_ADDRESS);
    if (!result)
        result = ddc_ddc1_capture(&capture->port, capture->samples, SAMPLES);
    capture->first = result ? NOT_FOUND : find_contents(capture, job->now.data);
    ddc_ddc1_free_sda(&capture->port); /* if it is not free, the next transfer says so */
    return result;
}

/*
 * A stream that is wrong, late or missing is tried again with a slower clock and more time for the
 * supply. If it is then still late or missing, slowness is not the reason.
 */
static int capture_from_power_up(struct ddc_job *job, struct capture *capture)
{
    int result = 0;
    for (unsigned attempt = 0; attempt < DDC1_TRIES && !result; attempt++) {
        capture->port.slowdowns = ddc_ddc1_slowdowns(attempt);
        result = capture_once(job, false, capture);
        if (!result && capture->port.settings.start_is_unknown &&
            has_contents_from_any_byte(capture, job->now.data))
            capture->first = DDC1_SYNC_CLOCKS;
        if (attempt == 0)
            capture->first_silence = opening_silence(capture);
        if (capture->first == DDC1_SYNC_CLOCKS ||
            (attempt && (capture->first != NOT_FOUND || is_silent(capture))))
            break;
    }
    return result;
}

/* At the speed at which the stream from power-up was good. */
static int capture_after_scl_moved(struct ddc_job *job, struct capture *capture)
{
    for (unsigned attempt = 1;; attempt++) {
        int result = capture_once(job, true, capture);
        if (result || capture->first != NOT_FOUND || is_silent(capture) || attempt == DDC1_TRIES)
            return result;
    }
}

static enum ddcprog_pin swapped(enum ddcprog_pin pin)
{
    if (pin == DDCPROG_PIN_VCLK)
        return DDCPROG_PIN_WP;
    return pin == DDCPROG_PIN_WP ? DDCPROG_PIN_VCLK : pin;
}

static int set_swapped_pin(void *pins, enum ddcprog_pin pin, bool high)
{
    return ddc_set_pin(pins, swapped(pin), high);
}

static int get_swapped_pin(void *pins, enum ddcprog_pin pin)
{
    return ddc_get_pin(pins, swapped(pin));
}

/* Whether the part streams when the wp line is clocked in place of the vclk line. */
static int try_wp_as_clock(struct ddc_job *job, const struct ddc_ddc1_port *port, bool *streams)
{
    struct ddc_pins *own = &job->device->pins;
    const struct ddc_pins pins = {own, own->wired, set_swapped_pin, get_swapped_pin};
    struct capture capture = {.port = *port};
    capture.port.pins = &pins;
    int result = capture_once(job, false, &capture);
    *streams = !result && !is_silent(&capture);
    return result;
}

static void skip_stream_checks(struct ddc_checks *checks, const char *reason)
{
    for (enum ddc_check_id id = CHECK_DDC1; id <= CHECK_RECOVERY_SYNC; id++)
        ddc_check_set(checks, id, DDCPROG_CHECK_SKIPPED, "%s", reason);
}

static void report_ninth_bit(const struct capture *capture, struct ddc_checks *checks)
{
    size_t high = 0;
    for (size_t at = 0; at < BLOCK; at++)
        high += capture->samples[capture->first + at * 9 + 8];
    if (high == 0 || high == BLOCK)
        REPORT(checks, NINTH_BIT, PASS, "it is always %s", high ? "high" : "low");
    else
        REPORT(checks, NINTH_BIT, PASS, "it varies: high after %zu of 128 bytes", high);
}

static void report_silence(const struct ddc_job *job, struct ddc_checks *checks,
                           const struct ddcprog_part *named)
{
    bool has_own_sda = !job->device->bus.is_own_master;
    if (ddc_check_passed(checks, CHECK_VCLK))
        REPORT(checks, POWER, FAIL,
               "the part did not return to DDC1: the power line does not cut its supply%s%s",
               ddc_wired(&job->device->pins, DDCPROG_PIN_WP)
                   ? ""
                   : ", or the vclk line goes to WP (pin 3)",
               has_own_sda ? ", or the sda line is dead; " DDC1_MCP2221_NOTE
                           : ", or a signal feeds it");
    else if (named && !named->has_ddc1)
        REPORT(checks, POWER, SKIPPED,
               "it is proved by a return to DDC1, which the %s does not have", named->name);
    else
        REPORT(checks, POWER, SKIPPED, "there was no stream, which the fault of VCLK explains");
}

/* The vclk line has brought no stream out. Either the wp line does, or nothing does. */
static int explain_silence(struct ddc_job *job, const struct capture *capture,
                           struct ddc_checks *checks, const struct ddcprog_part *named)
{
    bool is_swapped = false;
    bool has_both_pins = named && named->has_ddc1 && ddc_wired(&job->device->pins, DDCPROG_PIN_WP);
    int result = has_both_pins ? try_wp_as_clock(job, &capture->port, &is_swapped) : 0;
    checks->stream_clock = is_swapped ? STREAM_ON_WP_LINE : STREAM_ON_NO_LINE;
    skip_stream_checks(checks, "the vclk line brought no stream out");
    if (is_swapped)
        REPORT(checks, POWER, PASS, "after a power cycle, the part is back in DDC1");
    else
        report_silence(job, checks, named);
    return result;
}

/* An inverted line rises only after each sample, and is low for every write. */
static bool is_vclk_inverted(const struct ddc_job *job, const struct capture *capture)
{
    return capture->first == DDC1_SYNC_CLOCKS + 1 && !job->device->observed.writes.stored;
}

/* A slow SDA delays only rises. So if the first low bit came later, the part itself was late. */
static bool is_supply_slow(const struct capture *capture)
{
    return capture->first != NOT_FOUND && capture->first_silence > opening_silence(capture);
}

static void report_contents(const struct capture *capture, struct ddc_checks *checks)
{
    if (capture->first == NOT_FOUND) {
        REPORT(checks, DDC1, FAIL,
               "the stream differs from what I2C reads, even at a slow clock: check the pull-up on "
               "SDA, the contact of VCLK, and that the supply rises within 100 ms");
        return;
    }
    if (capture->first != DDC1_SYNC_CLOCKS)
        REPORT(checks, DDC1, FAIL,
               "the stream equals what I2C reads, but begins after %zu clocks, not 9: %s",
               capture->first,
               capture->first < DDC1_SYNC_CLOCKS
                   ? "look for noise on VCLK"
                   : "the supply takes over 100 ms to rise, or clocks are lost; or the part does "
                     "not begin at 00h, and must be named");
    else
        REPORT(checks, DDC1, PASS, "after nine sync clocks, the stream equals what I2C reads%s",
               capture->port.slowdowns && !is_supply_slow(capture)
                   ? ", but only at a slower clock: SDA rises slowly, or is noisy"
                   : "");
    report_ninth_bit(capture, checks);
}

/* Returns whether the stream came as the datasheets say. */
static bool report_stream(const struct ddc_job *job, const struct capture *capture,
                          struct ddc_checks *checks)
{
    skip_stream_checks(checks, "it needs a good stream from power-up");
    if (ddc_all_equal(capture->samples, SAMPLES, 0)) {
        REPORT(checks, SDA, FAIL,
               "the sda line reads low all through a DDC1 capture: it is stuck, or not connected");
        REPORT(checks, POWER, SKIPPED, "it needs the sda line");
        return false;
    }
    checks->traits.has_vclk = FACT_YES;
    REPORT(checks, POWER, PASS, "after a power cycle, the part is back in DDC1%s",
           is_supply_slow(capture) ? "; its supply is slow, and takes over 5 ms to rise" : "");
    checks->stream_clock =
        is_vclk_inverted(job, capture) ? STREAM_ON_INVERTED_VCLK_LINE : STREAM_ON_VCLK_LINE;
    if (is_vclk_inverted(job, capture))
        return false;
    report_contents(capture, checks);
    return ddc_check_passed(checks, CHECK_DDC1);
}

static void report_recovery(const struct capture *capture, struct ddc_checks *checks)
{
    REPORT(checks, RECOVERY_SYNC, SKIPPED, "no return to DDC1 was seen");
    if (is_silent(capture)) {
        checks->traits.returns_to_ddc1 = FACT_NO;
        REPORT(checks, RECOVERY, PASS, "once SCL has moved, 128 clocks do not bring DDC1 back");
    } else if (capture->first == NOT_FOUND) {
        REPORT(checks, RECOVERY, FAIL,
               "once SCL has moved, the part sends something that is not its contents");
    } else if (capture->first + SLACK < DDC1_RECOVERY_CLOCKS) {
        REPORT(checks, RECOVERY, SKIPPED,
               "the adapter would not move SCL without addressing the part");
    } else {
        checks->traits.returns_to_ddc1 = FACT_YES;
        REPORT(checks, RECOVERY, PASS, "once SCL has moved, 128 clocks bring DDC1 back");
        REPORT(checks, RECOVERY_SYNC, PASS,
               "the first bit comes on clock %zu, so %s sync clocks are repeated",
               capture->first + 1, capture->first >= DDC1_LEAD_IN - 1 ? "the" : "no");
    }
}

static const char *reason_to_skip(const struct ddc_job *job, const struct ddc_checks *checks)
{
    const struct ddc_pins *pins = &job->device->pins;
    if (!ddc_wired(pins, DDCPROG_PIN_POWER))
        return "the socket has no power line, and only a power cycle brings DDC1 back";
    if ((pins->wired & DDC_MODE_PINS) != DDC_MODE_PINS)
        return "DDC1 needs a vclk line and an sda line";
    if (checks->traits.is_volatile)
        return "a power cycle would lose what this RAM holds";
    return ddc_is_blank(job->now.data, BLOCK)
               ? "a blank part that stores no write has nothing to stream"
               : NULL;
}

enum ddcprog_status ddc_check_modes(struct ddc_job *job, struct ddc_checks *checks,
                                    const struct ddcprog_part *named)
{
    struct ddc_device *device = job->device;
    if (reason_to_skip(job, checks)) {
        REPORT(checks, POWER, SKIPPED, "%s", reason_to_skip(job, checks));
        skip_stream_checks(checks, reason_to_skip(job, checks));
        return DDCPROG_OK;
    }
    ddc_disable_writes(device);
    struct capture capture = {.port = ddc_begin_stream(device)};
    int result = capture_from_power_up(job, &capture);
    if (!result && is_silent(&capture)) {
        result = explain_silence(job, &capture, checks, named);
    } else if (!result && report_stream(job, &capture, checks)) {
        result = capture_after_scl_moved(job, &capture);
        if (!result)
            report_recovery(&capture, checks);
    }
    if (result)
        return ddc_ddc1_line_failed(result, &device->error);
    /* Leave DDC1 before VCLK rises, or the part would clock out a bit that may hide the START. */
    enum ddcprog_status status = ddc_step_read_page(job, 0, job->now.data);
    return status ? status : ddc_enable_writes(device);
}
