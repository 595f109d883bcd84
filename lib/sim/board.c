/* SPDX-License-Identifier: MIT */
#include "sim/board.h"

#define FRAME_NS 16666667U

/* Enough frames to carry a chip through its transition mode and once round its stream. */
#define MAX_VSYNC_BACKLOG 4096U

void ddc_board_defaults(struct board_setup *setup)
{
    *setup =
        (struct board_setup){.behaviour.write_cycle_ns = 3000000, .seed = 1, .vsync_low_us = 4000};
}

static uint32_t random_below(struct board *board, uint32_t limit)
{
    board->random += 0x9e3779b9U;
    uint32_t mixed = (board->random ^ board->random >> 16) * 0x85ebca6bU;
    mixed = (mixed ^ mixed >> 13) * 0xc2b2ae35U;
    return (mixed ^ mixed >> 16) % limit;
}

void ddc_board_settle(struct board *board)
{
    const struct board_setup *setup = &board->setup;
    uint8_t *cell = &board->chip.memory[setup->stuck_offset];
    *cell = (uint8_t)((*cell & ~setup->stuck_mask) | setup->stuck_value);
}

void ddc_board_init(struct board *board, const struct chip_model *model,
                    const struct board_setup *setup)
{
    *board = (struct board){.setup = *setup, .present = true, .random = setup->seed * 2654435761U};
    ddc_chip_init(&board->chip, model, &setup->behaviour);
    if (setup->wp == STRAP_LOW || setup->wp == STRAP_HIGH)
        board->chip.wp = setup->wp == STRAP_HIGH;
    /* No datasheet gives VCLK a pull-up, so an open one is taken to be low. */
    board->chip.vclk = setup->vclk == STRAP_HIGH;
    ddc_board_settle(board);
}

/* Only the pull-up raises SDA, so a rise takes time and a fall does not. */
static void set_chip_pin(struct board *board, enum ddcprog_pin pin, bool high, uint64_t now)
{
    struct chip *chip = &board->chip;
    bool was_released = chip->sda && chip->output;
    ddc_chip_set(chip, pin, high, now);
    if (!was_released && chip->sda && chip->output && board->setup.sda_rise_us)
        board->sda_high_from = (chip->output_valid > now ? chip->output_valid : now) +
                               (uint64_t)board->setup.sda_rise_us * 1000;
}

static void follow_supply(struct board *board, uint64_t now)
{
    if (!board->powered_from || now < board->powered_from)
        return;
    ddc_chip_set(&board->chip, DDCPROG_PIN_POWER, true, board->powered_from);
    board->powered_from = 0;
}

/* Gives the chip the VSYNC edges up to now. Each frame starts with its low pulse. */
static void follow_vsync(struct board *board, uint64_t now)
{
    if (board->setup.vclk != STRAP_VSYNC)
        return;
    uint64_t low = (uint64_t)board->setup.vsync_low_us * 1000;
    uint64_t due = now / FRAME_NS * 2 + (now % FRAME_NS >= low ? 2 : 1);
    if (due - board->vsync_edges > MAX_VSYNC_BACKLOG)
        board->vsync_edges = due - 1;
    uint32_t violations = board->chip.violations; /* these edges are not the programmer's */
    for (; board->vsync_edges < due; board->vsync_edges++) {
        bool rises = board->vsync_edges % 2;
        set_chip_pin(board, DDCPROG_PIN_VCLK, rises,
                     board->vsync_edges / 2 * FRAME_NS + (rises ? low : 0));
    }
    board->chip.violations = violations;
}

static void corrupt_last_page(struct board *board)
{
    struct chip *chip = &board->chip;
    for (uint32_t i = 0; i < chip->model.page; i++) {
        if (random_below(board, 4))
            chip->memory[chip->last_page + i] = (uint8_t)random_below(board, 256);
    }
    ddc_board_settle(board);
}

