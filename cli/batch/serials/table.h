/* SPDX-License-Identifier: MIT */
/* Reads a table as a spreadsheet saves it: RFC 4180, with any separator and any line ending. */
#ifndef CLI_TABLE_H
#define CLI_TABLE_H

#include <stdbool.h>
#include <stdint.h>

#define CELL_MAX 128

struct table {
    const char *at, *end;
    char separator;
    uint32_t line; /* of `at`, from 1 */
};

struct cell {
    char text[CELL_MAX]; /* trimmed; a longer one is cut, and still too long for any use */
    uint32_t line;
    bool ends_row;
    bool is_unclosed; /* its quote runs to the end of the file */
};

/* False at the end of the table. */
bool table_next(struct table *table, struct cell *cell);

#endif
