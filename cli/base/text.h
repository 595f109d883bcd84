/* SPDX-License-Identifier: MIT */
/* Keeps text from a file, a part or a user as text, wherever it goes. */
#ifndef CLI_TEXT_H
#define CLI_TEXT_H

#include <ddcprog.h>
#include <jansson.h>
#include <stdio.h>

enum colour { COLOUR_RED = 31, COLOUR_GREEN = 32, COLOUR_YELLOW = 33 };

/* For a terminal: control characters and bytes that are not UTF-8 become \xNN. */
void put_text(FILE *stream, const char *text);
void put_padded(FILE *stream, const char *text, size_t width);

/* As put_text(), but cut to `width` characters. Returns how many it put. */
size_t put_fitted(FILE *stream, const char *text, size_t width);

/* Whether `stream` is a terminal that takes colour, and NO_COLOR is not set. */
bool takes_colour(FILE *stream);

/* In colour only on a terminal, and never under NO_COLOR. */
void put_coloured(FILE *stream, enum colour colour, const char *word);

/* One CSV field that no spreadsheet takes for a formula. */
void put_csv(FILE *stream, const char *text);

/* A JSON string, in which bytes that are not UTF-8 become \xNN. Null for NULL or empty text. */
json_t *json_text(const char *text);
json_t *json_hex(const uint8_t *data, size_t size);

/* One word for a shell, to be freed. */
char *shell_word(const char *text);

/* Decimal, or hex after 0x, with no sign and nothing around it. */
bool parse_number(const char *text, uint32_t *value);

const char *plural(uint64_t count);

#endif
