/* SPDX-License-Identifier: MIT */
/* What sets one unit apart from the others of its template. */
#ifndef CLI_SERIAL_H
#define CLI_SERIAL_H

#include <ddcprog.h>

#define LABEL_MAX 126

struct serial {
    uint32_t number;                 /* 0 for none */
    char text[DDCPROG_TEXT_MAX + 1]; /* empty for none */
    unsigned year, week;             /* a year of 0 leaves the template's date */
    char label[LABEL_MAX + 1];       /* what it was built from; empty for a counter's */
};

static inline bool serial_is_given(const struct serial *serial)
{
    return serial->number || serial->text[0];
}

#endif
