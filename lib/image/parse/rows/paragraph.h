/* SPDX-License-Identifier: MIT */
/*
 * A paragraph is the rows that belong together. They become bytes only once all are there, since
 * one row does not show the radix of its offset or the byte order of its words.
 */
#ifndef DDC_PARSE_PARAGRAPH_H
#define DDC_PARSE_PARAGRAPH_H

#include "image/parse/rows/row.h"

#define MAX_ROWS 4200

struct paragraph {
    struct piece piece;
    size_t count;
    struct paragraph_row {
        uint32_t line;
        struct span offset;
        size_t start, digits, lead_digits;
        bool repeats; /* a line with a lone * follows */
    } rows[MAX_ROWS];
    size_t digits, lead_digits;
    bool words_look_swapped;
    uint8_t nibbles[3 * DDCPROG_MAX_SIZE];
    uint8_t bytes[DDCPROG_MAX_SIZE];
    bool is_xx[DDCPROG_MAX_SIZE];
};

void ddc_paragraph_init(struct paragraph *paragraph);
void ddc_paragraph_add(struct paragraph *paragraph, const struct row *row, uint32_t line);
void ddc_paragraph_flush(struct paragraph *paragraph, struct visitor visitor);

#endif
