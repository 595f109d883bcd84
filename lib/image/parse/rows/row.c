/* SPDX-License-Identifier: MIT */
#include "image/parse/rows/row.h"

#include <string.h>

#define LONGEST_ASCII_COLUMN 32
#define OCTAL_WORD_DIGITS 6

struct token {
    struct span word;   /* as written */
    struct span digits; /* without 0x or h */
    unsigned width;     /* 0 if it is not hex */
    bool is_xx; /* a read that failed in i2cdump, or a unit's own byte in a service manual */
};

static bool is_word_char(const char *at)
{
    return is_digit(*at) || is_letter(*at) || *at == '_';
}

/* A timestamp such as 12.000340 is one word, and not hex. */
static bool next_token(const char *at, const char *end, struct token *token)
{
    while (at < end && !is_word_char(at))
        at++;
    if (at == end)
        return false;
    const char *start = at;
    bool has_0x = end - at > 2 && at[0] == '0' && (at[1] | 0x20) == 'x' && hex_value(at[2]) >= 0;
    const char *first = at += has_0x ? 2 : 0;
    while (at < end && hex_value(*at) >= 0)
        at++;
    const char *last = at;
    at += at < end && *at == 'h' && last - first >= 2;
    const char *hex_end = at;
    while (at < end && (is_word_char(at) ||
                        (*at == '.' && at + 1 < end && is_digit(at[-1]) && is_digit(at[1]))))
        at++;
    *token = (struct token){.word = {start, at}, .digits = {first, last}};
    if (at == hex_end)
        token->width = has_0x && last - first == 1 ? 2 : (unsigned)(last - first);
    if (at - start == 2 && (start[0] | 0x20) == 'x' && (start[1] | 0x20) == 'x')
        *token = (struct token){{start, at}, {start, at}, 2, true};
    return true;
}

enum separator { SEPARATOR_NONE, SEPARATOR_SPACE, SEPARATOR_COLON };

static enum separator separator_of(const char *start, const char *end, size_t digits)
{
    if (end - start == 1 && *start == ':')
        return SEPARATOR_COLON;
    for (const char *at = start; at < end; at++) {
        /* DOS debug and WinDbg put a dash in the middle of a row. */
        if (*at != ' ' && *at != ',' && !(*at == '-' && digits == 16))
            return SEPARATOR_NONE;
    }
    return SEPARATOR_SPACE;
}

static size_t put_token(const struct token *token, uint8_t *nibbles, size_t used, size_t capacity)
{
    if (token->digits.end - token->digits.start < (ptrdiff_t)token->width && used++ < capacity)
        nibbles[used - 1] = 0;
    for (const char *at = token->digits.start; at < token->digits.end; at++, used++) {
        if (used < capacity)
            nibbles[used] = token->is_xx ? NIBBLE_XX : (uint8_t)hex_value(*at);
    }
    return used;
}

/* Whether the rest of the line is these bytes again as text, which can itself look like hex. */
static bool is_ascii_column(const uint8_t *nibbles, size_t digits, const char *at, const char *end)
{
    bool has_matched = false;
    for (size_t i = 0; i + 1 < digits; i += 2) {
        int value = nibbles[i] == NIBBLE_XX ? 0 : nibbles[i] << 4 | nibbles[i + 1];
        while (at < end && *at == ' ')
            at++;
        if (value == ' ')
            continue;
        if (at == end)
            return false;
        bool is_shown = value > ' ' && value < 0x7f && (*at | 0x20) == (value | 0x20);
        if (!is_shown && *at != '.' && *at != '?')
            return false;
        has_matched = true;
        at++;
    }
    while (at < end && *at == ' ')
        at++;
    return has_matched && at == end;
}

/* xxd ends an odd length with a short group. */
static bool continues_run(const struct token *next, const struct row *run, const struct token *last)
{
    if (next->width == run->token_digits)
        return last->width == run->token_digits;
    bool is_group =
        run->token_digits == 4 && next->width == 2 && next->word.start - last->word.end == 1;
    return is_group && last->width == 4 && run->run.start[-1] == ' ' && run->run.start[-2] == ':';
}

/* Extends the run that starts with `token`, leaving there the first token after it, if any. */
static bool scan_run(struct span line, struct token *token, struct row *run)
{
    uint8_t nibbles[2 * LONGEST_ASCII_COLUMN + 8];
    *run = (struct row){.run = token->word, .token_digits = token->width};
    enum separator separator = SEPARATOR_NONE;
    for (;;) {
        struct token last = *token;
        run->digits = put_token(&last, nibbles, run->digits, sizeof nibbles);
        run->has_xx |= last.is_xx;
        run->tokens++;
        run->run.end = last.word.end;
        /* An offset as wide as the data is in the run, but not in the ASCII column. */
        size_t lead = run->tokens % 2 ? run->token_digits : 0;
        run->has_ascii_column =
            run->digits <= sizeof nibbles && run->digits >= 8 &&
            (is_ascii_column(nibbles, run->digits, last.word.end, line.end) ||
             (run->tokens > 8 && lead &&
              is_ascii_column(nibbles + lead, run->digits - lead, last.word.end, line.end)));
        if (run->has_ascii_column || !next_token(last.word.end, line.end, token))
            return false;
        enum separator next = separator_of(last.word.end, token->word.start, run->digits);
        bool has_room = run->run.start - line.start >= 2 || token->width == run->token_digits;
        if (!next || (separator && next != separator) || !has_room ||
            !continues_run(token, run, &last))
            return true;
        separator = next;
    }
}

