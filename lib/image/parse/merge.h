/* SPDX-License-Identifier: MIT */
/* Searches the text around each dump for lists, and chooses where both cover the same text. */
#ifndef DDC_PARSE_MERGE_H
#define DDC_PARSE_MERGE_H

#include "image/parse/dumps.h"
#include "image/parse/lists/search.h"

struct merger {
    struct dumps *dumps;
    const char *taken_until;        /* rows before this belong to a list that was kept */
    const struct piece *rival_dump; /* the dump that a list may yet replace */
    enum { UNDECIDED, DUMP_KEPT, DUMP_REPLACED } outcome;
    struct search search;
};

void ddc_merge_init(struct merger *merger, const char *text, struct dumps *dumps);

/* Keeps the lists that come before `dump`, and then the dump or a better reading of it. */
void ddc_merge_dump(struct merger *merger, const struct piece *dump);

/* Keeps the lists that start before `text`, and looks for none that start in it. */
void ddc_merge_skip(struct merger *merger, struct span text);

/* Keeps the lists that come after the last dump. */
void ddc_merge_finish(struct merger *merger);

#endif
