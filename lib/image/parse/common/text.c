/* SPDX-License-Identifier: MIT */
#include "image/parse/common/text.h"

#include "image/edid.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define LONG_LINE 60 /* characters; mail programs wrap no line that is shorter */
#define ESCAPE 0x1b
#define NO_BREAK_SPACE 0xa0
#define HIGH_SURROGATE 0xd800U
#define LOW_SURROGATE 0xdc00U
#define REPLACEMENT_CHARACTER 0xfffdU
#define LAST_CHARACTER 0x10ffffU

struct encoding {
    size_t start, unit;
    bool big_endian;
};

static uint32_t unit_at(const uint8_t *bytes, struct encoding encoding)
{
    uint32_t value = 0;
    for (size_t i = 0; i < encoding.unit; i++)
        value = value << 8 | bytes[encoding.big_endian ? i : encoding.unit - 1 - i];
    return value;
}

static bool is_ascii_text(uint32_t c)
{
    return (c >= 0x20 && c < 0x7f) || (c >= '\t' && c <= '\r') || c == ESCAPE;
}

/* An EDID is half control bytes; a log may have a stray NUL, and a mail words in any script. */
static bool reads_as_text(const uint8_t *file, size_t size, struct encoding encoding)
{

    size_t ascii = 0;
    size_t control = 0;
    size_t units = (size - encoding.start) / encoding.unit;
    for (size_t i = 0; i < units; i++) {
        uint32_t c = unit_at(file + encoding.start + i * encoding.unit, encoding);
        ascii += is_ascii_text(c);
        control += !is_ascii_text(c) && (c < 0x20 || c == 0xff);
    }
    size_t tolerated = size > DDCPROG_MAX_SIZE ? units / 4 : units / 64;
    return ascii > units / 4 && control <= tolerated;
}

/* Without a byte-order mark, UTF-16 shows by the NUL beside each ASCII character. */
static struct encoding find_encoding(const uint8_t *file, size_t size)
{
    static const struct {
        const char *mark;
        struct encoding encoding;
    } marked[] = {
        {"\xef\xbb\xbf", {3, 1, false}}, {"\xff\xfe\0\0", {4, 4, false}},
        {"\0\0\xfe\xff", {4, 4, true}},  {"\xff\xfe", {2, 2, false}},
        {"\xfe\xff", {2, 2, true}},
    };
    for (size_t i = 0; i < COUNT_OF(marked); i++) {
        size_t length = marked[i].encoding.start;
        if (size >= length && memcmp(file, marked[i].mark, length) == 0)
            return marked[i].encoding;
    }
    size_t nuls[2] = {0};
    for (const uint8_t *at = file; (at = memchr(at, 0, size - (size_t)(at - file))); at++)
        nuls[(at - file) % 2]++;
    bool big_endian = nuls[0] > nuls[1];
    bool is_wide = nuls[!big_endian] - nuls[big_endian] > size / 8;
    return (struct encoding){0, is_wide ? 2 : 1, big_endian};
}

static size_t put_utf8(uint32_t c, uint8_t *out)
{
    static const uint8_t first_bits[] = {0, 0xc0, 0xe0, 0xf0};
    size_t more = c < 0x80 ? 0 : c < 0x800 ? 1 : c < 0x10000 ? 2 : 3;
    for (size_t i = more; i > 0; i--, c >>= 6)
        out[i] = (uint8_t)(0x80 | (c & 0x3f));
    out[0] = (uint8_t)(first_bits[more] | c);
    return more + 1;
}

/* Reads the character at `*at` of UTF-16 or UTF-32, and moves on. */
static uint32_t next_character(const uint8_t *file, size_t size, struct encoding encoding,
                               size_t *at)
{
    uint32_t c = unit_at(file + *at, encoding);
    *at += encoding.unit;
    uint32_t low = size - *at >= encoding.unit ? unit_at(file + *at, encoding) : 0;
    if (c >> 10 == HIGH_SURROGATE >> 10 && low >> 10 == LOW_SURROGATE >> 10) {
        *at += encoding.unit;
        return 0x10000 + ((c - HIGH_SURROGATE) << 10) + (low - LOW_SURROGATE);
    }
    return c > LAST_CHARACTER || c >> 11 == HIGH_SURROGATE >> 11 ? REPLACEMENT_CHARACTER : c;
}

size_t ddcprog_text_to_utf8(const void *file, size_t size, char *out, size_t capacity)
{
    const uint8_t *bytes = file;
    struct encoding encoding = find_encoding(bytes, size);
    size_t length = 0;
    for (size_t at = encoding.start; size - at >= encoding.unit;) {
        uint8_t utf8[4] = {bytes[at]};
        size_t count = 1;
        if (encoding.unit == 1)
            at++;
        else
            count = put_utf8(next_character(bytes, size, encoding, &at), utf8);
        for (size_t i = 0; i < count; i++, length++) {
            if (length < capacity)
                out[length] = (char)utf8[i];
        }
    }
    return length;
}

