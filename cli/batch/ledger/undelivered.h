/* SPDX-License-Identifier: MIT */
/* The attempts whose --on-unit command failed, or never ended. */
#ifndef CLI_LEDGER_UNDELIVERED_H
#define CLI_LEDGER_UNDELIVERED_H

#include "batch/ledger/ledger.h"

#include <jansson.h>

struct attempt_key {
    int64_t unit, attempt;
    int64_t first_row; /* in `attempts` */
};

/*
 * Counts the units that have such an attempt, but for those that another process has queued.
 * `found`, unless NULL, gets each attempt, oldest first.
 */
enum ddcprog_status ledger_list_undelivered(struct ledger *ledger,
                                            void (*found)(void *context, struct attempt_key key),
                                            void *context, unsigned *units,
                                            struct problem *problem);

/* The attempt as unit_json() gave it, but for the hints and offsets, which are not recorded. */
enum ddcprog_status ledger_attempt_json(struct ledger *ledger, struct attempt_key key,
                                        json_t **object, struct problem *problem);

#endif
