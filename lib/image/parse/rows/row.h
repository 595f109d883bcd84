/* SPDX-License-Identifier: MIT */
/*
 * A row is the longest run of equally wide hex tokens in a line. Before it there may be a prefix,
 * such as a log's timestamp, and an offset; after it, the same bytes as an ASCII column.
 */
#ifndef DDC_PARSE_ROW_H
#define DDC_PARSE_ROW_H

#include "image/parse/common/piece.h"

struct row {
    struct span prefix, run, suffix;
    struct span offset; /* the token that may be an offset; empty if none */
    bool offset_leads;  /* it is the run's own first token, and may be data */
    bool offset_has_colon;
    bool has_ascii_column, has_xx;
    unsigned token_digits;
    size_t tokens, digits;
};

bool ddc_scan_row(struct span line, struct row *row);

#define NIBBLE_XX 0x10

/* Writes the run's digits, each 0 to 15 or NIBBLE_XX, up to `capacity`. Returns their number. */
size_t ddc_row_nibbles(const struct row *row, uint8_t *nibbles, size_t capacity);

/* The kernel's "[01] GOOD", at the end of a prefix; or NO_BLOCK. */
int ddc_kernel_block_tag(struct span line, const struct row *row);

bool ddc_row_starts_edid(const struct row *row);

/* Windows keeps overrides a block at a time: HKR,EDID_OVERRIDE,"1",0x01,... or "1"=hex:... */
const char *ddc_after_override_tag(struct span words, uint32_t *block);

#endif
