/* SPDX-License-Identifier: MIT */
#include "batch/serials/list_words.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#define WORD_MAX 32

/* Whether the first `size` characters, without case or punctuation, are a word of `list`. */
static bool is_among(const char *text, size_t size, const char *list)
{
    char word[WORD_MAX + 3] = " ";
    size_t length = 1;
    for (size_t i = 0; i < size && length <= WORD_MAX; i++) {
        if (!strchr(" _-./:#()[]", text[i]))
            word[length++] = (char)tolower((unsigned char)text[i]);
    }
    word[length] = ' ';
    return length > 1 && strstr(list, word);
}

int heading_rank(const char *text)
{
    if (is_among(text, strlen(text), " serial "))
        return 2;
    return is_among(text, strlen(text),
                    " serials serialnumber serialnumbers serialno serialtext sn ");
}

bool is_total(const char *text)
{
    size_t length = strspn(text, LOWER UPPER " ");
    bool has_gap =
        !text[length] || strchr(":=,;\t(", text[length]) || (length && text[length - 1] == ' ');
    return has_gap && is_among(text, length,
                               " total totals subtotal grandtotal sum count summe gesamt totaal ");
}

bool is_comment(const char *text)
{
    if (strncmp(text, "//", 2) == 0 || strncmp(text, "-- ", 3) == 0)
        return true;
    text += text[0] == '#' ? strspn(text, "#") - 1 : 0;
    return text[0] == '#' && text[1] && strchr(" \t" LOWER, text[1]);
}

static bool has_no_symbol(const char *text)
{
    while (*text && ispunct((unsigned char)*text) + isspace((unsigned char)*text))
        text++;
    return !*text;
}

const char *non_serial_kind(const char *text)
{
    static const char headings[] =
        " barcode barcodes code codes label labels id ids number numbers no nr name text unit "
        "units item items value string pcs qty serialnr seriennummer serie column1 ";
    if (is_comment(text) || strcmp(text, "#") == 0)
        return "a comment";
    if (heading_rank(text) || is_among(text, strlen(text), headings))
        return "a heading";
    if (is_total(text))
        return "a total";
    /* A spreadsheet shows ### for a value that it could not fit. */
    return text[0] != '#' && has_no_symbol(text) ? "a rule or a placeholder" : NULL;
}

bool reads_as_words(const char *text)
{
    const char *lower = strpbrk(text, LOWER);
    bool is_hex = !text[strspn(text, "abcdef")];
    bool has_word = lower && strspn(lower, LOWER) >= 2 && !is_hex;
    return has_word && (strchr(text, ' ') || !strpbrk(text, DIGITS));
}

bool starts_with_note_word(const char *text)
{
    return is_among(text, strspn(text, LOWER UPPER),
                    " wo po order job lot batch tray box pallet shift line page week rev model ");
}

bool is_date(const char *text)
{
    for (int part = 0; part < 3; part++) {
        size_t length = strspn(text, DIGITS);
        char next = text[length];
        if (!length || length > 4 || (part < 2 ? !next || !strchr("-./", next) : next != '\0'))
            return false;
        text += length + 1;
    }
    return true;
}

/* Where a column of integers went through floating point. */
static bool is_zero_fraction(const char *text)
{
    return (text[0] == '.' || text[0] == ',') &&
           (strcmp(text + 1, "0") == 0 || strcmp(text + 1, "00") == 0);
}

bool has_digit_groups(const char *text)
{
    size_t length = strspn(text, DIGITS);
    char separator = text[length];
    if (!length || length > 3 || text[0] == '0' || !separator || !strchr(",.' ", separator))
        return false;
    const char *at = text + length;
    while (*at == separator && strspn(at + 1, DIGITS) == 3)
        at += 4;
    return at != text + length && (!*at || is_zero_fraction(at));
}

bool is_changed_by_spreadsheet(const char *text, bool has_label_pattern)
{
    if (text[0] == '#')
        return !text[strspn(text, "#")] || strpbrk(text, "!?/");
    const char *at = text + strspn(text, DIGITS);
    if (at == text)
        return false;
    if (is_zero_fraction(at) || (!has_label_pattern && has_digit_groups(text)))
        return true;
    at += *at == '.' || *at == ',' ? 1 + strspn(at + 1, DIGITS) : 0;
    return tolower((unsigned char)at[0]) == 'e' && at[1] == '+';
}
