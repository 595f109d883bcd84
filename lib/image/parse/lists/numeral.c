/* SPDX-License-Identifier: MIT */
#include "image/parse/lists/numeral.h"

#include <string.h>

#define LARGEST_VALUE 0xffffff

/* In lower case. Where one spelling begins like another, the longer comes first. */
static const struct spelling {
    char prefix[4], suffix[2];
    uint8_t radix, least_digits;
} spellings[] = {
    {"0x", "", 16, 1},    {"0b", "", 2, 1},    {"0o", "", 8, 1}, /* C, Python, Rust */
    {"'h", "", 16, 1},    {"'d", "", 10, 1},   {"'b", "", 2, 1}, {"'o", "", 8, 1}, /* Verilog */
    {"x\"", "\"", 16, 1}, {"b\"", "\"", 2, 8},                                     /* VHDL */
    {"16#", "#", 16, 1},  {"2#", "#", 2, 1},                                       /* VHDL, Ada */
    {"$", "", 16, 1},     {"&h", "", 16, 1},   {"", "h", 16, 1}, /* Pascal, BASIC, assemblers */
    {"\\x", "", 16, 2},   {"\\0", "", 8, 1},   {"\\", "", 8, 1}, /* shells */
    {"b", "", 2, 8},                                             /* Arduino */
};

static const char *after(const char *at, const char *lower_case)
{
    for (; *lower_case; at++, lower_case++) {
        if ((is_letter(*at) ? *at | 0x20 : *at) != *lower_case)
            return NULL;
    }
    return at;
}

/* An underscore may stand between digits. */
static const char *after_digits(const char *at, unsigned radix)
{
    const char *start = at;
    while ((unsigned)hex_value(*at) < radix ||
           (*at == '_' && at > start && (unsigned)hex_value(at[1]) < radix))
        at++;
    return at;
}

/* NULL unless the word ends here, or after a type such as Rust's u8. 1.5 is no integer. */
static const char *end_of_word(const char *at)
{
    static const char types[][4] = {"_u8", "u8", "uy", "ul", "u"};
    for (size_t i = 0; ddc_is_word_char(*at) && i < COUNT_OF(types); i++) {
        const char *end = after(at, types[i]);
        at = end ? end : at;
    }
    return ddc_is_word_char(*at) || (*at == '.' && is_digit(at[1])) ? NULL : at;
}

static const char *read_marked(const char *at, struct numeral *numeral)
{
    for (const struct spelling *form = spellings; form < spellings + COUNT_OF(spellings); form++) {
        const char *first = after(at, form->prefix);
        if (!first)
            continue;
        const char *last = after_digits(first, form->radix);
        const char *end = last - first >= form->least_digits ? after(last, form->suffix) : NULL;
        if (end && (end = end_of_word(end))) {
            *numeral = (struct numeral){
                .digits = {first, last}, .style = STYLE_MARKED, .radix = form->radix};
            return end;
        }
    }
    return NULL;
}

const char *ddc_read_numeral(const char *at, struct numeral *numeral)
{
    if (at[0] == '\'' && at[1] && !is_digit(at[1]) && at[1] != '\\' && at[2] == '\'')
        return ddc_read_character(at + 1, numeral) + 1;
    const char *last = after_digits(at, 16);
    if (last == at && (*at | 0x20) != 'x' && *at != '\'' && *at != '$' && *at != '&' && *at != '\\')
        return NULL;
    /* Verilog puts the width first. */
    const char *end = *last == '\'' && is_digit(*at) ? read_marked(last, numeral) : NULL;
    bool may_be_bare = last > at && !ddc_is_word_char(*last) && *last != '#' && *last != '"';
    bool may_be_binary = (at[0] | 0x20) == 'b' || (last - at > 2 && (at[1] | 0x20) == 'b');
    if (!end && (!may_be_bare || may_be_binary))
        end = read_marked(at, numeral);
    if (end || last == at)
        return end;
    *numeral = (struct numeral){.digits = {at, last}};
    return end_of_word(last);
}

static const char *read_escape(const char *at, unsigned *value)
{
    static const char names[] = "abtnvfr"; /* of the codes from 7 on */
    unsigned radix = *at == 'x' || *at == 'u' ? 16 : 8;
    size_t most = *at == 'x' ? 2 : *at == 'u' ? 4 : 3;
    const char *first = at + (radix == 16);
    const char *end = first;
    for (*value = 0; end < first + most && (unsigned)hex_value(*end) < radix; end++)
        *value = *value * radix + (unsigned)hex_value(*end);
    if (end > first)
        return end;
    const char *name = strchr(names, *at);
    *value = name ? 7 + (unsigned)(name - names) : *at == 'e' ? 0x1b : (uint8_t)*at;
    return at + 1;
}

const char *ddc_read_character(const char *at, struct numeral *numeral)
{
    unsigned value = (uint8_t)*at;
    const char *end = at[0] == '\\' && at[1] ? read_escape(at + 1, &value) : at + 1;
    *numeral = (struct numeral){.digits = {at, end}, .style = STYLE_CHARACTER, .character = value};
    return end;
}

int32_t ddc_numeral_value(const struct numeral *numeral, unsigned bare_radix)
{
    if (numeral->style == STYLE_CHARACTER)
        return numeral->character <= 0xff ? (int32_t)numeral->character : NO_VALUE;
    unsigned radix = numeral->style == STYLE_MARKED ? numeral->radix : bare_radix;
    uint32_t value = 0;
    for (const char *at = numeral->digits.start; at < numeral->digits.end; at++) {
        if (*at == '_')
            continue;
        if ((unsigned)hex_value(*at) >= radix || value > LARGEST_VALUE)
            return NO_VALUE;
        value = value * radix + (unsigned)hex_value(*at);
    }
    if (numeral->is_negative)
        return value && value <= 0x80 ? (int32_t)(0x100 - value) : NO_VALUE;
    return (int32_t)value;
}
