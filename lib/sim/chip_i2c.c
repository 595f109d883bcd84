/* SPDX-License-Identifier: MIT */
#include "sim/chip_i2c.h"

#define DEVICE_CODE 0x50
#define SEGMENT_POINTER 0x30
#define FUSE_CELL 0x7f

/* Whether the address counter runs over the whole array, and not only over a segment. */
static bool has_wide_pointer(const struct chip *chip)
{
    return chip->model.selects_block || chip->model.address_bytes == 2;
}

/* The cell behind an offset in the current segment, or -1 where there is none. */
static int cell_at(const struct chip *chip, uint32_t offset)
{
    uint32_t address = chip->segment * 256 + offset;
    if (chip->model.size == 128 && offset >= 128 && chip->behaviour.upper != UPPER_MIRROR)
        return -1;
    return (int)(address % chip->model.size);
}

/* Table 6-1. VCLK must be high all through the command and the data (4.1). */
static bool is_writable(const struct chip *chip, int cell)
{
    if (cell < 0 || (chip->model.dual_mode && !chip->vclk_held))
        return false;
    if (chip->model.wp == CHIP_WP_LOW_AFTER_FUSE)
        return chip->wp || !chip->fuse || (cell > FUSE_CELL && !chip->behaviour.wp_covers_upper);
    return chip->model.wp == CHIP_NO_WP || !chip->wp ||
           (chip->behaviour.wp_spares_lower && (uint32_t)cell < chip->model.size / 2);
}

/* A repeated START abandons the page buffer, but keeps the pointers (7.2). */
void ddc_chip_start(struct chip *chip, uint64_t now)
{
    chip->phase = now < chip->busy_until ? PHASE_IDLE : PHASE_CONTROL; /* 5.0 */
    chip->bit = 0;
    chip->page_loaded = 0;
    chip->vclk_held = chip->vclk;
}

static void program_page(struct chip *chip, uint32_t first)
{
    for (uint32_t i = 0; i < chip->model.page; i++) {
        if (!(chip->page_loaded >> i & 1))
            continue;
        chip->memory[first + i] = chip->page_buffer[i];
        if (first + i == FUSE_CELL && chip->model.wp == CHIP_WP_LOW_AFTER_FUSE)
            chip->fuse = true; /* 6.0: any data */
    }
    chip->last_page = first;
    chip->last_loaded = chip->page_loaded;
    chip->write_cycles++;
}

void ddc_chip_stop(struct chip *chip, uint64_t now)
{
    if (chip->phase == PHASE_WRITE && chip->page_loaded) {
        int first = cell_at(chip, chip->pointer & ~(chip->model.page - 1));
        bool writable = is_writable(chip, first);
        if (writable) {
            program_page(chip, (uint32_t)first);
            chip->edges.write_stop = now;
        }
        if ((writable || chip->behaviour.refusal == REFUSES_BUSY) && !chip->model.is_volatile)
            chip->busy_until = now + chip->behaviour.write_cycle_ns;
    }
    chip->phase = PHASE_IDLE;
    if (!chip->behaviour.latches_segment)
        chip->segment = 0;
}

/* Each of these takes a byte and returns the next phase; PHASE_IDLE withholds the acknowledge. */
static enum chip_phase take_control(struct chip *chip)
{
    uint32_t address = chip->shift >> 1;
    bool is_read = chip->shift & 1;
    bool has_segments = chip->model.size > 256 && !has_wide_pointer(chip);
    if (address == SEGMENT_POINTER && !is_read && (has_segments || chip->behaviour.ignores_segment))
        return PHASE_SEGMENT;
    bool takes_any = chip->model.ignores_address_bits || chip->model.selects_block;
    if ((takes_any ? address & ~7U : address) != DEVICE_CODE)
        return PHASE_IDLE;
    chip->mode = MODE_BIDIRECTIONAL; /* 3.0 */
    chip->high_offset = chip->model.selects_block ? address & 7 : 0;
    if (is_read)
        return PHASE_READ;
    return chip->model.address_bytes == 2 ? PHASE_HIGH_OFFSET : PHASE_OFFSET;
}

/* No datasheet says what is left in the counter if the second byte never comes. */
static enum chip_phase take_high_offset(struct chip *chip)
{
    chip->high_offset = chip->shift;
    uint32_t low = chip->behaviour.lone_address == LONE_CLEARS_LOW ? 0 : chip->pointer & 0xff;
    if (chip->behaviour.lone_address != LONE_IGNORED)
        chip->pointer = (chip->high_offset << 8 | low) % chip->model.size;
    return PHASE_OFFSET;
}

static enum chip_phase take_offset(struct chip *chip)
{
    if (cell_at(chip, chip->shift) < 0 && chip->behaviour.upper == UPPER_NACK)
        return PHASE_IDLE;
    chip->pointer = has_wide_pointer(chip)
                        ? (chip->high_offset << 8 | chip->shift) % chip->model.size
                        : chip->shift;
    return PHASE_WRITE;
}

/* 4.2: only the low bits of the pointer count up, so a long write wraps within its page. */
static enum chip_phase take_data(struct chip *chip)
{
    if (chip->behaviour.refusal == REFUSES_NACK && !is_writable(chip, cell_at(chip, chip->pointer)))
        return PHASE_IDLE;
    uint32_t mask = chip->model.page - 1;
    chip->page_buffer[chip->pointer & mask] = chip->shift;
    chip->page_loaded |= 1U << (chip->pointer & mask);
    chip->pointer = (chip->pointer & ~mask) | ((chip->pointer + 1) & mask);
    return PHASE_WRITE;
}

static enum chip_phase take_byte(struct chip *chip)
{
    switch (chip->phase) {
    case PHASE_CONTROL:
        return take_control(chip);
    case PHASE_SEGMENT:
        chip->segment = chip->behaviour.ignores_segment ? 0 : chip->shift;
        return PHASE_SEGMENT;
    case PHASE_HIGH_OFFSET:
        return take_high_offset(chip);
    case PHASE_OFFSET:
        return take_offset(chip);
    default:
        return take_data(chip);
    }
}

static void load_next_byte(struct chip *chip)
{
    int cell = cell_at(chip, chip->pointer);
    chip->shift = cell < 0 ? 0xff : chip->memory[cell];
    bool rolls_over = chip->model.size == 128 && chip->pointer == 127;
    chip->pointer =
        rolls_over ? 0 : (chip->pointer + 1) % (has_wide_pointer(chip) ? chip->model.size : 256);
}

void ddc_chip_clock_rose(struct chip *chip)
{
    if (chip->phase == PHASE_IDLE)
        return;
    if (chip->phase != PHASE_READ && chip->bit < 8)
        chip->shift = (uint8_t)(chip->shift << 1 | chip->sda);
    if (chip->phase == PHASE_READ && chip->bit == 8)
        chip->next_phase = chip->sda ? PHASE_IDLE : PHASE_READ; /* 7.3 */
    chip->bit++;
}

bool ddc_chip_clock_fell(struct chip *chip)
{
    if (chip->phase != PHASE_IDLE && chip->bit == 9) {
        chip->bit = 0;
        chip->phase = chip->next_phase;
        if (chip->phase == PHASE_READ)
            load_next_byte(chip);
    }
    if (chip->phase == PHASE_READ)
        return chip->bit == 8 || (chip->shift >> (7 - chip->bit) & 1);
    if (chip->phase == PHASE_IDLE || chip->bit < 8)
        return true;
    chip->next_phase = take_byte(chip);
    return chip->next_phase == PHASE_IDLE;
}
