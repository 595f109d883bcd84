/* SPDX-License-Identifier: MIT */
#include "wire/trace.h"

#include <inttypes.h>

/* The time unit. Viewers hold a sample for each, and no minimum in the datasheets is shorter. */
#define TICK_NS 100U

/* Each change gets a tick of its own, so that a decoder sees them in the order they happened. */
static void record(struct ddc_trace *trace, enum ddcprog_pin pin, bool high)
{
    char level = high ? '1' : '0';
    if (pin >= DDC_TRACED_PINS || trace->levels[pin] == level)
        return;
    uint64_t stamp = (ddc_now(trace->clock) - trace->origin) / TICK_NS;
    trace->stamp = stamp > trace->stamp ? stamp : trace->stamp + 1;
    trace->levels[pin] = level;
    fprintf(trace->file, "#%" PRIu64 "\n%c%c\n", trace->stamp, level, 'a' + pin);
}

static int get_pin(void *context, enum ddcprog_pin pin)
{
    struct ddc_trace *trace = context;
    int level = ddc_get_pin(&trace->inner, pin);
    if (level >= 0)
        record(trace, pin, level);
    return level;
}

static int set_pin(void *context, enum ddcprog_pin pin, bool high)
{
    struct ddc_trace *trace = context;
    /* What the part sends is on SDA by the time SCL rises; seen later, it would look like a START.
     */
    if (pin == DDCPROG_PIN_SCL && high && trace->sda_released)
        get_pin(trace, DDCPROG_PIN_SDA);
    int result = ddc_set_pin(&trace->inner, pin, high);
    if (pin == DDCPROG_PIN_SDA)
        trace->sda_released = high;
    if (result == 0)
        record(trace, pin, high);
    return result;
}

int ddc_trace_open(struct ddc_trace *trace, const char *path, struct ddc_pins *pins,
                   const struct ddc_clock *clock)
{
    *trace = (struct ddc_trace){.file = fopen(path, "we"),
                                .inner = *pins,
                                .clock = clock,
                                .origin = ddc_now(clock),
                                .sda_released = true,
                                .levels = {'1', '1', 'x', 'x'}};
    if (!trace->file)
        return -errno;
    fprintf(trace->file,
            "$version ddcprog $end\n$timescale %u ns $end\n$scope module socket $end\n", TICK_NS);
    for (enum ddcprog_pin pin = 0; pin < DDC_TRACED_PINS; pin++)
        fprintf(trace->file, "$var wire 1 %c %s $end\n", 'a' + pin, ddc_pin_name(pin));
    fprintf(trace->file, "$upscope $end\n$enddefinitions $end\n#0\n");
    for (enum ddcprog_pin pin = 0; pin < DDC_TRACED_PINS; pin++)
        fprintf(trace->file, "%c%c\n", trace->levels[pin], 'a' + pin);
    *pins = (struct ddc_pins){trace, pins->wired, set_pin, get_pin};
    return 0;
}

int ddc_trace_close(struct ddc_trace *trace)
{
    if (!trace->file)
        return 0;
    fprintf(trace->file, "#%" PRIu64 "\n", trace->stamp + 100);
    int result = ferror(trace->file) ? -EIO : 0;
    if (fclose(trace->file) != 0)
        result = -errno;
    trace->file = NULL;
    return result;
}
