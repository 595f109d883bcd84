/* SPDX-License-Identifier: MIT */
/* Small helpers that every folder uses. */
#ifndef DDC_UTIL_H
#define DDC_UTIL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define US(count) ((uint64_t)(count)*1000U)
#define MS(count) ((uint64_t)(count)*1000000U)

static inline size_t min_size(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline size_t max_size(size_t a, size_t b)
{
    return a > b ? a : b;
}

static inline size_t round_up(size_t value, size_t unit)
{
    return (value + unit - 1) / unit * unit;
}

/* The value of a hex digit, or -1. Unlike <ctype.h>, these ignore the caller's locale. */
static inline int hex_value(char c)
{
    if (c >= '0' && c <= '9')
        return c - '0';
    int lower = c | 0x20;
    return lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
}

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline bool is_letter(char c)
{
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
}

bool ddc_starts_with(const char *text, const char *prefix);

/* Reads decimal or 0x digits up to `limit`. Returns what follows them, or NULL. */
const char *ddc_scan_number(const char *text, uint32_t limit, uint32_t *value);

/* The same, for a string that holds nothing else. */
bool ddc_parse_number(const char *text, uint32_t limit, uint32_t *value);

/* Appends to a string, cutting at its capacity. */
void ddc_append(char *text, size_t capacity, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
