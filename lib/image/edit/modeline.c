/* SPDX-License-Identifier: MIT */
#include "image/edit/modeline.h"

#include "base/util.h"
#include "image/edit/mode_name.h"

#include <string.h>

#define SPACES " \t\r\n"
#define DETAILED_MAX_KHZ 655350U
#define DISPLAYID_MAX_KHZ 16777210U
#define MAX_TOTAL 32768U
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

bool ddc_is_word(const char *text, size_t length, const char *word)
{
    if (length != strlen(word))
        return false;
    for (size_t i = 0; i < length; i++) {
        if ((is_letter(text[i]) ? text[i] | 0x20 : text[i]) != word[i])
            return false;
    }
    return true;
}

static bool is_word(const char *text, const char *word)
{
    return ddc_is_word(text, strcspn(text, SPACES), word);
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
        bool is_csync = is_word(text, "+csync") || is_word(text, "-csync");
        timing->has_composite_sync |= is_csync;
        if (is_word(text, "+hsync") || is_word(text, "-hsync") || is_csync)
            timing->across.is_positive = *text == '+';
        else if (is_word(text, "composite") || is_word(text, "csync"))
            timing->has_composite_sync = true;
        else if (is_word(text, "+vsync") || is_word(text, "-vsync"))
            timing->down.is_positive = *text == '+';
        else if (is_word(text, "interlace"))
            timing->is_interlaced = true;
        else
            return FAIL(error, BAD_INPUT, USAGE,
                        "an EDID has no place for '%.*s' in the modeline\nthe flags are +hsync, "
                        "-hsync, +vsync, -vsync, composite, +csync, -csync and interlace",
                        (int)min_size(strcspn(text, SPACES), 40), text);
    }
    return DDCPROG_OK;
}

static enum ddcprog_status take_axis(const uint32_t *edges, unsigned fields, const char *direction,
                                     struct ddc_axis *axis, struct ddc_detail *error)
{
    uint32_t at[EDGES];
    for (size_t i = 0; i < EDGES; i++)
        at[i] = edges[i] / fields;
    if (!at[DISPLAY] || at[SYNC_START] <= at[DISPLAY] || at[SYNC_END] <= at[SYNC_START] ||
        at[TOTAL] <= at[SYNC_END] || edges[DISPLAY] % fields || at[TOTAL] > MAX_TOTAL)
        return FAIL(error, BAD_INPUT, USAGE,
                    "the modeline's %s numbers, %u %u %u %u, make no timing\neach must be at most "
                    "%u, and larger than the one before%s",
                    direction, edges[0], edges[1], edges[2], edges[3], MAX_TOTAL,
                    fields > 1 ? "; interlaced, by two lines, and the first must be even" : "");
    axis->active = at[DISPLAY];
    axis->front = at[SYNC_START] - at[DISPLAY];
    axis->sync = at[SYNC_END] - at[SYNC_START];
    axis->blank = at[TOTAL] - at[DISPLAY];
    return DDCPROG_OK;
}

static enum ddcprog_status parse_modeline(const char *text, struct ddc_timing *timing,
                                          struct ddc_detail *error)
{
    struct modeline line;
    if (!scan_numbers(text, &line))
        return FAIL(
            error, BAD_INPUT, USAGE,
            "'%.200s' is not a modeline or the name of a mode\ngive a size and a rate, as in "
            "1920x1080@60, or the clock in MHz, eight numbers and the flags, as 'cvt 1280 "
            "720 60' prints them: '74.50 1280 1344 1472 1664 720 723 728 748 -hsync +vsync'",
            text);
    *timing = (struct ddc_timing){.clock_khz = ddc_round_clock(line.clock_khz)};
    enum ddcprog_status status = scan_flags(line.flags, timing, error);
    if (!status)
        status = take_axis(line.across, 1, "horizontal", &timing->across, error);
    if (!status)
        status = take_axis(line.down, 1U + timing->is_interlaced, "vertical", &timing->down, error);
    return status;
}

static const char *scan_whole(const char *text, unsigned *value)
{
    for (*value = 0; is_digit(*text) && *value < MAX_NUMBER; text++)
        *value = *value * 10 + (unsigned)(*text - '0');
    return text;
}

/* WIDTHxHEIGHT@RATE, with an i or a p after the height. */
static bool scan_name(const char *text, struct ddc_mode_name *name)
{
    text = scan_whole(skip_spaces(text), &name->width);
    if ((*text | 0x20) != 'x')
        return false;
    text = scan_whole(text + 1, &name->height);
    name->is_interlaced = (*text | 0x20) == 'i';
    text += name->is_interlaced || (*text | 0x20) == 'p';
    return *text == '@' && scan_thousandths(text + 1, &name->millihertz) && !*next_word(text);
}

