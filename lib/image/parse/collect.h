/* SPDX-License-Identifier: MIT */
/* Joins pieces into dumps, and tells dumps from stray hex. */
#ifndef DDC_PARSE_COLLECT_H
#define DDC_PARSE_COLLECT_H

#include "image/parse/merge.h"

struct collector {
    bool is_raw;
    size_t strays;       /* for raw contents: numbers that stand in no row, and in no sentence */
    uint32_t stray_line; /* of the first */
    struct piece open;
    uint8_t open_data[DDCPROG_MAX_SIZE];
    struct merger merger;
    struct dumps dumps;
};

void ddc_collect_init(struct collector *collector, const char *text, bool is_raw);
void ddc_collect(struct collector *collector, struct piece *piece);

/* Counts the numbers in text that no row took, unless it has words. */
void ddc_collect_strays(struct collector *collector, struct span text, uint32_t line);

/* After this the text is no longer needed. */
void ddc_collect_finish(struct collector *collector);

#endif
