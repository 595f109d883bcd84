/* SPDX-License-Identifier: MIT */
/* Clocks the DDC1 stream out of a part. */
#include "wire/ddc1.h"

#include "base/util.h"
#include "image/edid.h"

#include <string.h>

#define VCLK_HIGH_NS 4000U
#define VCLK_LOW_NS 4700U
#define SDA_VALID_NS (2000U + 500U) /* TVAA, plus a margin for the pull-up */
#define POWER_OFF_NS MS(100)        /* for the decoupling capacitor to drain */
#define SLOW_POWER_UP_NS MS(100)
#define CLOCKS_PER_REPORT 64

/* Large, so that an SDA that rises too late loses a different number of bits at each period. */
#define SLOWDOWN_FACTOR 8
#define LONGEST_PERIOD_NS MS(4)

/* The times within one clock, in nanoseconds. `sample` counts from the rising edge. */
struct timing {
    uint64_t low, high, sample;
};

static struct timing timing_of(const struct ddc_ddc1_port *port)
{
    const uint64_t shortest = VCLK_LOW_NS + VCLK_HIGH_NS;
    const uint32_t hertz = port->settings.speed_hz;
    uint64_t period = hertz && MS(1000) / hertz > shortest ? MS(1000) / hertz : shortest;
    for (unsigned i = 0; i < port->slowdowns && period < LONGEST_PERIOD_NS; i++)
        period = period < LONGEST_PERIOD_NS / SLOWDOWN_FACTOR ? period * SLOWDOWN_FACTOR
                                                              : LONGEST_PERIOD_NS;
    if (period < (uint64_t)2 * VCLK_LOW_NS)
        return (struct timing){period - VCLK_HIGH_NS, VCLK_HIGH_NS, SDA_VALID_NS};
    return (struct timing){period / 2, period / 2, period / 2};
}

/* VCLK and WP go low first, since a line driven high would feed the part through its diodes. */
int ddc_ddc1_cycle_power(const struct ddc_ddc1_port *port)
{
    const struct ddc_pins *pins = port->pins;
    int result = ddc_set_pin(pins, DDCPROG_PIN_VCLK, false);
    result = result ? result : ddc_set_pin(pins, DDCPROG_PIN_WP, false);
    result = result ? result : ddc_set_pin(pins, DDCPROG_PIN_POWER, false);
    ddc_wait(port->clock, POWER_OFF_NS);
    result = result ? result : ddc_set_pin(pins, DDCPROG_PIN_POWER, true);
    ddc_wait(port->clock, port->slowdowns ? SLOW_POWER_UP_NS : DDC_POWER_UP_NS);
    return result ? result : ddc_set_pin(pins, DDCPROG_PIN_WP, port->wp_rests_high);
}

/*
 * One clock, from VCLK low. Returns SDA's level. At full speed that is read inside the high time,
 * where the call costs nothing. Each wait counts from after its edge, so a slow call can only
 * lengthen it.
 */
static int clock_bit(const struct ddc_ddc1_port *port, const struct timing *timing)
{
    ddc_wait(port->clock, timing->low);
    int raised = ddc_set_pin(port->pins, DDCPROG_PIN_VCLK, true);
    uint64_t rose = ddc_now(port->clock);
    ddc_wait_until(port->clock, rose + timing->sample);
    int level = raised ? raised : ddc_get_pin(port->pins, DDCPROG_PIN_SDA);
    ddc_wait_until(port->clock, rose + timing->high);
    int lowered = ddc_set_pin(port->pins, DDCPROG_PIN_VCLK, false);
    return level < 0 || !lowered ? level : lowered;
}

int ddc_ddc1_capture(const struct ddc_ddc1_port *port, uint8_t *samples, size_t count)
{
    const struct timing timing = timing_of(port);
    int result = ddc_set_pin(port->pins, DDCPROG_PIN_VCLK, false);
    for (size_t done = 0; done < count && !result;) {
        int level = clock_bit(port, &timing);
        if (level < 0)
            return level;
        samples[done++] = (uint8_t)level;
        if (port->progress && (done % CLOCKS_PER_REPORT == 0 || done == count))
            port->progress(port->context, DDCPROG_PHASE_READ, done, count);
    }
    return result;
}

/* A part holds its last bit until the next clock, and a low one would hide a START from the bus. */
int ddc_ddc1_free_sda(const struct ddc_ddc1_port *port)
{
    const struct timing timing = timing_of(port);
    int result = ddc_set_pin(port->pins, DDCPROG_PIN_VCLK, false);
    int level = result ? result : ddc_get_pin(port->pins, DDCPROG_PIN_SDA);
    for (size_t clocks = 0; level == 0 && clocks < DDC1_PASS; clocks++)
        level = clock_bit(port, &timing);
    /* A part of zeros whose ninth bit is low has no high bit to stop on. */
    if (level <= 0 && ddc_wired(port->pins, DDCPROG_PIN_POWER)) {
        result = ddc_ddc1_cycle_power(port);
        level = result ? result : ddc_get_pin(port->pins, DDCPROG_PIN_SDA);
    }
    if (level < 0)
        return level;
    return level ? 0 : DDC_SDA_STUCK;
}

enum ddcprog_status ddc_ddc1_line_failed(int result, struct ddc_detail *error)
{
    return FAIL(
        error, UNREACHABLE, NO_LINE,
        "a GPIO line failed during the DDC1 capture: %s\ncheck that its chip is still there",
        strerror(-result));
}

