/* SPDX-License-Identifier: MIT */
#include "batch/serials/table.h"

#include "batch/config/encoding.h"

#include <string.h>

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
