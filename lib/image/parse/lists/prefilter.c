/* SPDX-License-Identifier: MIT */
#include "image/parse/lists/prefilter.h"

#include <string.h>

/* Four FFh of a header are enough, and so are the tags of two descriptors. */
enum { ONES = 1, TAG = 2, ENOUGH = 4 };

static unsigned weigh_hex(const char *at, char before)
{
    bool is_ones = (at[1] | 0x20) == 'f';
    /* A header in one word, or in two. A kernel's addresses have longer runs, and shorter. */
    if (is_ones && (before | 0x20) != 'f') {
        size_t length = strspn(at, "fF");
        if (length == 12 || (length == 6 && before == '0' && hex_value(at[6]) < 0))
            return ENOUGH;
    }
    bool starts = !is_letter(before) || (before | 0x20) == 'x' || (before | 0x20) == 'h';
    bool ends = hex_value(at[2]) < 0 && (!is_letter(at[2]) || strchr("hu", at[2] | 0x20));
    if (!starts || !ends || (is_digit(before) && before != '0'))
        return 0;
    return is_ones ? ONES : TAG;
}

static unsigned weigh(const char *at, char before)
{
    if (is_letter(*at))
        return weigh_hex(at, before);
    if (*at == '-')
        return !is_letter(before) && !is_digit(before) &&
                       (at[2] == ',' || (at[2] == ' ' && at[3] == '-'))
                   ? ONES
                   : 0;
    if (*at == '1')
        return before != '1' && (ddc_starts_with(at, "111111") || ddc_starts_with(at, "1111_11"))
                   ? TAG
                   : 0;
    char ones = *at == '2' ? '5' : '7';
    if ((is_digit(before) && before != '0') || before == '.' || at[2] > ones || at[2] < ones - 3 ||
        is_digit(at[3]) || at[3] == '.')
        return 0;
    return at[2] == ones ? ONES : TAG;
}

bool ddc_has_high_bytes(struct span text)
{
    /* A bit for each way to begin: fc to ff, 252 to 255, 374 to 377, and 111111 or -1. */
    static const uint8_t firsts[256] = {
        ['f'] = 1, ['F'] = 1, ['2'] = 2, ['3'] = 4, ['1'] = 8, ['-'] = 8};
    static const uint8_t seconds[256] = {['c'] = 1, 1, 1,         1,         ['C'] = 1, 1,
                                         1,         1, ['5'] = 2, ['7'] = 4, ['1'] = 8};
    unsigned weight = 0;
    for (const char *at = text.start; at < text.end && weight < ENOUGH; at++) {
        if (firsts[(uint8_t)at[0]] & seconds[(uint8_t)at[1]])
            weight += weigh(at, (char)(at > text.start ? at[-1] : ' '));
    }
    return weight >= ENOUGH;
}
