/* SPDX-License-Identifier: MIT */
/*
 * An EEPROM at its pins, written from the datasheets and sharing nothing with the driver. Section
 * numbers are those of the 24LCS21A's. Time comes from the caller, in nanoseconds.
 *
 * The chip and the board are plain data and call no library, so that the same model runs in the
 * product, in shared memory behind a stand-in device, and in a kernel module.
 */
#ifndef DDC_CHIP_H
#define DDC_CHIP_H

#include <ddcprog.h>

#define CHIP_MAX_SIZE 512
#define CHIP_MAX_PAGE 16
#define CHIP_STREAM_BITS (128 * 9)
#define CHIP_SYNC_CLOCKS 9

enum chip_wp { CHIP_NO_WP, CHIP_WP_LOW_AFTER_FUSE, CHIP_WP_HIGH };

struct chip_model {
    char name[16];
    uint32_t size;
    uint32_t page;
    enum chip_wp wp;
    bool dual_mode;
    bool has_transition_mode;
    bool ignores_address_bits;
    bool has_st_timing;
};

/* What the datasheets leave open. Zero is the likeliest behaviour. */
struct chip_habits {
    enum chip_refusal { REFUSES_READY, REFUSES_BUSY, REFUSES_NACK } refusal;
    enum chip_upper { UPPER_MIRROR, UPPER_BLANK, UPPER_NACK } upper; /* 80h-FFh of 128 bytes */
    enum chip_ninth { NINTH_HIGH, NINTH_LOW, NINTH_VARIES } ninth;
    bool resyncs;         /* nine sync clocks again after the transition mode */
    bool misses_start;    /* the START that precedes the first SCL edge goes unseen */
    bool ignores_segment; /* 0x30 is acknowledged, to no effect */
    bool wp_covers_upper; /* a fused WP pin protects 80h-FFh too */
    bool fast_mode;       /* the supply allows 400 kHz */
    uint32_t write_cycle_ns;
};

enum chip_mode { MODE_TRANSMIT_ONLY, MODE_TRANSITION, MODE_BIDIRECTIONAL };
enum chip_phase { PHASE_IDLE, PHASE_CONTROL, PHASE_SEGMENT, PHASE_OFFSET, PHASE_WRITE, PHASE_READ };

/* When each edge last happened; 0 is never. */
struct chip_edges {
    uint64_t scl_rise, scl_fall, sda, start, stop, write_stop, vclk_rise, vclk_fall;
};

struct chip {
    struct chip_model model;
    struct chip_habits habits;
    uint8_t memory[CHIP_MAX_SIZE];
    bool fuse;
    uint32_t write_cycles;
    uint32_t violations;

    bool powered, scl, sda, vclk, wp; /* as driven from outside */
    bool output, earlier_output;      /* its own SDA; the earlier one shows until output_valid */
    uint64_t output_valid;
    struct chip_edges edges;

    enum chip_mode mode;
    uint32_t sync_clocks_left, stream_bit, idle_clocks, ninth_history;

    enum chip_phase phase, next_phase;
    uint32_t bit; /* clocks seen of the current byte, the ninth being the acknowledge */
    uint8_t shift;
    uint32_t pointer, segment;
    bool vclk_held; /* high ever since START */
    uint8_t page_buffer[CHIP_MAX_PAGE];
    uint32_t page_loaded; /* a bit for each byte of the buffer */
    uint32_t last_page, last_loaded;
    uint64_t busy_until;
};

/* The model of that name in the table's own spelling, or NULL. */
const struct chip_model *ddc_chip_model(const char *name);

/* A blank chip, just powered up. */
void ddc_chip_init(struct chip *chip, const struct chip_model *model,
                   const struct chip_habits *habits);
void ddc_chip_set(struct chip *chip, enum ddcprog_pin pin, bool high, uint64_t now);

/* The level of SDA: low if either side pulls it down. */
bool ddc_chip_sda(const struct chip *chip, uint64_t now);

/* Between the files of the model. */
void ddc_chip_drive(struct chip *chip, bool high, uint64_t valid);
void ddc_chip_start(struct chip *chip, uint64_t now);
void ddc_chip_stop(struct chip *chip, uint64_t now);
void ddc_chip_clock_rose(struct chip *chip);
void ddc_chip_clock_fell(struct chip *chip, uint64_t now);
void ddc_chip_time_edge(struct chip *chip, enum ddcprog_pin pin, bool high, uint64_t now);
uint32_t ddc_chip_output_delay(const struct chip *chip, enum ddcprog_pin clock);

#endif
