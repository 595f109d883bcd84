/* SPDX-License-Identifier: MIT */
/* The layer above the chip: how its pins are strapped, and seeded faults. */
#ifndef DDC_BOARD_H
#define DDC_BOARD_H

#include "sim/chip.h"

enum board_strap { STRAP_WIRED, STRAP_LOW, STRAP_HIGH, STRAP_OPEN, STRAP_VSYNC };

/* Transfers count from 1, so 0 is never. */
struct board_setup {
    const struct chip_model *model; /* of a new part, whatever it is named as; or NULL */
    struct chip_behaviour behaviour;
    enum board_strap wp, vclk, power;
    uint32_t seed;
    uint32_t vsync_low_us; /* of each 60 Hz frame */
    uint32_t sda_rise_us;  /* from the release of SDA until the programmer reads it as high */
    uint32_t power_up_us;  /* from switching the supply on until the part runs */
    uint32_t noise;        /* bytes read wrong, in a thousand */
    uint32_t noise_from;   /* the transfer at which the noise begins */
    uint32_t pull_at;      /* the part leaves the socket during this transfer */
    uint32_t glitch_at;    /* the part loses track of this transfer */
    uint32_t tear_at;      /* the power dips in the first write cycle from this transfer on */
    uint32_t stuck_offset;
    uint8_t stuck_mask, stuck_value;
};

struct board {
    struct chip chip;
    struct board_setup setup;
    bool present;
    bool in_transfer, bit_is_flipped;
    uint32_t transfers;
    uint32_t clocks_to_fault;
    uint32_t random;
    uint64_t vsync_edges; /* how many the chip has been given */
    uint64_t sda_high_from;
    uint64_t powered_from; /* while the supply is rising; otherwise 0 */
};

void ddc_board_defaults(struct board_setup *setup);
void ddc_board_init(struct board *board, const struct chip_model *model,
                    const struct board_setup *setup);

/* Applies the stuck bit, after the memory was filled from outside. */
void ddc_board_settle(struct board *board);
void ddc_board_set(struct board *board, enum ddcprog_pin pin, bool high, uint64_t now);
bool ddc_board_get(struct board *board, enum ddcprog_pin pin, uint64_t now);

/* Takes one KEY=VALUE. Returns NULL, what the value should be, or "" for no such key. */
const char *ddc_board_key(struct board_setup *setup, const char *key, const char *value);

#endif