static void narrow(const uint8_t *file, size_t size, struct encoding encoding, char *text)
{
    uint32_t previous = 0;

    for (size_t at = encoding.start; at + encoding.unit <= size; at += encoding.unit) {
        uint32_t c = unit_at(file + at, encoding);
        if (c == NO_BREAK_SPACE && previous == 0xc2)
            text[-1] = ' ';
        else if (c == '\r')
            *text++ = '\n';
        else if (c == NO_BREAK_SPACE || c == '\t' || c < 0x20)
            *text++ = (char)(c == '\n' || c == ESCAPE ? c : ' ');
        else
            *text++ = (char)(c < 0x7f ? c : '?');
        text -= c == '\n' && previous == '\r';
        previous = c;
    }
    *text = '\0';
}

/* The length of a forum tag such as [color=red] or [/b] here, or 0. */
static size_t forum_tag_length(const char *at)
{
    static const char *const tags[] = {"b", "i", "u", "code", "color", "font", "size", "quote"};
    const char *name = at + 1 + (at[1] == '/');
    for (size_t i = 0; is_letter(*name) && i < COUNT_OF(tags); i++) {
        size_t length = strlen(tags[i]);
        if (strncasecmp(name, tags[i], length) != 0)
            continue;
        const char *end = name + length;
        while (name[length] == '=' && end - name < 40 && *end && *end != ']' && *end != '\n')
            end++;
        if (*end == ']')
            return (size_t)(end + 1 - at);
    }
    return 0;
}

static size_t terminal_code_length(const char *at)
{
    size_t length = at[1] == '[' ? 2 + strspn(at + 2, "0123456789;?") : 1;
    return length + (length > 1 && is_letter(at[length]));
}

static bool is_quoted_printable(const char *text)
{
    for (const char *at = text; (at = strchr(at, '=')); at++) {
        if (ddc_starts_with(at, "=20\n") || ddc_starts_with(at, "=3D") ||
            ddc_starts_with(at, "=C2=A0") ||
            (at > text && at[-1] == '\n' && ddc_starts_with(at, "=09")))
            return true;
    }
    return strchr(text, '=') && strcasestr(text, "quoted-printable");
}

static bool ends_in_base64(struct span text)
{
    if (text.end - text.start < LONG_LINE)
        return false;
    bool is_hex = true;
    for (const char *at = text.end - LONG_LINE; at < text.end; at++) {
        if (!is_letter(*at) && !is_digit(*at) && *at != '+' && *at != '/')
            return false;
        is_hex &= hex_value(*at) >= 0;
    }
    return !is_hex;
}

/* A soft line break ends a long line. Other = signs there assign to a name, or pad base64. */
static bool is_soft_break(const char *at, const char *line, struct span before, bool is_mail)
{
    if (at[1] != '\n' || (at > line && at[-1] == '='))
        return false;
    return is_mail || (at - line >= LONG_LINE && !ends_in_base64(before));
}

static void strip_markup(char *text)
{
    bool is_mail = is_quoted_printable(text);
    char *out = text;
    const char *line = text;
    for (const char *at = text; *at;) {
        size_t skip = *at == '['      ? forum_tag_length(at)
                      : *at == ESCAPE ? terminal_code_length(at)
                                      : 0;
        if (*at == '=' && is_soft_break(at, line, (struct span){text, out}, is_mail)) {
            line = at += 2;
        } else if (*at == '=' && is_mail && hex_value(at[1]) >= 0 && hex_value(at[2]) >= 0) {
            int c = hex_value(at[1]) * 16 + hex_value(at[2]);
            *out++ = (char)(c > ' ' && c < 0x7f ? c : ' ');
            at += 3;
        } else if (skip) {
            at += skip;
        } else {
            size_t length = 1 + strcspn(at + 1, "[=\033");
            const char *last_break = memrchr(at, '\n', length);
            line = last_break ? last_break + 1 : line;
            out = (char *)memmove(out, at, length) + length;
            at += length;
        }
    }
    *out = '\0';
}

char *ddc_decode_text(const uint8_t *file, size_t size, bool *no_memory)
{
    struct encoding encoding = find_encoding(file, size);
    /* Unmarked UTF-16 is believed only at a length that no part's raw contents have. */
    if (!encoding.start && size <= 2 * SEGMENT)
        encoding.unit = 1;
    if (ddc_has_header(file, size) || !reads_as_text(file, size, encoding))
        return NULL;
    char *text = malloc(size / encoding.unit + 1);
    *no_memory = !text;
    if (text) {
        narrow(file, size, encoding, text);
        strip_markup(text);
    }
    return text;
}

const char *ddc_find_word(struct span span, const char *word)
{
    size_t length = strlen(word);
    for (const char *at = span.start; (size_t)(span.end - at) >= length; at++) {
        if ((*at | 0x20) != (*word | 0x20))
            continue;
        size_t same = 0;
        while (same < length && (is_letter(at[same]) ? at[same] | 0x20 : at[same]) == word[same])
            same++;
        if (same == length)
            return at;
    }
    return NULL;
}

bool ddc_names_rejected_value(struct span span)
{
    /* The kernel's connector_bad_edid heads a dump that is wanted. */
    const char *name = ddc_find_word(span, "bad_edid");
    return name && (name == span.start || name[-1] != '_');
}
