/* SPDX-License-Identifier: MIT */
/* Joins pieces into dumps, and tells dumps from stray hex. */
#ifndef DDC_PARSE_COLLECT_H
#define DDC_PARSE_COLLECT_H

#include "image/parse/merge.h"

struct collector {
    bool is_raw;
    struct dumps *dumps;
    struct piece
        open; /* the dump that the next piece may continue; its line is 0 if there is none */
    uint8_t open_data[DDCPROG_MAX_SIZE];
    bool open_is_xx[DDCPROG_MAX_SIZE];
    struct merger merger;
};

void ddc_collect_init(struct collector *collector, const char *text, bool is_raw,
                      struct dumps *dumps);
void ddc_collect(struct collector *collector, const struct piece *piece);
void ddc_collect_finish(struct collector *collector);

#endif
