/* SPDX-License-Identifier: MIT */
/* Finds the lists of numbers that spell an EDID, whatever their form. */
#ifndef DDC_PARSE_SEARCH_H
#define DDC_PARSE_SEARCH_H

#include "image/parse/lists/candidate.h"

struct search {
    struct span text;
    const char *from; /* all before this has been searched */
    struct candidates candidates;
};

void ddc_search_init(struct search *search, const char *text);

/* Visits each EDID that starts before `until`, whole or not. None is read beyond `limit`. */
void ddc_search(struct search *search, const char *until, const char *limit,
                struct visitor visitor);

#endif