static void cut_power(struct board *board, uint64_t now)
{
    if (now < board->chip.busy_until && board->chip.edges.write_stop)
        corrupt_last_page(board);
    set_chip_pin(board, DDCPROG_PIN_POWER, false, now);
    board->powered_from = 0;
}

static void transfer_began(struct board *board)
{
    board->transfers++;
    if (board->transfers == board->setup.pull_at || board->transfers == board->setup.glitch_at)
        board->clocks_to_fault = 1 + random_below(board, random_below(board, 4) ? 40 : 400);
}

static void break_transfer(struct board *board)
{
    board->clocks_to_fault = 0;
    board->chip.phase = PHASE_IDLE;
    ddc_chip_drive(&board->chip, true, 0);
    if (board->transfers == board->setup.pull_at)
        board->present = false;
}

static void watch_bus(struct board *board, enum ddcprog_pin pin, bool high)
{
    const struct chip *chip = &board->chip;
    if (pin == DDCPROG_PIN_SCL && !high && board->clocks_to_fault && --board->clocks_to_fault == 0)
        break_transfer(board);
    if (pin != DDCPROG_PIN_SDA || !chip->scl || chip->sda == high)
        return;
    if (!high && !board->in_transfer)
        transfer_began(board);
    if (high && board->clocks_to_fault)
        break_transfer(board);
    board->in_transfer = !high;
}

static void write_cycle_began(struct board *board, uint64_t now)
{
    ddc_board_settle(board);
    if (!board->setup.tear_at || board->transfers < board->setup.tear_at)
        return;
    board->setup.tear_at = 0;
    cut_power(board, now);
    ddc_chip_set(&board->chip, DDCPROG_PIN_POWER, true, now);
}

static void choose_noise(struct board *board)
{
    const struct chip *chip = &board->chip;
    bool sends_data =
        chip->mode == MODE_TRANSMIT_ONLY || (chip->phase == PHASE_READ && chip->bit < 8);
    board->bit_is_flipped = board->setup.noise && sends_data &&
                            board->transfers >= board->setup.noise_from &&
                            random_below(board, 8000) < board->setup.noise;
}

static bool is_strapped(const struct board_setup *setup, enum ddcprog_pin pin)
{
    return (pin == DDCPROG_PIN_WP && setup->wp) || (pin == DDCPROG_PIN_VCLK && setup->vclk) ||
           (pin == DDCPROG_PIN_POWER && setup->power);
}

void ddc_board_set(struct board *board, enum ddcprog_pin pin, bool high, uint64_t now)
{
    struct chip *chip = &board->chip;
    if (is_strapped(&board->setup, pin))
        return;
    follow_supply(board, now);
    follow_vsync(board, now);
    watch_bus(board, pin, high);
    if (!board->present || (pin == DDCPROG_PIN_POWER && !high))
        cut_power(board, now);
    if (pin == DDCPROG_PIN_POWER && !board->present)
        return;
    if (pin == DDCPROG_PIN_POWER && high && !chip->powered && board->setup.power_up_us) {
        if (!board->powered_from)
            board->powered_from = now + (uint64_t)board->setup.power_up_us * 1000;
        return;
    }
    uint32_t write_cycles = chip->write_cycles;
    set_chip_pin(board, pin, high, now);
    if (chip->write_cycles != write_cycles)
        write_cycle_began(board, now);
    if ((pin == DDCPROG_PIN_SCL && !high) || (pin == DDCPROG_PIN_VCLK && high))
        choose_noise(board);
}

bool ddc_board_get(struct board *board, enum ddcprog_pin pin, uint64_t now)
{
    if (pin == DDCPROG_PIN_SCL)
        return board->chip.scl;
    follow_supply(board, now);
    follow_vsync(board, now);
    bool is_high = ddc_chip_sda(&board->chip, now) && now >= board->sda_high_from;
    return is_high != board->bit_is_flipped;
}
