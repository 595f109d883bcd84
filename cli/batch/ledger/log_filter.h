/* SPDX-License-Identifier: MIT */
/* The options of 'log' that choose rows, as SQL over attempts a and units u. */
#ifndef CLI_LOG_FILTER_H
#define CLI_LOG_FILTER_H

#include "batch/ledger/ledger.h"
#include "options/options.h"

extern const struct option_spec filter_serial, filter_serial_text, filter_order, filter_result,
    filter_since;

#define LOG_FILTER_OPTIONS                                                                         \
    &filter_serial, &filter_serial_text, &filter_order, &filter_result, &filter_since

struct log_filter {
    const struct options *options;
    char since[sizeof "2026-01-01T00:00:00Z"];
};

enum ddcprog_status log_filter_parse(struct log_filter *filter, const struct options *options,
                                     struct problem *problem);

/* Prepares `before`, the FROM and WHERE of the chosen rows, and `after`. NULL if that fails. */
sqlite3_stmt *log_filter_prepare(const struct log_filter *filter, const struct ledger *ledger,
                                 const char *before, const char *after);

#endif
