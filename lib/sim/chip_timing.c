/* SPDX-License-Identifier: MIT */
#include "sim/chip_timing.h"

struct limits {
    uint32_t period, high, low, start_hold, start_setup, data_setup, stop_setup, bus_free,
        data_valid;
    uint32_t vclk_high, vclk_low, vclk_hold, vclk_valid;
};

/* By maker, then standard and fast mode; in nanoseconds. */
static const struct limits tables[2][2] = {
    {
        {10000, 4000, 4700, 4000, 4700, 250, 4000, 4700, 3500, 4000, 4700, 4000, 2000},
        {2500, 600, 1300, 600, 600, 100, 600, 1300, 900, 600, 1300, 600, 1000},
    },
    {
        {10000, 4000, 4700, 4000, 4700, 250, 4700, 4700, 3500, 600, 1300, 0, 500},
        {2500, 600, 1300, 600, 600, 100, 600, 1300, 900, 600, 1300, 0, 500},
    },
};

static const struct limits *limits_of(const struct chip *chip)
{
    return &tables[chip->model.has_st_timing][chip->behaviour.fast_mode];
}

uint32_t ddc_chip_output_delay(const struct chip *chip, enum ddcprog_pin clock)
{
    return clock == DDCPROG_PIN_SCL ? limits_of(chip)->data_valid : limits_of(chip)->vclk_valid;
}

static void require(struct chip *chip, uint64_t now, uint64_t since, uint32_t minimum)
{
    if (since && now - since < minimum)
        chip->violations++;
}

static void time_scl(struct chip *chip, const struct limits *limits, bool high, uint64_t now)
{
    struct chip_edges *edges = &chip->edges;
    if (high) {
        require(chip, now, edges->scl_fall, limits->low);
        require(chip, now, edges->scl_rise, limits->period);
        require(chip, now, edges->sda, limits->data_setup);
        edges->scl_rise = now;
    } else {
        require(chip, now, edges->scl_rise, limits->high);
        require(chip, now, edges->start, limits->start_hold);
        edges->scl_fall = now;
    }
}

static void time_sda(struct chip *chip, const struct limits *limits, bool high, uint64_t now)
{
    struct chip_edges *edges = &chip->edges;
    edges->sda = now;
    if (chip->scl && high) {
        require(chip, now, edges->scl_rise, limits->stop_setup);
        edges->stop = now;
    } else if (chip->scl) {
        require(chip, now, edges->scl_rise, limits->start_setup);
        require(chip, now, edges->stop, limits->bus_free);
        edges->start = now;
    }
}

static void time_vclk(struct chip *chip, const struct limits *limits, bool high, uint64_t now)
{
    struct chip_edges *edges = &chip->edges;
    if (chip->mode != MODE_BIDIRECTIONAL)
        require(chip, now, high ? edges->vclk_fall : edges->vclk_rise,
                high ? limits->vclk_low : limits->vclk_high);
    else if (!high)
        require(chip, now, edges->write_stop, limits->vclk_hold);
    *(high ? &edges->vclk_rise : &edges->vclk_fall) = now;
}

void ddc_chip_time_edge(struct chip *chip, enum ddcprog_pin pin, bool high, uint64_t now)
{
    if (pin == DDCPROG_PIN_SCL)
        time_scl(chip, limits_of(chip), high, now);
    else if (pin == DDCPROG_PIN_SDA)
        time_sda(chip, limits_of(chip), high, now);
    else if (pin == DDCPROG_PIN_VCLK && chip->model.dual_mode)
        time_vclk(chip, limits_of(chip), high, now);
}
