/* SPDX-License-Identifier: MIT */
/* Goes through the lines of a text, and hands each to the reader of its kind. */
#ifndef DDC_PARSE_LINES_H
#define DDC_PARSE_LINES_H

#include "image/parse/dumps.h"

/* Adds every dump in the text. */
void ddc_read_lines(const char *text, bool is_raw, struct dumps *dumps);

#endif
