/* SPDX-License-Identifier: MIT */
/* Tries each guess at a place where an EDID may start; the header and the checksums judge. */
#ifndef DDC_PARSE_CANDIDATE_H
#define DDC_PARSE_CANDIDATE_H

#include "image/parse/lists/list.h"
#include "image/parse/piece.h"

struct trials {
    struct cursor counted; /* the last place whose line is known */
    size_t allowance;      /* characters that guesses may still read; it keeps the time linear */
    uint8_t data[DDCPROG_MAX_SIZE];
};

struct visitor {
    void (*visit)(void *context, const struct piece *found);
    void *context;
};

enum lead_kind { LEAD_HEADER, LEAD_WIDE_HEADER, LEAD_NO_HEADER };

struct lead {
    enum lead_kind kind;
    struct stream from;
    const struct numeral *numeral; /* a later one, which shows the style */
    unsigned columns;
};

void ddc_trials_init(struct trials *trials, struct span text);

/* If an EDID starts there, whole or not, visits it once for each branch, and sets `rest`. */
bool ddc_try_lead(struct trials *trials, const struct lead *lead, struct visitor visitor,
                  struct stream *rest);

/* If the list there starts with the descriptors of a base block, visits it as a remnant. */
void ddc_try_remnant(struct trials *trials, const struct lead *lead, struct visitor visitor);

/* Visits a refusal, so that the rest of the text is not passed over in silence. */
void ddc_trials_give_up(struct trials *trials, const char *at, struct visitor visitor);

#endif
