/* SPDX-License-Identifier: MIT */
/* Job files and lists of serials, in the encodings that editors and spreadsheets save them in. */
#ifndef CLI_ENCODING_H
#define CLI_ENCODING_H

#include "base/files.h"

#define UTF8_MARK "\xef\xbb\xbf"
#define NO_BREAK_SPACE "\xc2\xa0"

/* Makes `data` UTF-8 without a byte-order mark. False if it is not text. */
bool decode_text(struct file_data *data);

#endif
