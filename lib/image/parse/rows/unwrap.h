/* SPDX-License-Identifier: MIT */
/* Finds the rows of a dump that lost its line breaks on the way into a web page. */
#ifndef DDC_PARSE_UNWRAP_H
#define DDC_PARSE_UNWRAP_H

#include "image/parse/common/text.h"

struct unwrapping {
    struct span rest;
    const char *first; /* offset 0, which may follow other text without a space */
    size_t width;      /* of the offsets */
    char follower;     /* the character after each */
};

/* False unless the line holds offset 0 and, a row further on, the next offset. */
bool ddc_unwrap_start(struct span line, struct unwrapping *unwrapping);

/* Gives each part of the line in turn, as if it were a line. */
bool ddc_unwrap_next(struct unwrapping *unwrapping, struct span *part);

#endif