static enum ddcprog_status explain_silence(bool has_power, struct ddc_detail *error)
{
    if (has_power)
        return FAIL(error, UNREACHABLE, SILENT,
                    "the DDC1 line is silent after a power cycle: a wire is dead, or the part is "
                    "blank, absent or has no DDC1\ncheck the wires to VCLK and SDA, and that the "
                    "power line cuts the supply; " DDC1_MCP2221_NOTE);
    return FAIL(error, UNREACHABLE, SILENT,
                "the DDC1 line is silent: the part is blank, absent or has left DDC1\n"
                "once a part has been addressed over I2C, only a power cycle brings DDC1 back");
}

/*
 * Without a power line the stream cannot be restarted. Two more whole passes keep each bit at its
 * place in `samples`. The lead-in keeps its opening silence, which shows where the stream began,
 * and takes the rest from the new passes.
 */
static int capture_two_more_passes(const struct ddc_ddc1_port *port, uint8_t *samples)
{
    int result = ddc_ddc1_capture(port, samples + DDC1_LEAD_IN, 2 * DDC1_PASS);
    size_t silence = ddc_ddc1_opening_silence(samples, DDC1_LEAD_IN);
    memcpy(samples + silence, samples + silence + DDC1_PASS, DDC1_LEAD_IN - silence);
    return result;
}

static int take_samples(const struct ddc_ddc1_port *port, bool is_first, uint8_t *samples)
{
    bool has_power = ddc_wired(port->pins, DDCPROG_PIN_POWER);
    if (!has_power && !is_first)
        return capture_two_more_passes(port, samples);
    int result = has_power ? ddc_ddc1_cycle_power(port) : 0;
    return result ? result : ddc_ddc1_capture(port, samples, DDC1_CAPTURE);
}

/*
 * An SDA that rises too late loses the same bits in every pass, so passes that agree prove nothing
 * about that. A valid EDID does. Any other contents must read the same at two different periods,
 * and all zeros, which is what remains once every rise is lost, also at the longest.
 */
static bool is_confirmed(const uint8_t *block, const uint8_t *faster, unsigned slowdowns)
{
    if (ddc_ddc1_is_valid_edid(block))
        return true;
    return faster && memcmp(block, faster, BLOCK) == 0 &&
           (slowdowns == DDC1_MAX_SLOWDOWNS || !ddc_all_equal(block, BLOCK, 0));
}

static enum ddcprog_status capture_until_confirmed(struct ddc_ddc1_port *port, uint8_t *samples,
                                                   uint8_t *block, enum ddcprog_ddc1_start *start,
                                                   struct ddc_detail *error)
{
    bool knows_start = ddc_wired(port->pins, DDCPROG_PIN_POWER) && !port->settings.start_is_unknown;
    uint8_t faster[BLOCK];
    bool has_faster = false;
    for (unsigned attempt = 0; attempt < DDC1_TRIES; attempt++) {
        port->slowdowns = ddc_ddc1_slowdowns(attempt);
        int result = take_samples(port, attempt == 0, samples);
        if (result)
            return ddc_ddc1_line_failed(result, error);
        enum ddcprog_ddc1_start found = knows_start ? ddc_ddc1_frame_from_power_up(samples, block)
                                                    : ddc_ddc1_frame(samples, block);
        if (!found)
            continue;
        if (is_confirmed(block, has_faster ? faster : NULL, port->slowdowns)) {
            *start = found;
            return DDCPROG_OK;
        }
        if (port->slowdowns < DDC1_MAX_SLOWDOWNS) {
            memcpy(faster, block, BLOCK);
            has_faster = true;
        }
    }
    return FAIL(error, UNREACHABLE, READS_VARY,
                "captures of the DDC1 stream do not agree, even with a slower clock\nshorten the "
                "wires, check the ground and the pull-up on SDA, or add speed=1k to the socket");
}

static enum ddcprog_status capture_block(struct ddc_ddc1_port *port, uint8_t *block,
                                         enum ddcprog_ddc1_start *start, struct ddc_detail *error)
{
    uint8_t samples[DDC1_CAPTURE] = {0};
    *start = DDCPROG_DDC1_NOT_READ;
    enum ddcprog_status status = capture_until_confirmed(port, samples, block, start, error);
    if (status)
        return status;
    if (ddc_all_equal(samples, DDC1_CAPTURE, 0)) {
        *start = DDCPROG_DDC1_NOT_READ;
        return FAIL(error, UNREACHABLE, STUCK_LINE,
                    "SDA stays low all through the DDC1 capture\nfit a pull-up resistor, or look "
                    "for a short to ground");
    }
    return ddc_is_blank(block, BLOCK)
               ? explain_silence(ddc_wired(port->pins, DDCPROG_PIN_POWER), error)
               : DDCPROG_OK;
}

enum ddcprog_status ddc_ddc1_read(const struct ddc_ddc1_port *port, uint8_t *block,
                                  enum ddcprog_ddc1_start *start, struct ddc_detail *error)
{
    struct ddc_ddc1_port slowed = *port;
    enum ddcprog_status status = capture_block(&slowed, block, start, error);
    int result = ddc_ddc1_free_sda(&slowed);
    if (status || !result)
        return status;
    if (result != DDC_SDA_STUCK)
        return ddc_ddc1_line_failed(result, error);
    return FAIL(error, UNREACHABLE, STUCK_LINE,
                "SDA went low during the DDC1 capture, and stays low: the part holds only zeros, "
                "or the line is stuck\nswitch the part off and on to free SDA, then read it over "
                "I2C or with a power= line");
}
