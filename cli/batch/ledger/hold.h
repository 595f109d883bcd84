/* SPDX-License-Identifier: MIT */
/* Marks a unit as being in one bay, for the other bays of every process on the same ledger. */
#ifndef CLI_HOLD_H
#define CLI_HOLD_H

#include "base/problem.h"

struct hold {
    int fd;       /* of the ledger, or -1 */
    int64_t unit; /* or 0 */
};

enum ddcprog_status hold_open(struct hold *hold, const char *ledger_path, struct problem *problem);

/* Only after the ledger is closed: closing any descriptor of a file drops SQLite's locks on it. */
void hold_close(struct hold *hold);

/* Lets go of any other unit. False if another bay has this one. */
bool hold_take(struct hold *hold, int64_t unit);
void hold_drop(struct hold *hold);

#endif
