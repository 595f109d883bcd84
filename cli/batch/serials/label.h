/* SPDX-License-Identifier: MIT */
/* --label and its forms: from a scan or a listed entry to a serial. */
#ifndef CLI_LABEL_H
#define CLI_LABEL_H

#include "base/problem.h"
#include "batch/config/serial.h"

#include <regex.h>

struct label_rules {
    const char *pattern; /* each of these may be NULL */
    const char *text_form, *number_form, *date_form;
    regex_t compiled;
    bool is_compiled;
};

/* Checks the pattern, and that the forms name only groups that it has. */
enum ddcprog_status label_rules_compile(struct label_rules *rules, struct problem *problem);
void label_rules_free(struct label_rules *rules);

/* With neither a text form nor a number form, the text is the whole label. */
enum ddcprog_status label_read(const struct label_rules *rules, const char *label,
                               struct serial *serial, struct problem *problem);

#endif
