/* SPDX-License-Identifier: MIT */
/*
 * The file LEDGER-last, which names the newest row of a ledger while a line runs. It outlasts a run
 * that is killed or disturbed, so that the next run can tell whether it has found the same ledger.
 */
#ifndef CLI_LEDGER_LAST_ROW_H
#define CLI_LEDGER_LAST_ROW_H

#include "batch/ledger/database.h"

/* All zero if there is no such file, or it is not valid. */
struct last_row last_row_load(const struct ledger *ledger);

/* Writes ledger->last_row, unless the file names that row or a later one already. */
void last_row_store(const struct ledger *ledger);

/* Brings ledger->last_row up to date from the database, and stores it. */
void last_row_update(struct ledger *ledger);

/* False too if the database cannot be read. */
bool last_row_is_present(struct ledger *ledger, const struct last_row *row);

#endif
