/* SPDX-License-Identifier: MIT */
#include "base/text.h"

#include "base/problem.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The length of the UTF-8 character at `text`, or 0 if there is none. */
static size_t decode(const unsigned char *text, uint32_t *code)
{
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    *code = text[0];
    if (text[0] < 0x80)
        return 1;
    if (text[0] < 0xc0 || text[0] >= 0xf8)
        return 0;
    size_t length = 2U + (text[0] >= 0xe0) + (text[0] >= 0xf0);
    *code &= 0x7fU >> length;
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xc0) != 0x80)
            return 0;
        *code = *code << 6 | (text[i] & 0x3fU);
    }
    bool is_surrogate = *code >= 0xd800 && *code <= 0xdfff;
    return *code < smallest[length] || *code > 0x10ffff || is_surrogate ? 0 : length;
}

/* C0, C1, and the separators and direction marks that rearrange a line. */
static bool is_control(uint32_t code)
{
    return code < 0x20 || (code >= 0x7f && code < 0xa0) || (code >= 0x2028 && code <= 0x202e) ||
           (code >= 0x2066 && code <= 0x2069);
}

static char *escape(const char *text, bool keeps_controls)
{
    char *escaped = allocated(calloc(strlen(text) + 1, sizeof "\\xNN" - 1));
    char *end = escaped;
    for (const unsigned char *at = (const unsigned char *)text; *at;) {
        uint32_t code;
        size_t length = decode(at, &code);
        if (length && (keeps_controls || !is_control(code))) {
            end = mempcpy(end, at, length);
            at += length;
        } else {
            end += sprintf(end, "\\x%02x", *at++);
        }
    }
    return escaped;
}

void put_padded(FILE *stream, const char *text, size_t width)
{
    char *escaped = escape(text, false);
    fprintf(stream, "%-*s", (int)width, escaped);
    free(escaped);
}

void put_text(FILE *stream, const char *text)
{
    put_padded(stream, text, 0);
}

size_t put_fitted(FILE *stream, const char *text, size_t width)
{
    char *escaped = escape(text, false);
    size_t count = 0;
    for (const char *at = escaped; *at; at++) {
        bool starts_character = ((unsigned char)*at & 0xc0) != 0x80;
        if (starts_character && count == width)
            break;
        count += starts_character;
        fputc(*at, stream);
    }
    free(escaped);
    return count;
}

bool takes_colour(FILE *stream)
{
    const char *no_colour = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    return !(no_colour && no_colour[0]) && !(terminal && strcmp(terminal, "dumb") == 0) &&
           isatty(fileno(stream));
}

void put_coloured(FILE *stream, enum colour colour, const char *word)
{
    if (takes_colour(stream))
        fprintf(stream, "\033[1;%dm%s\033[0m", colour, word);
    else
        fputs(word, stream);
}

void put_csv(FILE *stream, const char *text)
{
    char *escaped = escape(text, false);
    char first = escaped[strspn(escaped, " ")];
    bool is_formula = first && strchr("=+-@", first);
    const char *quote = is_formula || strpbrk(escaped, ",;\"") ? "\"" : "";
    fprintf(stream, "%s%s", quote, is_formula ? "'" : "");
    for (const char *at = escaped; *at; at++) {
        if (*at == '"')
            fputc('"', stream);
        fputc(*at, stream);
    }
    fputs(quote, stream);
    free(escaped);
}

json_t *json_text(const char *text)
{
    if (!text || !text[0])
        return json_null();
    char *escaped = escape(text, true);
    json_t *string = json_string(escaped);
    free(escaped);
    return string;
}

json_t *json_hex(const uint8_t *data, size_t size)
{
    char *digits = allocated(calloc(size + 1, 2));
    for (size_t i = 0; i < size; i++) {
        digits[2 * i] = "0123456789abcdef"[data[i] >> 4];
        digits[2 * i + 1] = "0123456789abcdef"[data[i] & 15];
    }
    json_t *string = json_text(digits);
    free(digits);
    return string;
}

char *shell_word(const char *text)
{
    const char *at = text;
    while (*at && (isalnum((unsigned char)*at) || strchr("_-+=/.,:@", *at)))
        at++;
    if (at != text && !*at)
        return allocated(strdup(text));
    char *word = allocated(calloc(strlen(text) + 1, sizeof "'\\''" - 1));
    char *end = stpcpy(word, "'");
    for (at = text; *at; at++)
        end = *at == '\'' ? stpcpy(end, "'\\''") : mempcpy(end, at, 1);
    *end = '\'';
    return word;
}

bool parse_number(const char *text, uint32_t *value)
{
    bool is_hex = text[0] == '0' && tolower((unsigned char)text[1]) == 'x';
    const char *digits = is_hex ? text + 2 : text;
    if (!digits[0] || digits[strspn(digits, is_hex ? "0123456789abcdefABCDEF" : "0123456789")])
        return false;
    errno = 0;
    unsigned long long number = strtoull(digits, NULL, is_hex ? 16 : 10);
    *value = (uint32_t)number;
    return !errno && number <= UINT32_MAX;
}

const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}
