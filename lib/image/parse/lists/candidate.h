/* SPDX-License-Identifier: MIT */
/* Tries each notation at a place where an EDID may start, and keeps the one that gives an EDID. */
#ifndef DDC_PARSE_CANDIDATE_H
#define DDC_PARSE_CANDIDATE_H

#include "image/parse/lists/list.h"
#include "image/parse/piece.h"

struct candidates {
    struct cursor counted; /* the last place whose line is known */
    size_t budget;         /* characters that notations may still read; it keeps the time linear */
    uint8_t data[DDCPROG_MAX_SIZE];
};

struct visitor {
    void (*visit)(void *context, const struct piece *found);
    void *context;
};

enum start_kind { START_HEADER, START_WIDE_HEADER, START_NO_HEADER };

struct candidate {
    enum start_kind kind;
    struct stream from;
    const struct numeral *numeral; /* a later one, which shows the style */
    unsigned columns;
};

void ddc_candidates_init(struct candidates *candidates, struct span text);

/* If an EDID starts there, whole or not, visits it once for each branch, and sets `rest`. */
bool ddc_try_candidate(struct candidates *candidates, const struct candidate *candidate,
                       struct visitor visitor, struct stream *rest);

/* If the list there starts with the descriptors of a base block, visits it as a remnant. */
void ddc_try_fragment(struct candidates *candidates, const struct candidate *candidate,
                      struct visitor visitor);

/* Visits a refusal, so that the rest of the text is not passed over in silence. */
void ddc_candidates_give_up(struct candidates *candidates, const char *at, struct visitor visitor);

#endif
