/* SPDX-License-Identifier: MIT */
/* A simulated chip: its model, the behaviour that datasheets leave open, and its state. */
#ifndef DDC_CHIP_STATE_H
#define DDC_CHIP_STATE_H

#include <ddcprog.h>

#define CHIP_MAX_SIZE 4096
#define CHIP_MAX_PAGE 32
#define CHIP_STREAM_BITS (128 * 9)
#define CHIP_SYNC_CLOCKS 9

enum chip_wp { CHIP_NO_WP, CHIP_WP_LOW_AFTER_FUSE, CHIP_WP_HIGH };

struct chip_model {
    char name[16];
    uint32_t size;
    uint32_t page;
    enum chip_wp wp;
    uint32_t address_bytes; /* 2 on a 24C32 and larger; anything else is one */
    bool dual_mode;
    bool has_transition_mode;
    bool ignores_address_bits;
    bool has_st_timing;
    bool selects_block; /* the low bits of its address choose 256 bytes, as on a 24C16 */
    bool is_volatile;   /* a scaler's RAM: no write cycle, and blank after a power cut */
};

/* What the datasheets leave open. Zero is the likeliest behaviour. */
struct chip_behaviour {
    enum chip_refusal { REFUSES_READY, REFUSES_BUSY, REFUSES_NACK } refusal;
    enum chip_upper { UPPER_MIRROR, UPPER_BLANK, UPPER_NACK } upper; /* 80h-FFh of 128 bytes */
    enum chip_ninth { NINTH_HIGH, NINTH_LOW, NINTH_VARIES } ninth;
    /* What a part with two address bytes makes of only one. */
    enum chip_lone { LONE_LATCHED, LONE_IGNORED, LONE_CLEARS_LOW } lone_address;
    bool resyncs;         /* nine sync clocks again after the transition mode */
    bool misses_start;    /* the START that precedes the first SCL edge goes unseen */
    bool ignores_segment; /* 0x30 is acknowledged, to no effect */
    bool latches_segment; /* a STOP does not put the segment pointer back to 0 */
    bool wp_spares_lower; /* a high WP pin protects only the upper half, as on a 24C02C */
    bool wp_covers_upper; /* a fused WP pin protects 80h-FFh too */
    bool fast_mode;       /* the supply allows 400 kHz */
    uint32_t first_byte;  /* of the DDC1 stream after power-up */
    uint32_t write_cycle_ns;
};

enum chip_mode { MODE_TRANSMIT_ONLY, MODE_TRANSITION, MODE_BIDIRECTIONAL };
enum chip_phase {
    PHASE_IDLE,
    PHASE_CONTROL,
    PHASE_SEGMENT,
    PHASE_HIGH_OFFSET,
    PHASE_OFFSET,
    PHASE_WRITE,
    PHASE_READ
};

/* When each edge last happened; 0 is never. */
struct chip_edges {
    uint64_t scl_rise, scl_fall, sda, start, stop, write_stop, vclk_rise, vclk_fall;
};

struct chip {
    struct chip_model model;
    struct chip_behaviour behaviour;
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
    uint32_t high_offset; /* what stands above the offset byte that comes next */
    bool vclk_held;       /* high ever since START */
    uint8_t page_buffer[CHIP_MAX_PAGE];
    uint32_t page_loaded; /* a bit for each byte of the buffer */
    uint32_t last_page, last_loaded;
    uint64_t busy_until;
};

#endif
