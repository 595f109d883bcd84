/* SPDX-License-Identifier: MIT */
/* Bytes found in a text, with where they stood and what is wrong with them. */
#ifndef DDC_PARSE_PIECE_H
#define DDC_PARSE_PIECE_H

#include "image/edid.h"
#include "image/parse/text.h"

#define NO_BLOCK (-1)
#define ROW_BYTES ((size_t)16)

struct problem {
    uint32_t line; /* 0 if there is none */
    char cause[120];
};

/* Keeps only the first problem. */
void ddc_note_problem(struct problem *problem, uint32_t line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* What stood before a piece. */
struct context {
    enum { GAP_NONE, GAP_TEXT, GAP_BLOCK_HEADING, GAP_EDID_HEADING } gap;
    unsigned text_lines;
    int block;        /* its number, where the text gives one */
    bool is_labelled; /* called an EDID */
    bool is_enclosed; /* braces vouch for its length */
    bool is_excluded; /* called something else */
    bool is_override; /* one of a set of overrides, which may leave blocks out */
};

struct piece {
    struct context context;
    struct span text; /* NULL for records, which may lie anywhere */
    uint32_t line, last_line;
    unsigned token_digits;
    bool is_in_log;
    bool is_in_prose;  /* words share its lines */
    bool is_addressed; /* offsets or records vouch for its length */
    bool is_unclosed;  /* an array that the file ends in */
    bool is_fragment;  /* only descriptors, and what follows them */
    bool has_branches; /* one of several ways through #if lines */
    struct problem problem;
    size_t copies;
    size_t size;
    uint8_t *data;
};

bool ddc_looks_like_edid(const struct piece *piece);

/* An EDID with fewer blocks than it declares. */
bool ddc_lacks_blocks(const struct piece *piece);

/* How many blocks have a good checksum; none if the header is wrong. */
size_t ddc_valid_blocks(const uint8_t *data, size_t size);

#endif
