/* SPDX-License-Identifier: MIT */
#include "image/parse/literals.h"

#include <string.h>

#define BASE64_HEADER "AP///////w"
#define BASE64_ELEMENT "<data>"
#define BRACE_REACH 200

static const char *find_text(struct span line, const char *text)
{
    return memmem(line.start, (size_t)(line.end - line.start), text, strlen(text));
}

/* The brace of "] = {", which may be on the next line. */
static const char *find_initialiser(struct span line)
{
    for (const char *at = line.start; (at = memchr(at, '=', (size_t)(line.end - at))); at++) {
        const char *brace = at + 1;
        while (brace - at < BRACE_REACH && *brace && strchr(" \n>", *brace))
            brace++;
        if (*brace == '{')
            return memchr(line.start, ']', (size_t)(at - line.start)) ? brace : NULL;
    }
    return NULL;
}

bool ddc_starts_literal(struct span line)
{
    return find_initialiser(line) || find_text(line, BASE64_HEADER) ||
           find_text(line, BASE64_ELEMENT);
}

static void advance(struct cursor *cursor, const char *to)
{
    for (; cursor->at < to; cursor->at++)
        cursor->line += *cursor->at == '\n';
}

static void add_byte(struct piece *piece, unsigned value, struct span text, uint32_t line)
{
    piece->text = (struct span){piece->line ? piece->text.start : text.start, text.end};
    piece->line = piece->line ? piece->line : line;
    piece->last_line = line;
    if (piece->size < DDCPROG_MAX_SIZE)
        piece->data[piece->size++] = (uint8_t)value;
    else
        ddc_refuse(piece, line, "the dump is longer than any EDID");
}

/* Spaces, comments, and the marks that a mail or a patch puts at the start of a line. */
static void skip_filler(struct cursor *cursor)
{
    for (;;) {
        const char *at = cursor->at;
        if (*at == '\n') {
            advance(cursor, at + 1 + strspn(at + 1, " >+"));
        } else if (*at == ' ' || *at == '\\') {
            cursor->at++;
        } else if (at[0] == '/' && at[1] == '/') {
            cursor->at = strchrnul(at, '\n');
        } else if (at[0] == '/' && at[1] == '*') {
            const char *end = strstr(at + 2, "*/");
            advance(cursor, end ? end + 2 : at + strlen(at));
        } else {
            return;
        }
    }
}

static void take_element(struct cursor *cursor, struct piece *piece)
{
    uint32_t line = cursor->line;
    const char *start = cursor->at;
    uint32_t value = 0;
    /* A leading zero makes a number octal in C, though its writer may have meant hex. */
    bool is_octal = cursor->at[0] == '0' && is_digit(cursor->at[1]);
    const char *end = is_octal ? NULL : ddc_scan_number(cursor->at, 0xff, &value);
    if (end) {
        cursor->at = end + strspn(end, "uU");
        skip_filler(cursor);
    }
    if (!end || !strchr(",}", *cursor->at)) {
        ddc_refuse(piece, line,
                   "the array holds a macro, an expression or a value that is not a plain byte");
        advance(cursor, cursor->at + strcspn(cursor->at, ",{}"));
    }
    add_byte(piece, value, (struct span){start, end ? end : cursor->at}, line);
}

bool ddc_take_c_array(struct span line, struct cursor *cursor, uint8_t *buffer,
                      struct collector *collector)
{
    const char *brace = find_initialiser(line);
    if (!brace)
        return false;
    cursor->at = line.start;
    advance(cursor, brace);
    struct context context = {.gap = GAP_EDID_HEADING,
                              .block = NO_BLOCK,
                              .is_enclosed = true,
                              .is_labelled =
                                  ddc_find_word((struct span){line.start, brace}, "edid") != NULL};
    struct piece piece = {.context = context, .data = buffer};
    size_t depth = 0;
    do {
        char c = *cursor->at;
        piece.is_unclosed = !c;
        if (!c)
            ddc_refuse(&piece, piece.last_line, "the array has no closing brace");
        if ((!c || c == '{' || c == '}') && piece.size) {
            ddc_collect(collector, &piece);
            context.gap = GAP_TEXT; /* inner braces may hold a block each, or an EDID each */
            piece = (struct piece){.context = context, .data = buffer};
        }
        if (!c)
            break;
        depth = c == '{' ? depth + 1 : depth - (c == '}');
        if (strchr("{},", c))
            cursor->at++;
        else
            take_element(cursor, &piece);
        if (depth)
            skip_filler(cursor);
    } while (depth);
    cursor->at = strchrnul(cursor->at, '\n');
    return true;
}

static void take_base64_run(struct cursor *cursor, uint8_t *buffer, struct collector *collector,
                            bool is_labelled, bool is_in_element)
{
    static const char alphabet[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    struct piece piece = {
        .context = {.gap = GAP_EDID_HEADING, .block = NO_BLOCK, .is_labelled = is_labelled},
        .is_in_prose = true,
        .data = buffer};
    unsigned bits = 0;
    unsigned pending = 0;
    for (; *cursor->at; advance(cursor, cursor->at + 1)) {
        const char *digit = strchr(alphabet, *cursor->at);
        /* Outside an element, only a whole number of blocks says that the lines have ended. */
        bool is_space = *cursor->at == ' ' || *cursor->at == '\n';
        if (!digit && (!is_space || (!is_in_element && piece.size % BLOCK == 0)))
            break;
        bits = digit ? bits << 6 | (unsigned)(digit - alphabet) : bits;
        pending += digit ? 6 : 0;
        if (pending >= 8) {
            pending -= 8;
            add_byte(&piece, bits >> pending, (struct span){cursor->at, cursor->at + 1},
                     cursor->line);
        }
    }
    if (piece.size)
        ddc_collect(collector, &piece);
}

bool ddc_take_base64(struct span line, struct cursor *cursor, uint8_t *buffer,
                     struct collector *collector, bool is_labelled)
{
    const char *element = find_text(line, BASE64_ELEMENT);
    const char *start = find_text(line, BASE64_HEADER);
    if (!start && !element)
        return false;
    start = start ? start : element + strlen(BASE64_ELEMENT);
    is_labelled |= ddc_find_word((struct span){line.start, start}, "edid") != NULL;
    while (start) {
        cursor->at = start;
        take_base64_run(cursor, buffer, collector, is_labelled, element != NULL);
        start = cursor->at < line.end
                    ? find_text((struct span){cursor->at, line.end}, BASE64_HEADER)
                    : NULL;
    }
    cursor->at = strchrnul(cursor->at, '\n');
    return true;
}
