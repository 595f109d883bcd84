/* SPDX-License-Identifier: MIT */
/* The chip's pins, its three modes and the DDC1 stream. */
#include "sim/chip.h"

#include "sim/chip_i2c.h"
#include "sim/chip_timing.h"

#define TRANSITION_CLOCKS 128

static const struct chip_model models[] = {
    {"24LCS21", 128, 8, CHIP_WP_LOW_AFTER_FUSE, .dual_mode = true},
    {"24LCS21A", 128, 8, CHIP_WP_LOW_AFTER_FUSE, .dual_mode = true, .has_transition_mode = true},
    {"ST24LC21", 128, 8, CHIP_NO_WP, .dual_mode = true, .ignores_address_bits = true,
     .has_st_timing = true},
    {"24LC21A", 128, 8, CHIP_NO_WP, .dual_mode = true, .has_transition_mode = true},
    {"24LCS22A", 256, 8, CHIP_WP_LOW_AFTER_FUSE, .dual_mode = true, .has_transition_mode = true},
    {"BR24C21", 128, 8, CHIP_NO_WP, .dual_mode = true, .has_transition_mode = true,
     .ignores_address_bits = true},
    {"24C01", 128, 8, CHIP_WP_HIGH, .dual_mode = false},
    {"24C02", 256, 8, CHIP_WP_HIGH, .dual_mode = false},
    {"CAT24C208", 512, 16, CHIP_NO_WP, .dual_mode = false},
    {"24LC22A", 256, 8, CHIP_NO_WP, .dual_mode = true, .has_transition_mode = true},
    {"CAT24C21", 128, 16, CHIP_NO_WP, .dual_mode = true, .ignores_address_bits = true},
    {"M24C01", 128, 16, CHIP_WP_HIGH, .dual_mode = false},
    {"M24C02", 256, 16, CHIP_WP_HIGH, .dual_mode = false},
    {"24LC01B", 128, 8, CHIP_WP_HIGH, .ignores_address_bits = true},
    {"24LC02B", 256, 8, CHIP_WP_HIGH, .ignores_address_bits = true},
    /* Unsupported parts: not in the driver's table, but to be met at the same address. */
    {"24C16", 2048, 16, CHIP_WP_HIGH, .selects_block = true},
    {"24C32", 4096, 32, CHIP_WP_HIGH, .address_bytes = 2},
    {"RAM", 256, 16, CHIP_NO_WP, .is_volatile = true},
};

const struct chip_model *ddc_chip_model(const char *name)
{
    for (size_t i = 0; i < sizeof models / sizeof models[0]; i++) {
        size_t at = 0;
        while (name[at] && name[at] == models[i].name[at])
            at++;
        if (name[at] == models[i].name[at])
            return &models[i];
    }
    return NULL;
}

void ddc_chip_drive(struct chip *chip, bool high, uint64_t valid)
{
    chip->earlier_output = chip->output;
    chip->output = high;
    chip->output_valid = valid;
}

bool ddc_chip_sda(const struct chip *chip, uint64_t now)
{
    return chip->sda && (now < chip->output_valid ? chip->earlier_output : chip->output);
}

static void start_stream(struct chip *chip, bool with_sync)
{
    chip->mode = MODE_TRANSMIT_ONLY;
    chip->phase = PHASE_IDLE;
    chip->sync_clocks_left = with_sync ? CHIP_SYNC_CLOCKS : 0;
    chip->stream_bit = 0;
}

static void blank(struct chip *chip)
{
    for (size_t at = 0; at < CHIP_MAX_SIZE; at++)
        chip->memory[at] = 0xff;
}

static void set_power(struct chip *chip, bool on)
{
    chip->powered = on;
    if (!on && chip->model.is_volatile)
        blank(chip);
    ddc_chip_drive(chip, true, 0);
    start_stream(chip, true);
    chip->stream_bit = chip->behaviour.first_byte * 9;
    if (!chip->model.dual_mode)
        chip->mode = MODE_BIDIRECTIONAL;
    chip->pointer = 0;
    chip->segment = 0;
    chip->busy_until = 0;
    chip->edges = (struct chip_edges){0};
}

