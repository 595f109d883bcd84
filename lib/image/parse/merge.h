/* SPDX-License-Identifier: MIT */
/* Has the text around each dump searched for lists, and settles it where both read one place. */
#ifndef DDC_PARSE_MERGE_H
#define DDC_PARSE_MERGE_H

#include "image/parse/dumps.h"
#include "image/parse/lists/remnants.h"
#include "image/parse/lists/search.h"

struct arbiter {
    struct dumps *dumps;
    const char *taken_until;       /* rows before this belong to a list that was kept */
    const struct piece *contested; /* the dump that a list may yet replace */
    enum { UNSETTLED, DUMP_KEPT, DUMP_REPLACED } outcome;
    struct remnants remnants;
    struct search search;
};

void ddc_arbiter_init(struct arbiter *arbiter, const char *text, struct dumps *dumps);

/* Keeps the lists that come before `dump`, and then the dump or a better reading of it. */
void ddc_arbiter_offer(struct arbiter *arbiter, const struct piece *dump);

/* Keeps the lists that start before `text`, and looks for none that start in it. */
void ddc_arbiter_pass(struct arbiter *arbiter, struct span text);

/* Keeps the lists that come after the last dump. */
void ddc_arbiter_finish(struct arbiter *arbiter);

#endif
