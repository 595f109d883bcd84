/* SPDX-License-Identifier: MIT */
/* The KEY=VALUE pairs that set up a simulated board. */
#include "base/util.h"
#include "sim/board.h"

#include <string.h>

/* The place of `value` in a list such as "low, high", or -1. */
static int choice(const char *value, const char *list)
{
    for (int index = 0; *list; index++) {
        size_t length = strcspn(list, ",");
        if (strlen(value) == length && strncmp(value, list, length) == 0)
            return index;
        list += length + strspn(list + length, ", ");
    }
    return -1;
}

static const char *strap_option(enum board_strap *strap, const char *value, const char *list)
{
    int index = choice(value, list);
    *strap = (enum board_strap)(index + 1);
    return index < 0 ? list : NULL;
}

static const char *flag_option(bool *flag, const char *value)
{
    *flag = strcmp(value, "yes") == 0;
    return choice(value, "no, yes") < 0 ? "yes, no" : NULL;
}

static const char *duration_option(uint32_t *microseconds, const char *value, uint32_t limit,
                                   const char *expected)
{
    const char *unit = ddc_scan_number(value, 1000000, microseconds);
    if (!unit || choice(unit, "us, ms") < 0)
        return expected;
    *microseconds *= unit[0] == 'm' ? 1000 : 1;
    return *microseconds > limit ? expected : NULL;
}

/* The last cell of the largest part that -p can name. */
#define MAX_STUCK_OFFSET 511

static const char *stuck_option(struct board_setup *setup, const char *value)
{
    uint32_t bit = 0;
    uint32_t level = 0;
    const char *rest = ddc_scan_number(value, MAX_STUCK_OFFSET, &setup->stuck_offset);
    setup->stuck_mask = 0;
    for (char joint = ':'; rest && *rest == joint; joint = '+') {
        rest = ddc_scan_number(rest + 1, 7, &bit);
        setup->stuck_mask |= (uint8_t)(1U << bit);
    }
    if (!rest || *rest != ':' || !ddc_parse_number(rest + 1, 1, &level))
        return "OFFSET:BIT:LEVEL, such as 0x20:3:1, or 0x20:3+4:1 for two bits";
    setup->stuck_value = level ? setup->stuck_mask : 0;
    return NULL;
}

static const char *behaviour_option(struct chip_behaviour *behaviour, const char *key,
                                    const char *value)
{
    const char *list = "";
    if (strcmp(key, "protected") == 0) {
        list = "ack, busy, nack";
        behaviour->refusal = (enum chip_refusal)choice(value, list);
    } else if (strcmp(key, "upper") == 0) {
        list = "mirror, blank, nack";
        behaviour->upper = (enum chip_upper)choice(value, list);
    } else if (strcmp(key, "ninth") == 0) {
        list = "high, low, varies";
        behaviour->ninth = (enum chip_ninth)choice(value, list);
    } else if (strcmp(key, "lone-address") == 0) {
        list = "latched, ignored, cleared";
        behaviour->lone_address = (enum chip_lone)choice(value, list);
    } else if (strcmp(key, "first-byte") == 0) {
        return ddc_parse_number(value, 127, &behaviour->first_byte) ? NULL : "an offset up to 127";
    } else if (strcmp(key, "twr") == 0) {
        uint32_t microseconds = 0;
        const char *problem = duration_option(&microseconds, value, 1000000,
                                              "a time up to 1000ms, such as 5ms or 500us");
        behaviour->write_cycle_ns = microseconds * 1000;
        return problem;
    }
    return choice(value, list) < 0 ? list : NULL;
}

const char *ddc_board_key(struct board_setup *setup, const char *key, const char *value)
{
    const struct {
        const char *key;
        uint32_t *number;
        bool *flag;
    } plain[] = {
        {"seed", &setup->seed, NULL},
        {"noise", &setup->noise, NULL},
        {"noise-from", &setup->noise_from, NULL},
        {"pull", &setup->pull_at, NULL},
        {"glitch", &setup->glitch_at, NULL},
        {"tear", &setup->tear_at, NULL},
        {"resync", NULL, &setup->behaviour.resyncs},
        {"miss-start", NULL, &setup->behaviour.misses_start},
        {"ignore-segment", NULL, &setup->behaviour.ignores_segment},
        {"latch-segment", NULL, &setup->behaviour.latches_segment},
        {"wp-half", NULL, &setup->behaviour.wp_spares_lower},
        {"wp-upper", NULL, &setup->behaviour.wp_covers_upper},
    };
    for (size_t i = 0; i < COUNT_OF(plain); i++) {
        if (strcmp(key, plain[i].key) != 0)
            continue;
        if (plain[i].flag)
            return flag_option(plain[i].flag, value);
        return ddc_parse_number(value, UINT32_MAX, plain[i].number) ? NULL : "a number";
    }
    if (strcmp(key, "wp") == 0)
        return strap_option(&setup->wp, value, "low, high, open");
    if (strcmp(key, "vclk") == 0)
        return strap_option(&setup->vclk, value, "low, high, open, vsync");
    if (strcmp(key, "power") == 0) {
        setup->power = STRAP_HIGH;
        return strcmp(value, "high") == 0 ? NULL : "high";
    }
    if (strcmp(key, "vsync-low") == 0)
        return duration_option(&setup->vsync_low_us, value, 16660,
                               "a time within a frame, such as 64us or 8ms");
    if (strcmp(key, "rise") == 0)
        return duration_option(&setup->sda_rise_us, value, 10000, "a time up to 10ms, such as 2us");
    if (strcmp(key, "power-up") == 0)
        return duration_option(&setup->power_up_us, value, 1000000,
                               "a time up to 1000ms, such as 20ms");
    if (strcmp(key, "model") == 0) {
        setup->model = ddc_chip_model(value);
        return setup->model ? NULL : "the name of a part, 24C16, 24C32 or RAM";
    }
    if (strcmp(key, "stuck") == 0)
        return stuck_option(setup, value);
    return behaviour_option(&setup->behaviour, key, value);
}
