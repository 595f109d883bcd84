/* SPDX-License-Identifier: MIT */
#include "batch/serials/table.h"

#include <stdlib.h>
#include <string.h>

#define UTF8_MARK "\xef\xbb\xbf"
#define NO_BREAK_SPACE "\xc2\xa0"
#define DOS_END_OF_FILE '\x1a'

/* Surrogates come out as three bytes each. They are no ASCII either way, which is all that counts.
 */
static void narrow(struct file_data *data, bool is_big_endian)
{
    const uint8_t *wide = (const uint8_t *)data->bytes;
    uint8_t *text = allocated(malloc(data->size / 2 * 3 + 1));
    size_t size = 0;
    for (size_t i = 0; i + 1 < data->size; i += 2) {
        unsigned code = (unsigned)wide[i + !is_big_endian] << 8 | wide[i + is_big_endian];
        if (code >= 0x800)
            text[size++] = (uint8_t)(0xe0 | code >> 12);
        if (code >= 0x80)
            text[size++] = (uint8_t)(code >= 0x800 ? 0x80 | (code >> 6 & 0x3f) : 0xc0 | code >> 6);
        text[size++] = (uint8_t)(code >= 0x80 ? 0x80 | (code & 0x3f) : code);
    }
    free(data->bytes);
    *data = (struct file_data){(char *)text, size};
}

bool table_decode(struct file_data *data)
{
    const char *start = data->bytes;
    if (data->size >= 2 && data->size % 2 == 0) {
        if (memcmp(start, "\xfe\xff", 2) == 0 || !start[0])
            narrow(data, true);
        else if (memcmp(start, "\xff\xfe", 2) == 0 || !start[1])
            narrow(data, false);
    }
    if (data->size >= 3 && memcmp(data->bytes, UTF8_MARK, 3) == 0) {
        data->size -= 3;
        memmove(data->bytes, data->bytes + 3, data->size);
    }
    if (data->size && data->bytes[data->size - 1] == DOS_END_OF_FILE)
        data->size--;
    return !memchr(data->bytes, '\0', data->size);
}

static bool is_line_end(char c)
{
    return c == '\n' || c == '\r';
}

/* CR LF counts as one character. */
static char take(struct table *table)
{
    char c = *table->at++;
    if (c == '\r' && table->at < table->end && *table->at == '\n')
        table->at++;
    table->line += is_line_end(c);
    return c;
}

static size_t blank_length(const char *text)
{
    if (strncmp(text, NO_BREAK_SPACE, 2) == 0)
        return 2;
    return *text == ' ' || *text == '\t';
}

static void trim(char *text)
{
    const char *first = text;
    while (blank_length(first))
        first += blank_length(first);
    const char *end = first;
    for (const char *at = first; *at;) {
        size_t blank = blank_length(at);
        at += blank ? blank : 1;
        end = blank ? end : at;
    }
    memmove(text, first, (size_t)(end - first));
    text[end - first] = '\0';
}

bool table_next(struct table *table, struct cell *cell)
{
    if (table->at == table->end)
        return false;
    *cell = (struct cell){.line = table->line, .ends_row = true};
    size_t length = 0;
    bool is_quoted = false;
    while (table->at < table->end) {
        char c = take(table);
        if (!is_quoted && (c == table->separator || is_line_end(c))) {
            cell->ends_row = is_line_end(c) || table->at == table->end;
            break;
        }
        bool is_doubled = is_quoted && c == '"' && table->at < table->end && *table->at == '"';
        table->at += is_doubled;
        if (c == '"' && !is_doubled && (is_quoted || !length))
            is_quoted = !is_quoted;
        else if (length < CELL_MAX - 1 && (length || c != ' '))
            cell->text[length++] = c;
        else if (length && c != ' ')
            cell->text[length - 1] = c;
    }
    cell->is_unclosed = is_quoted;
    trim(cell->text);
    return true;
}
