/* SPDX-License-Identifier: MIT */
/*  Undoes what encodings, terminals, mail and forums do to text, so that no reader sees it. */
#ifndef DDC_PARSE_TEXT_H
#define DDC_PARSE_TEXT_H

#include "base/util.h"

struct span {
    const char *start, *end;
};

struct cursor {
    const char *at;
    uint32_t line;
};

/* Plain ASCII with \n line ends, in a new string; NULL for binary, or with `no_memory` set. */
char *ddc_decode_text(const uint8_t *file, size_t size, bool *no_memory);

/* Where `word`, given in lower case, occurs in any case; or NULL. */
const char *ddc_find_word(struct span span, const char *word);

/* Whether it names BAD_EDID, the registry value where Windows keeps a read that it threw away. */
bool ddc_names_rejected_value(struct span span);

#endif
