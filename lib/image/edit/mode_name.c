/* SPDX-License-Identifier: MIT */
#include "image/edit/mode_name.h"

#include "base/util.h"
#include "image/video_codes.h"

/* The constants of VESA CVT 1.2, section 5. */
#define CELL 8U
#define FRONT_PORCH_LINES 3U
#define LEAST_BACK_PORCH_LINES 6U
#define LEAST_SYNC_AND_BACK_PORCH_US 550U
#define LEAST_REDUCED_BLANKING_US 460U
#define CLOCK_STEP_KHZ 250U

#define PICOSECONDS_PER_US UINT64_C(1000000)

static bool is_near(uint64_t millihertz, uint64_t other)
{
    return millihertz + 15 >= other && millihertz <= other + 15;
}

/* A whole rate also names the standard one that rounds to it, as 60 does 59.94. */
static bool take_standard(const struct ddc_mode_name *name, struct ddc_timing *timing)
{
    if (ddc_repeats_pixels(timing) && name->width * 2 == timing->across.active) {
        struct ddc_axis *axis = &timing->across;
        *axis = (struct ddc_axis){name->width, axis->front / 2, axis->sync / 2, axis->blank / 2,
                                  axis->is_positive};
        timing->clock_khz /= 2;
    }
    if (timing->across.active != name->width || ddc_timing_height(timing) != name->height ||
        timing->is_interlaced != name->is_interlaced)
        return false;
    uint64_t standard = ddc_timing_millihertz(timing);
    if (name->millihertz == ddc_timing_hz(timing) * 1000 || is_near(name->millihertz, standard))
        return true;
    /* CTA-861 allows each multiple of 6 Hz to be slower by 1000/1001, as NTSC is. */
    timing->clock_khz = ddc_round_clock((uint32_t)((uint64_t)timing->clock_khz * 1000 / 1001));
    return standard % 6000 == 0 && is_near(name->millihertz, standard * 1000 / 1001);
}

/* CVT tells the aspect ratio by the length of the vertical sync. */
static unsigned sync_lines(unsigned width, unsigned height)
{
    static const unsigned ratios[][3] = {{4, 3, 4}, {16, 9, 5}, {16, 10, 6}, {5, 4, 7}, {15, 9, 7}};
    for (size_t i = 0; i < COUNT_OF(ratios); i++) {
        if (height * ratios[i][0] / ratios[i][1] / CELL == width / CELL)
            return ratios[i][2];
    }
    return 10;
}

static uint64_t field_picoseconds(const struct ddc_mode_name *name)
{
    return PICOSECONDS_PER_US * 1000000000 / name->millihertz;
}

/* These two get the active size and the vertical sync, and return the exact clock in kHz. */
static uint64_t blank_reduced(const struct ddc_mode_name *name, struct ddc_timing *timing)
{
    struct ddc_axis *down = &timing->down;
    uint64_t least = LEAST_REDUCED_BLANKING_US * PICOSECONDS_PER_US;
    uint64_t line = (field_picoseconds(name) - least) / down->active;
    down->blank = (unsigned)max_size((size_t)(least / line) + 1,
                                     FRONT_PORCH_LINES + down->sync + LEAST_BACK_PORCH_LINES);
    timing->across = (struct ddc_axis){timing->across.active, 48, 32, 160, true};
    uint64_t half_lines = 2 * (down->active + down->blank) + name->is_interlaced;
    return name->millihertz * half_lines * (timing->across.active + 160) / 2000000;
}

static uint64_t blank_for_crt(const struct ddc_mode_name *name, struct ddc_timing *timing)
{
    struct ddc_axis *across = &timing->across;
    struct ddc_axis *down = &timing->down;
    uint64_t least = LEAST_SYNC_AND_BACK_PORCH_US * PICOSECONDS_PER_US;
    uint64_t line = 2 * (field_picoseconds(name) - least) /
                    (2 * (down->active + FRONT_PORCH_LINES) + name->is_interlaced);
    down->blank = FRONT_PORCH_LINES + (unsigned)max_size((size_t)(least / line) + 1,
                                                         down->sync + LEAST_BACK_PORCH_LINES);
    down->is_positive = true;
    /* In billionths: 30% of a line, less 0.3% for each microsecond that it lasts, but 20% at least.
     */
    uint64_t share = line * 3 < 100000000 ? 300000000 - line * 3 : 200000000;
    across->blank =
        (unsigned)(across->active * share / (1000000000 - share)) / (2 * CELL) * 2 * CELL;
    unsigned total = across->active + across->blank;
    across->sync = total * 8 / 100 / CELL * CELL;
    across->front = across->blank / 2 - across->sync;
    return total * PICOSECONDS_PER_US * 1000 / line;
}

static struct ddc_timing cvt_timing(const struct ddc_mode_name *name, bool is_analog)
{
    unsigned whole_cells = (unsigned)round_up(name->width, CELL);
    struct ddc_timing timing = {.across = {.active = whole_cells},
                                .down = {.active = name->height / (1U + name->is_interlaced),
                                         .front = FRONT_PORCH_LINES,
                                         .sync = sync_lines(name->width, name->height)},
                                .is_interlaced = name->is_interlaced};
    uint64_t khz = is_analog ? blank_for_crt(name, &timing) : blank_reduced(name, &timing);
    timing.clock_khz =
        (uint32_t)(khz < UINT32_MAX ? khz : UINT32_MAX) / CLOCK_STEP_KHZ * CLOCK_STEP_KHZ;
    /* CVT knows only whole cells. A width such as 1366 leaves the rest of its last to the porch. */
    timing.across.active = name->width;
    timing.across.front += whole_cells - name->width;
    timing.across.blank += whole_cells - name->width;
    return timing;
}

struct ddc_timing ddc_named_timing(const struct ddc_mode_name *name, bool is_analog)
{
    for (unsigned code = 1; code <= LAST_VIDEO_CODE; code++) {
        struct ddc_timing timing;
        if (ddc_video_code_timing(code, &timing) && take_standard(name, &timing))
            return timing;
    }
    return cvt_timing(name, is_analog);
}
