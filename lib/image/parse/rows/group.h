/* SPDX-License-Identifier: MIT */
/* Decides which rows of hex belong together, as one paragraph. */
#ifndef DDC_PARSE_GROUP_H
#define DDC_PARSE_GROUP_H

#include "image/parse/rows/paragraph.h"

/* What the text before a dump says of it. */
struct heading {
    struct context context; /* for the next paragraph */
    unsigned since_label;   /* lines since one that named an EDID */
};

struct grouper {
    struct visitor visitor;
    bool is_raw;
    size_t strays;       /* for raw contents: numbers that stand in no row, and in no sentence */
    uint32_t stray_line; /* of the first */
    struct heading heading;
    uint32_t prefix_hash; /* of the last row */
    bool is_by_fields;    /* old edid-decode: a label and a field on each line */
    bool is_in_c_comment; /* the rows are inside a C comment */
    bool is_interrupted;  /* other text has come since the last row */
    struct paragraph paragraph;
};

void ddc_grouper_init(struct grouper *grouper, bool is_raw, struct visitor visitor);

/* Takes a line that is either rows or mere text. */
void ddc_grouper_take(struct grouper *grouper, struct span line, uint32_t number);

/* Ends the open paragraph, and visits it. */
void ddc_grouper_flush(struct grouper *grouper);

#endif
