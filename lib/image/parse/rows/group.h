/* SPDX-License-Identifier: MIT */
/* Decides which rows of hex belong to one paragraph. */
#ifndef DDC_PARSE_GROUP_H
#define DDC_PARSE_GROUP_H

#include "image/parse/rows/paragraph.h"

struct heading {
    struct setting setting; /* for the next paragraph */
    unsigned since_label;   /* lines since one that named an EDID */
};

struct grouper {
    struct collector *collector;
    struct heading heading;
    struct span skipped;  /* lines of mere text, read as headings only if a dump follows them */
    uint32_t signature;   /* of the last row */
    bool is_by_fields;    /* old edid-decode: a label and a field on each line */
    bool has_star_margin; /* the rows are inside a C comment */
    bool is_interrupted;  /* other text has come since the last row */
    struct paragraph paragraph;
};

void ddc_grouper_init(struct grouper *grouper, struct collector *collector);

/* Takes a line that is either rows or mere text. */
void ddc_grouper_take(struct grouper *grouper, struct span line, struct glance glance,
                      uint32_t number);

/* Brings the heading up to date with the lines that were skipped. */
void ddc_grouper_catch_up(struct grouper *grouper);

/* Ends the open paragraph, and collects it. */
void ddc_grouper_flush(struct grouper *grouper);

#endif
