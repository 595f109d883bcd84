/* SPDX-License-Identifier: MIT */
/* Text as a stream of numbers, each with a summary of what stood before it. */
#ifndef DDC_PARSE_STREAM_H
#define DDC_PARSE_STREAM_H

#include "image/parse/lists/numeral.h"

enum directive { DIRECTIVE_NONE, DIRECTIVE_IF, DIRECTIVE_ELIF, DIRECTIVE_ELSE, DIRECTIVE_ENDIF };

struct branch {
    struct span condition; /* the line of its #if */
    unsigned number;       /* from 0 */
};

/* A position in the text. Copy it to come back there. */
struct stream {
    const char *at, *end;
    struct branch branch; /* the innermost that it is in */
    char before;          /* the character before `at` */
    char quote;           /* of the string of bytes that it is in, or 0 */
    char margin;          /* the mark of the commented-out lines that it is in, or 0 */
    bool is_mid_line;     /* more than spaces and quoting has come on this line */
    bool follows_string;  /* so the next string goes on from it */
    bool enters_comments; /* those that seem to hold an EDID */
};

/* What stands between two numbers, apart from spaces, commas, comments and the like. */
struct separator {
    uint32_t hash; /* of its words, operators and brackets; 0 if it has none */
    bool has_word, has_comma, has_line_break;
};

struct item {
    enum directive directive; /* DIRECTIVE_NONE for a number */
    struct span text;
    struct separator separator;
    struct numeral numeral;
    struct numeral address; /* as in "10:" or "[16] ="; its digits are NULL if there is none */
};

struct stream ddc_stream_of(struct span text);

/* False at the end. */
bool ddc_stream_next(struct stream *stream, struct item *item);

static inline void ddc_separator_add(struct separator *separator, char c)
{
    separator->hash = (separator->hash * 31 + (uint8_t)c) | 1U << 31;
}

#endif