/* An offset stands alone before the run: not part of a time of day, nor closed off by a bracket. */
static bool stands_as_offset(struct span line, const struct token *before, const struct row *row)
{
    return before->width && !before->is_xx && before->width <= 16 &&
           (before->word.start == line.start || !strchr(":.-/", before->word.start[-1])) &&
           strspn(before->word.end, " :|") >= (size_t)(row->run.start - before->word.end);
}

/*
 * One byte more than a usual row has may be its offset, unless a colon or a bar marks the real one.
 * Service manuals have rows of ten, with offsets in decimal.
 */
static void find_offset(struct span line, const struct token *before, struct row *row)
{
    bool is_before = stands_as_offset(line, before, row);
    size_t between = is_before ? (size_t)(row->run.start - before->word.end) : 0;
    bool is_marked = is_before && strspn(before->word.end, " ") < between;
    size_t data_bytes = (row->digits - row->token_digits) / 2;
    if (!is_marked && row->tokens >= 5 && row->tokens % 2 &&
        (data_bytes == 8 || data_bytes == 10 || data_bytes == 16 || data_bytes == 32)) {
        struct token first;
        next_token(row->run.start, row->run.end, &first);
        row->offset = first.digits;
        row->offset_leads = true;
    } else if (is_before) {
        row->offset = before->digits;
        row->offset_has_colon = memchr(before->word.end, ':', between) != NULL;
        row->prefix.end = before->word.start;
    }
}

bool ddc_scan_row(struct span line, struct row *row)
{
    struct token token;
    struct token previous = {0};
    struct token before_best = {0};
    *row = (struct row){0};
    for (bool more = next_token(line.start, line.end, &token); more;) {
        if (!token.width) {
            previous = token;
            more = next_token(token.word.end, line.end, &token);
            continue;
        }
        struct token first = token;
        struct row run;
        more = scan_run(line, &token, &run);
        /* A short last row can have fewer digits than its offset. */
        bool follows_offset =
            row->tokens == 1 && row->token_digits <= 8 && row->run.end == previous.word.end;
        if (run.digits > row->digits || follows_offset) {
            *row = run;
            before_best = previous;
        }
        previous = run.tokens == 1 ? first : (struct token){0};
    }
    if (!row->tokens)
        return false;
    row->prefix = (struct span){line.start, row->run.start};
    row->suffix = (struct span){row->has_ascii_column ? line.end : row->run.end, line.end};
    find_offset(line, &before_best, row);
    return true;
}

/* Bare od prints each 16-bit word as six octal digits. */
static size_t put_octal_word(const struct token *token, uint8_t *nibbles, size_t used,
                             size_t capacity)
{
    unsigned value = 0;
    for (const char *at = token->digits.start; at < token->digits.end; at++)
        value = value * 8 + (unsigned)hex_value(*at);
    for (int shift = 12; shift >= 0; shift -= 4, used++) {
        if (used < capacity)
            nibbles[used] = value >> shift & 15;
    }
    return used;
}

size_t ddc_row_nibbles(const struct row *row, uint8_t *nibbles, size_t capacity)
{
    bool is_octal =
        row->token_digits == OCTAL_WORD_DIGITS && row->offset.end - row->offset.start == 7;
    size_t used = 0;
    struct token token;
    for (const char *at = row->run.start; next_token(at, row->run.end, &token); at = token.word.end)
        used = is_octal ? put_octal_word(&token, nibbles, used, capacity)
                        : put_token(&token, nibbles, used, capacity);
    return used;
}

int ddc_kernel_block_tag(struct span line, const struct row *row)
{
    struct span before = {row->run.start - line.start > 12 ? row->run.start - 12 : line.start,
                          row->run.start};
    const char *verdict = ddc_find_word(before, "] good");
    verdict = verdict ? verdict : ddc_find_word(before, "] bad");
    verdict = verdict ? verdict : ddc_find_word(before, "] zero");
    if (!verdict || verdict - line.start < 3 || verdict[-3] != '[' || hex_value(verdict[-2]) < 0 ||
        hex_value(verdict[-1]) < 0)
        return NO_BLOCK;
    return hex_value(verdict[-2]) * 16 + hex_value(verdict[-1]);
}

bool ddc_row_starts_edid(const struct row *row)
{
    uint8_t nibbles[32];
    size_t lead = row->offset_leads ? row->token_digits : 0;
    struct row head = *row;
    head.run.end = row->run.end - row->run.start > 96 ? row->run.start + 96 : row->run.end;
    if (ddc_row_nibbles(&head, nibbles, sizeof nibbles) < lead + 16)
        return false;
    return ddc_all_equal(nibbles + lead, 2, 0) && ddc_all_equal(nibbles + lead + 2, 12, 15) &&
           ddc_all_equal(nibbles + lead + 14, 2, 0);
}

const char *ddc_after_override_tag(struct span words, uint32_t *block)
{
    const char *name = ddc_find_word(words, "edid_override");
    const char *at = name ? name + strlen("edid_override") : words.start;
    if (name ? at[strspn(at, "\" ")] != ',' : *at != '"')
        return NULL;
    uint32_t flag;
    at = ddc_scan_number(at + strspn(at, "\", "), 0xff, block);
    if (at && name)
        return ddc_scan_number(at + strspn(at, "\", "), UINT32_MAX, &flag);
    return at && ddc_starts_with(at, "\"=hex:") ? at + strlen("\"=hex:") : NULL;
}
