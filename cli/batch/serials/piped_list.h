/* SPDX-License-Identifier: MIT */
/* --serials -: a list that is read from a pipe as it is needed. One thread at a time may use it. */
#ifndef CLI_PIPED_LIST_H
#define CLI_PIPED_LIST_H

#include "batch/config/serial.h"

#define PIPED_MAX (LABEL_MAX + 1)

struct piped_list {
    char pending[PIPED_MAX];
    size_t length;
    bool has_ended;
    bool is_in_long_line; /* whose start has been handed over, and whose rest is to be dropped */
};

/*
 * Waits for a line that is not blank, and trims it into `text`, which holds PIPED_MAX + 1. False at
 * the end of the input, or when `stop_fd` becomes readable.
 */
bool piped_list_next(struct piped_list *list, int stop_fd, char *text);

/* Whether the input is known to hold no further line. Never waits. */
bool piped_list_is_spent(struct piped_list *list);

#endif
