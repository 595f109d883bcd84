/* SPDX-License-Identifier: MIT */
/* Bytes found in a file, with where they stood and, if they cannot be loaded, why not. */
#ifndef DDC_PARSE_PIECE_H
#define DDC_PARSE_PIECE_H

#include "image/edid.h"
#include "image/parse/common/text.h"

#define NO_BLOCK (-1)
#define ROW_BYTES ((size_t)16)

/* What the text before a piece says of it. */
struct context {
    enum { GAP_NONE, GAP_TEXT, GAP_BLOCK_HEADING, GAP_EDID_HEADING } gap; /* since the last piece */
    unsigned text_lines;
    int block;        /* its number, where the text gives one */
    bool is_labelled; /* called an EDID */
    bool is_enclosed; /* braces show where it ends */
    bool is_excluded; /* commented out, or a read that Windows rejected */
    bool is_override; /* one of Windows' EDID_OVERRIDE values, which may leave blocks out */
};

struct piece {
    struct context context;
    struct span text; /* NULL unless it is one stretch of text, as records need not be */
    uint32_t line, last_line;
    unsigned token_digits;
    bool is_in_log;
    bool is_in_prose;  /* words share its lines */
    bool is_addressed; /* offsets or records confirm its length */
    bool is_unclosed;  /* an array that the file ends in */
    bool is_fragment;  /* only descriptors, and what follows them */
    bool has_branches; /* one of several paths through #if lines */
    bool is_embedded;  /* it lies in a firmware image, at `offset` */
    uint64_t offset;
    size_t size;
    uint8_t *data;
    bool *is_xx;           /* for each byte, whether it is given as XX; NULL if none is */
    uint32_t xx_line;      /* of the first */
    uint32_t refused_line; /* 0 if it can be loaded */
    char reason[120];
};

/* Where a reader hands each piece that it finds. The piece is only borrowed. */
struct visitor {
    void (*visit)(void *context, const struct piece *found);
    void *context;
};

/* Marks the piece as one that cannot be loaded. Only the first reason is kept. */
void ddc_refuse(struct piece *piece, uint32_t line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

bool ddc_looks_like_edid(const struct piece *piece);

/* Whether it is an EDID with fewer blocks than it declares. */
bool ddc_lacks_blocks(const struct piece *piece);

/* How many blocks have a good checksum; none if the header is wrong. */
size_t ddc_valid_blocks(const uint8_t *data, size_t size);

/* Whether a descriptor with its text starts anywhere in the first block. */
bool ddc_has_text_descriptor(const uint8_t *data, size_t size);

/* Whether there is more of an EDID than the runs of 00h and FFh that any font or picture has. */
bool ddc_has_edid_fields(const uint8_t *data, size_t size);

#endif
