/* SPDX-License-Identifier: MIT */
#include "image/edit/modeline.h"

#include "base/util.h"

#include <string.h>

#define SPACES " \t\r\n"
#define MAX_KHZ 655350U
#define MAX_NUMBER 100000U

/* The four numbers of a direction: where the picture, the porch, the sync and the whole end. */
enum { DISPLAY, SYNC_START, SYNC_END, TOTAL, EDGES };

struct modeline {
    uint32_t clock_khz;
    uint32_t across[EDGES], down[EDGES];
    const char *flags;
};

static const char *skip_spaces(const char *text)
{
    return text + strspn(text, SPACES);
}

static const char *next_word(const char *text)
{
    return skip_spaces(text + strcspn(text, SPACES));
}

/* `word` is in lower case, and `text` in any. */
static bool is_word(const char *text, const char *word)
{
    size_t length = strlen(word);
    for (size_t i = 0; i < length; i++) {
        if ((is_letter(text[i]) ? text[i] | 0x20 : text[i]) != word[i])
            return false;
    }
    return strcspn(text, SPACES) == length;
}

/* A word that is a decimal number, in thousandths. strtod() would follow the caller's locale. */
static bool scan_thousandths(const char *text, uint32_t *value)
{
    const char *at = text;
    for (*value = 0; is_digit(*at) && *value < MAX_NUMBER * 1000; at++)
        *value = *value * 10 + (uint32_t)(*at - '0') * 1000;
    if (at == text)
        return false;
    if (*at == '.') {
        at++;
        for (uint32_t weight = 100; is_digit(*at); at++, weight /= 10)
            *value += (uint32_t)(*at - '0') * weight;
    }
    return (size_t)(at - text) == strcspn(text, SPACES);
}

/* Passes over the comment that cvt prints, the keyword and the name, if they are there. */
static const char *skip_to_clock(const char *text)
{
    uint32_t ignored;
    text = skip_spaces(text);
    while (*text == '#')
        text = skip_spaces(text + strcspn(text, "\n"));
    if (is_word(text, "modeline"))
        text = next_word(text);
    if (*text == '"' && strchr(text + 1, '"'))
        return next_word(strchr(text + 1, '"'));
    return scan_thousandths(text, &ignored) ? text : next_word(text);
}

static bool scan_numbers(const char *text, struct modeline *line)
{
    text = skip_to_clock(text);
    if (!scan_thousandths(text, &line->clock_khz))
        return false;
    for (size_t i = 0; i < (size_t)2 * EDGES; i++) {
        uint32_t value;
        text = next_word(text);
        if (!scan_thousandths(text, &value) || value % 1000)
            return false;
        (i < EDGES ? line->across : line->down)[i % EDGES] = value / 1000;
    }
    line->flags = next_word(text);
    return true;
}

/* Xorg's log ends the line with a remark in brackets. */
static enum ddcprog_status scan_flags(const char *text, struct ddc_timing *timing,
                                      struct ddc_detail *error)
{
    for (; *text && *text != '(' && *text != '#'; text = next_word(text)) {
        if (is_word(text, "+hsync") || is_word(text, "-hsync"))
            timing->across.is_positive = *text == '+';
        else if (is_word(text, "+vsync") || is_word(text, "-vsync"))
            timing->down.is_positive = *text == '+';
        else if (is_word(text, "interlace"))
            timing->is_interlaced = true;
        else
            return FAIL(error, BAD_INPUT, USAGE,
                        "an EDID has no place for '%.*s' in the modeline\nthe flags are +hsync, "
                        "-hsync, +vsync, -vsync and interlace",
                        (int)min_size(strcspn(text, SPACES), 40), text);
    }
    return DDCPROG_OK;
}

struct direction {
    const char *name;
    unsigned most_sync; /* and as much front porch */
};