static bool is_in_range(const struct ddc_mode_name *name)
{
    return name->width >= NAMED_MIN_WIDTH && name->height >= NAMED_MIN_HEIGHT &&
           max_size(name->width, name->height) <= NAMED_MAX_SIZE &&
           name->millihertz >= NAMED_MIN_HZ * 1000 && name->millihertz <= NAMED_MAX_HZ * 1000 &&
           !(name->is_interlaced && name->height % 2);
}

static enum ddcprog_status refuse_slow_clock(const struct ddc_timing *timing,
                                             struct ddc_detail *error)
{
    const struct ddc_axis *across = &timing->across;
    const struct ddc_axis *down = &timing->down;
    unsigned times = (TIMING_MIN_KHZ + timing->clock_khz - 1) / timing->clock_khz;
    unsigned fields = 1U + timing->is_interlaced;
    char syncs[32] = "";
    ddc_append(syncs, sizeof syncs, timing->has_composite_sync ? "%ccsync" : "%chsync",
               across->is_positive ? '+' : '-');
    if (!timing->has_composite_sync)
        ddc_append(syncs, sizeof syncs, " %cvsync", down->is_positive ? '+' : '-');
    return FAIL(error, BAD_INPUT, USAGE,
                "the pixel clock is %u.%02u MHz, and decoders take a timing under 10 MHz for "
                "filler\nsend each pixel %u times, which gives a CRT the same signal: "
                "'%u.%02u %u %u %u %u %u %u %u %u %s%s'",
                timing->clock_khz / 1000, timing->clock_khz % 1000 / 10, times,
                timing->clock_khz * times / 1000, timing->clock_khz * times % 1000 / 10,
                across->active * times, (across->active + across->front) * times,
                (across->active + across->front + across->sync) * times,
                (across->active + across->blank) * times, down->active * fields,
                (down->active + down->front) * fields,
                (down->active + down->front + down->sync) * fields,
                (down->active + down->blank) * fields + timing->is_interlaced, syncs,
                timing->is_interlaced ? " interlace" : "");
}

static enum ddcprog_status check_clock(const struct ddc_timing *timing, struct ddc_detail *error)
{
    uint32_t khz = timing->clock_khz;
    if (!khz || khz > DISPLAYID_MAX_KHZ ||
        (khz > DETAILED_MAX_KHZ && ddc_timing_hz(timing) > NAMED_MAX_HZ))
        return FAIL(error, BAD_INPUT, USAGE,
                    "a pixel clock of %u.%02u MHz, which gives %u Hz, is out of range\ngive it in "
                    "MHz: a detailed timing holds 10 to 655.35, and DisplayID up to 16777, at no "
                    "more than %u Hz",
                    khz / 1000, khz % 1000 / 10, ddc_timing_hz(timing), NAMED_MAX_HZ);
    return khz < TIMING_MIN_KHZ ? refuse_slow_clock(timing, error) : DDCPROG_OK;
}

enum ddcprog_status ddc_parse_mode(const char *text, bool is_analog, struct ddc_timing *timing,
                                   struct ddc_detail *error)
{
    struct ddc_mode_name name;
    enum ddcprog_status status = DDCPROG_OK;
    if (!scan_name(text, &name))
        status = parse_modeline(text, timing, error);
    else if (is_in_range(&name))
        *timing = ddc_named_timing(&name, is_analog);
    else
        status = FAIL(
            error, BAD_INPUT, USAGE,
            "the mode '%.60s' is out of range\na mode by name has %ux%u to %u pixels each "
            "way, an even height if it is interlaced, and %u to %u Hz",
            text, NAMED_MIN_WIDTH, NAMED_MIN_HEIGHT, NAMED_MAX_SIZE, NAMED_MIN_HZ, NAMED_MAX_HZ);
    return status ? status : check_clock(timing, error);
}

bool ddc_fits_detailed_timing(const struct ddc_timing *timing, struct ddc_detail *error)
{
    const struct {
        const char *name;
        unsigned value, most;
    } numbers[] = {
        {"horizontal size", timing->across.active, 4095},
        {"horizontal blanking", timing->across.blank, 4095},
        {"horizontal front porch", timing->across.front, 1023},
        {"horizontal sync", timing->across.sync, 1023},
        {"vertical size", timing->down.active, 4095},
        {"vertical blanking", timing->down.blank, 4095},
        {"vertical front porch", timing->down.front, 63},
        {"vertical sync", timing->down.sync, 63},
        {"clock in kHz", timing->clock_khz, DETAILED_MAX_KHZ},
    };
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        if (numbers[i].value <= numbers[i].most)
            continue;
        if (error)
            ddc_describe(
                error, DDCPROG_CAUSE_USAGE,
                "the mode's %s is %u, and a detailed timing holds up to %u\nchoose a mode "
                "with a smaller one; DisplayID holds more, but only for a progressive mode "
                "with separate syncs, above 640x480",
                numbers[i].name, numbers[i].value, numbers[i].most);
        return false;
    }
    return true;
}
