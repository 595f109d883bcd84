/* SPDX-License-Identifier: MIT */
/* What people write in a list of serials besides the serials. */
#ifndef CLI_LIST_WORDS_H
#define CLI_LIST_WORDS_H

#include <stdbool.h>

#define LOWER "abcdefghijklmnopqrstuvwxyz"
#define UPPER "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define DIGITS "0123456789"

/* For a column's heading: 2 for "serial" itself, 1 for another spelling of it, 0 for any other. */
int heading_rank(const char *text);

/* "Total", "Sum: 25" and their like. */
bool is_total(const char *text);

/* Whether a row that starts with `text` is a comment. "#N/A" and "#1001" are not. */
bool is_comment(const char *text);

/* What `text` is, as in "a heading", if it is surely no serial; else NULL. */
const char *non_serial_kind(const char *text);

/* Whether `text` reads as prose: "Widgets", "Lot 7", "25 units". */
bool reads_as_words(const char *text);

/* Whether `text` starts as a title or a note would: "WO-1182", "TRAY 2", "Batch7". */
bool starts_with_note_word(const char *text);

/* As in 2026-02-14 or 14.2.26. */
bool is_date(const char *text);

/* Whether `text` is a number with thousands separators, as in 100,001 or 1.000.001. */
bool has_digit_groups(const char *text);

/*
 * As in 1.23457E+11, 1001.0 or #REF!. Digit groups count too, unless --label says what the serials
 * look like, since a serial may have them.
 */
bool is_changed_by_spreadsheet(const char *text, bool has_label_pattern);

#endif