static enum ddcprog_status take_axis(const uint32_t *edges, unsigned fields,
                                     const struct direction *direction, struct ddc_axis *axis,
                                     struct ddc_detail *error)
{
    uint32_t at[EDGES];
    for (size_t i = 0; i < EDGES; i++)
        at[i] = edges[i] / fields;
    if (!at[DISPLAY] || at[SYNC_START] <= at[DISPLAY] || at[SYNC_END] <= at[SYNC_START] ||
        at[TOTAL] <= at[SYNC_END] || edges[DISPLAY] % fields)
        return FAIL(error, BAD_INPUT, USAGE,
                    "the modeline's %s numbers, %u %u %u %u, make no timing\neach must be larger "
                    "than the one before%s",
                    direction->name, edges[0], edges[1], edges[2], edges[3],
                    fields > 1 ? "; interlaced, by two lines, and the first must be even" : "");
    axis->active = at[DISPLAY];
    axis->front = at[SYNC_START] - at[DISPLAY];
    axis->sync = at[SYNC_END] - at[SYNC_START];
    axis->blank = at[TOTAL] - at[DISPLAY];
    const struct {
        const char *name;
        unsigned value, most;
    } spans[] = {{"size", axis->active, 4095},
                 {"blanking", axis->blank, 4095},
                 {"front porch", axis->front, direction->most_sync},
                 {"sync", axis->sync, direction->most_sync}};
    for (size_t i = 0; i < COUNT_OF(spans); i++) {
        if (spans[i].value > spans[i].most)
            return FAIL(error, BAD_INPUT, USAGE,
                        "the mode's %s %s is %u, and an EDID's timing holds up to %u\nchoose a "
                        "mode with a smaller one",
                        direction->name, spans[i].name, spans[i].value, spans[i].most);
    }
    return DDCPROG_OK;
}

static enum ddcprog_status check_clock(const struct modeline *line, uint32_t khz,
                                       struct ddc_detail *error)
{
    if (khz > MAX_KHZ || !khz)
        return FAIL(error, BAD_INPUT, USAGE,
                    "the pixel clock is %u.%02u MHz, and an EDID's timing holds 10 to 655.35\n"
                    "give it in MHz; for a fast mode, try 'cvt -r' or a lower rate",
                    khz / 1000, khz % 1000 / 10);
    if (khz >= TIMING_MIN_KHZ)
        return DDCPROG_OK;
    uint32_t times = (TIMING_MIN_KHZ + line->clock_khz - 1) / line->clock_khz;
    const uint32_t *across = line->across;
    const uint32_t *down = line->down;
    uint32_t wide_khz = line->clock_khz * times;
    return FAIL(error, BAD_INPUT, USAGE,
                "the pixel clock is %u.%02u MHz, and decoders take a timing under 10 MHz for "
                "filler\nsend each pixel %u times, which gives a CRT the same signal: "
                "'%u.%03u %u %u %u %u %u %u %u %u%s%.60s'",
                khz / 1000, khz % 1000 / 10, times, wide_khz / 1000, wide_khz % 1000,
                across[0] * times, across[1] * times, across[2] * times, across[3] * times, down[0],
                down[1], down[2], down[3], line->flags[0] ? " " : "", line->flags);
}

enum ddcprog_status ddc_parse_modeline(const char *text, struct ddc_timing *timing,
                                       struct ddc_detail *error)
{
    static const struct direction horizontal = {"horizontal", 1023};
    static const struct direction vertical = {"vertical", 63};
    struct modeline line;
    if (!scan_numbers(text, &line))
        return FAIL(
            error, BAD_INPUT, USAGE,
            "'%.200s' is not a modeline\ngive the clock in MHz, eight numbers and the flags, "
            "as 'cvt 1280 720 60' prints them: '74.50 1280 1344 1472 1664 720 723 728 748 "
            "-hsync +vsync'",
            text);
    *timing = (struct ddc_timing){.clock_khz = (line.clock_khz + 5) / 10 * 10};
    enum ddcprog_status status = scan_flags(line.flags, timing, error);
    if (!status)
        status = take_axis(line.across, 1, &horizontal, &timing->across, error);
    if (!status)
        status = take_axis(line.down, 1U + timing->is_interlaced, &vertical, &timing->down, error);
    return status ? status : check_clock(&line, timing->clock_khz, error);
}
