/* SPDX-License-Identifier: MIT */
/* The ways in which people and languages spell one number. */
#ifndef DDC_PARSE_NUMERAL_H
#define DDC_PARSE_NUMERAL_H

#include "image/parse/common/text.h"

#define NO_VALUE (-1)

enum style {
    STYLE_BARE,     /* ff, 255 or 11111111: only the list as a whole can show the radix */
    STYLE_MARKED,   /* 0xff, 0FFh, 8'd255, x"FF" and their like */
    STYLE_CHARACTER /* one byte of a quoted string */
};

struct numeral {
    struct span digits; /* for a character, its source */
    enum style style;
    unsigned radix;   /* if it is marked */
    bool is_negative; /* Java's bytes are signed */
    unsigned character;
};

/* Reads the number that starts at `at`. Returns what follows it, or NULL if there is none. */
const char *ddc_read_numeral(const char *at, struct numeral *numeral);

/* The same for one character of a string, which may be an escape. */
const char *ddc_read_character(const char *at, struct numeral *numeral);

/* Its value, or NO_VALUE if it has none in that radix. `bare_radix` applies unless it is marked. */
int32_t ddc_numeral_value(const struct numeral *numeral, unsigned bare_radix);

static inline size_t ddc_numeral_width(const struct numeral *numeral)
{
    return (size_t)(numeral->digits.end - numeral->digits.start);
}

static inline bool ddc_is_word_char(char c)
{
    return is_digit(c) || is_letter(c) || c == '_';
}

#endif
