/* SPDX-License-Identifier: MIT */
#include "image/parse/rows/unwrap.h"

#include <string.h>

#define SHORTEST_LINE 300
#define SHORTEST_ROW 40 /* characters, for 16 bytes */
#define LONGEST_ROW 100
#define BARE_OFFSET_DIGITS 6 /* with fewer, only a colon tells an offset from data */

/* An offset of 16 bytes to a row ends in 0. The last one, the length, may end the line. */
static bool is_offset(const struct unwrapping *unwrapping, const char *at)
{
    size_t width = unwrapping->width;
    if ((size_t)(unwrapping->rest.end - at) < width || at[width - 1] != '0')
        return false;
    for (size_t i = 0; i < width; i++) {
        if (hex_value(at[i]) < 0)
            return false;
    }
    return at[width] == unwrapping->follower ||
           (at + width == unwrapping->rest.end && unwrapping->follower == ' ');
}

static const char *find_offset(const struct unwrapping *unwrapping, const char *from, size_t reach)
{
    for (const char *at = from; at < unwrapping->rest.end && (size_t)(at - from) < reach; at++) {
        if (*at == ' ' && is_offset(unwrapping, at + 1))
            return at + 1;
    }
    return NULL;
}

bool ddc_unwrap_start(struct span line, struct unwrapping *unwrapping)
{
    for (const char *at = line.start; line.end - at >= SHORTEST_LINE; at++) {
        size_t width = at == line.start || !is_digit(at[-1]) ? strspn(at, "0") : 0;
        bool is_marked =
            at[width] == ':' ? width >= 2 : at[width] == ' ' && width >= BARE_OFFSET_DIGITS;
        if (!is_marked || width > 8)
            continue;
        *unwrapping = (struct unwrapping){line, at, width, at[width]};
        const char *next = find_offset(unwrapping, at + width, LONGEST_ROW);
        if (next && next - at >= SHORTEST_ROW && strspn(next, "0") == width - 2)
            return true;
    }
    return false;
}

bool ddc_unwrap_next(struct unwrapping *unwrapping, struct span *part)
{
    struct span *rest = &unwrapping->rest;
    if (rest->start == rest->end)
        return false;
    if (rest->start < unwrapping->first) {
        *part = (struct span){rest->start, unwrapping->first};
        rest->start = unwrapping->first;
        return true;
    }
    /* Within a row, what looks like an offset is the ASCII column. */
    bool is_row = is_offset(unwrapping, rest->start) && rest->end - rest->start > SHORTEST_ROW;
    const char *next = find_offset(unwrapping, rest->start + (is_row ? SHORTEST_ROW : 0), SIZE_MAX);
    if (next && next - rest->start > 3 && ddc_starts_with(next - 3, " * "))
        next -= 2;
    *part = (struct span){rest->start, next ? next - 1 : rest->end};
    rest->start = next ? next : rest->end;
    return true;
}
