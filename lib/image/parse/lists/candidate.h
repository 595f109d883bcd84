/* SPDX-License-Identifier: MIT */
/* Tries each notation at a place where an EDID may start, and keeps the one that gives an EDID. */
#ifndef DDC_PARSE_CANDIDATE_H
#define DDC_PARSE_CANDIDATE_H

#include "image/parse/common/piece.h"
#include "image/parse/lists/list.h"

struct candidates {
    const char *text;
    struct cursor counted; /* the last place whose line is known */
    uint64_t spent;        /* characters that have been read */
    uint8_t data[DDCPROG_MAX_SIZE];
};

enum start_kind { START_HEADER, START_WIDE_HEADER, START_NO_HEADER };

struct candidate {
    enum start_kind kind;
    struct stream from;
    const struct numeral *numeral; /* a later one, which shows the style */
    unsigned columns;
};

void ddc_candidates_init(struct candidates *candidates, const char *text);

/* If an EDID starts there, whole or not, visits it once for each branch, and sets `rest`. */
bool ddc_try_candidate(struct candidates *candidates, const struct candidate *candidate,
                       struct visitor visitor, struct stream *rest);

/* If the list there starts with the descriptors of a base block, visits it as a fragment. */
void ddc_try_fragment(struct candidates *candidates, const struct candidate *candidate,
                      struct visitor visitor);

#endif
