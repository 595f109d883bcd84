/* SPDX-License-Identifier: MIT */
#include "eeprom/part_names.h"

#include "base/util.h"

#include <string.h>

#define SEPARATORS "-/ "
#define LONGEST_NAME 15

/* A different digit means a different part, as a 24C32 is beside a 24C02, and seldom a typo. */
#define OTHER_DIGIT_COST 3U

/* Unlike toupper(), this ignores the caller's locale. */
static int upper(char c)
{
    return is_letter(c) ? c & ~0x20 : c;
}

/* In any letter case of `text`. */
static bool starts_with_name(const char *text, const char *name)
{
    size_t at = 0;
    while (name[at] && upper(text[at]) == name[at])
        at++;
    return !name[at];
}

static bool ends_word(char c)
{
    return c == '\0' || strchr(SEPARATORS, c);
}

/*
 * An ordering suffix gives the package and the temperature range, as in 24LCS21A-I/SN, M24C02-WMN6
 * or CAT24C21WI. At Microchip a further letter makes another part, except for T, which is tape and
 * reel, and the temperature ranges I and E.
 */
static bool is_ordering_suffix(const char *suffix, const struct ddcprog_part *part)
{
    if (ends_word(suffix[0]))
        return true;
    if (strcmp(part->maker, "Microchip") == 0)
        return strchr("TIE", upper(suffix[0])) && ends_word(suffix[1]);
    return is_letter(suffix[0]);
}

const struct ddcprog_part *ddcprog_part_find(const char *name)
{
    const struct ddcprog_part *found = NULL;
    const struct ddcprog_part *part;
    for (size_t i = 0; (part = ddcprog_part_at(i)); i++) {
        size_t length = strlen(part->name);
        if (starts_with_name(name, part->name) && is_ordering_suffix(name + length, part) &&
            (!found || length > strlen(found->name)))
            found = part;
    }
    return found;
}

static size_t replacement_cost(char typed, char wanted)
{
    if (upper(typed) == wanted)
        return 0;
    return is_digit(typed) && is_digit(wanted) ? OTHER_DIGIT_COST : 1;
}

/* The edit distance, in which two neighbours that changed places count as one mistake. */
static size_t count_typos(const char *typed, size_t length, const char *name)
{
    size_t name_length = min_size(strlen(name), LONGEST_NAME);
    size_t cost[LONGEST_NAME + 1][LONGEST_NAME + 1] = {{0}};
    for (size_t i = 0; i <= length; i++) {
        for (size_t j = 0; j <= name_length; j++) {
            size_t least = i + j;
            if (i && j)
                least = min_size(min_size(cost[i - 1][j], cost[i][j - 1]) + 1,
                                 cost[i - 1][j - 1] + replacement_cost(typed[i - 1], name[j - 1]));
            if (i > 1 && j > 1 && upper(typed[i - 1]) == name[j - 2] &&
                upper(typed[i - 2]) == name[j - 1])
                least = min_size(least, cost[i - 2][j - 2] + 1);
            cost[i][j] = least;
        }
    }
    return cost[length][name_length];
}

/* Of the text before any suffix. One mistake is allowed in a short name, and two in a long one. */
static const struct ddcprog_part *nearest_part(const char *typed)
{
    size_t length = min_size(strcspn(typed, SEPARATORS), LONGEST_NAME);
    const struct ddcprog_part *nearest = NULL;
    const struct ddcprog_part *part;
    size_t fewest = SIZE_MAX;
    for (size_t i = 0; (part = ddcprog_part_at(i)); i++) {
        /* Leaving out the maker's letters, as in 24LC21B for ST24LC21B, is no mistake. */
        const char *number = part->name + strcspn(part->name, "0123456789");
        size_t typos =
            count_typos(typed, length, number) ? count_typos(typed, length, part->name) : 0;
        bool is_near = typos <= (min_size(length, strlen(part->name)) < 8 ? 1U : 2U);
        /* Among equals, a name of the same length wins: 24LCS21S is nearest to 24LCS21A. */
        size_t rank = 2 * typos + (strlen(part->name) != length);
        if (is_near && rank < fewest) {
            nearest = part;
            fewest = rank;
        }
    }
    return nearest;
}

enum ddcprog_status ddc_explain_unknown_part(const char *name, struct ddc_detail *error)
{
    const struct ddcprog_part *nearest = nearest_part(name);
    char known[400] = "";
    if (nearest)
        ddc_append(known, sizeof known, "did you mean %s? ", nearest->name);
    for (size_t i = 0; ddcprog_part_at(i); i++)
        ddc_append(known, sizeof known, "%s%s", i ? ", " : "the parts are ",
                   ddcprog_part_at(i)->name);
    return FAIL(error, BAD_INPUT, USAGE,
                "there is no part '%s'\n%s; others with one address byte work without a name", name,
                known);
}