void ddc_chip_init(struct chip *chip, const struct chip_model *model,
                   const struct chip_behaviour *behaviour)
{
    /* An open WP pin leaves every one of these parts writable. */
    *chip = (struct chip){.model = *model,
                          .behaviour = *behaviour,
                          .scl = true,
                          .sda = true,
                          .wp = model->wp != CHIP_WP_HIGH};
    blank(chip);
    set_power(chip, true);
}

static bool ninth_bit(struct chip *chip)
{
    chip->ninth_history = chip->ninth_history * 1664525U + 1013904223U;
    if (chip->behaviour.ninth == NINTH_VARIES)
        return chip->ninth_history >> 31;
    return chip->behaviour.ninth == NINTH_HIGH;
}

/* 2.1, 2.2: nine silent clocks, then nine clocks a byte, top bit first, wrapping after 7Fh. */
static void stream_next_bit(struct chip *chip, uint64_t now)
{
    if (chip->sync_clocks_left) {
        chip->sync_clocks_left--;
        return;
    }
    uint32_t bit = chip->stream_bit % 9;
    bool level = bit == 8 ? ninth_bit(chip) : chip->memory[chip->stream_bit / 9] >> (7 - bit) & 1;
    ddc_chip_drive(chip, level, now + ddc_chip_output_delay(chip, DDCPROG_PIN_VCLK));
    chip->stream_bit = (chip->stream_bit + 1) % CHIP_STREAM_BITS;
}

static void vclk_changed(struct chip *chip, uint64_t now)
{
    if (!chip->vclk)
        chip->vclk_held = false;
    else if (chip->mode == MODE_TRANSMIT_ONLY)
        stream_next_bit(chip, now);
    else if (chip->mode == MODE_TRANSITION && chip->scl && ++chip->idle_clocks == TRANSITION_CLOCKS)
        start_stream(chip, chip->behaviour.resyncs); /* 3.0 */
}

static void scl_changed(struct chip *chip, uint64_t now)
{
    if (chip->scl) {
        ddc_chip_clock_rose(chip);
        return;
    }
    chip->idle_clocks = 0;
    if (chip->mode == MODE_TRANSMIT_ONLY) {
        chip->mode = chip->model.has_transition_mode ? MODE_TRANSITION : MODE_BIDIRECTIONAL;
        if (chip->behaviour.misses_start)
            chip->phase = PHASE_IDLE;
    }
    ddc_chip_drive(chip, ddc_chip_clock_fell(chip),
                   now + ddc_chip_output_delay(chip, DDCPROG_PIN_SCL));
}

/* While the chip holds SDA low itself, it cannot see a START or a STOP. */
static void sda_changed(struct chip *chip, uint64_t now)
{
    if (!chip->scl || !chip->output)
        return;
    if (chip->sda)
        ddc_chip_stop(chip, now);
    else
        ddc_chip_start(chip, now);
}

void ddc_chip_set(struct chip *chip, enum ddcprog_pin pin, bool high, uint64_t now)
{
    bool *levels[] = {&chip->scl, &chip->sda, &chip->vclk, &chip->wp, &chip->powered};
    if (*levels[pin] == high)
        return;
    *levels[pin] = high;
    if (pin == DDCPROG_PIN_POWER)
        set_power(chip, high);
    if (!chip->powered)
        return;
    ddc_chip_time_edge(chip, pin, high, now);
    if (pin == DDCPROG_PIN_SCL)
        scl_changed(chip, now);
    else if (pin == DDCPROG_PIN_SDA)
        sda_changed(chip, now);
    else if (pin == DDCPROG_PIN_VCLK)
        vclk_changed(chip, now);
}
