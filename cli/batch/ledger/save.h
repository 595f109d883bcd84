/* SPDX-License-Identifier: MIT */
/* What a running station writes to the ledger. Each call belongs inside ledger_commit(). */
#ifndef CLI_LEDGER_SAVE_H
#define CLI_LEDGER_SAVE_H

#include "batch/ledger/ledger.h"
#include "batch/ledger/unit.h"

/* Records the attempt as it stands, and numbers it and its unit if they are new. */
enum ddcprog_status ledger_save(struct ledger *ledger, struct unit *unit, struct problem *problem);

/* Before a unit's serial goes to another part: notes whether an earlier part may still hold it. */
enum ddcprog_status ledger_save_twin(struct ledger *ledger, int64_t unit, struct problem *problem);

/* Records how --on-unit went: "ok", or why it failed. */
enum ddcprog_status ledger_save_command(struct ledger *ledger, int64_t unit, int64_t attempt,
                                        const char *outcome, struct problem *problem);

#endif
