/* SPDX-License-Identifier: MIT */
/*
 * Keeps every unit in the ledger's own file while a line runs, and notices when the files are
 * handled from outside. The caller has the ledger's mutex and LOCK_WRITER.
 */
#ifndef CLI_LEDGER_INTEGRITY_H
#define CLI_LEDGER_INTEGRITY_H

#include "batch/ledger/database.h"

/* Notes which files SQLite has open. Fails if another line has the ledger open through others. */
enum ddcprog_status integrity_begin(struct ledger *ledger, struct problem *problem);

/*
 * Fails unless the same files are under the same names, with the newest row still in them. After
 * one failure it always fails, and nothing more is written to the ledger.
 */
enum ddcprog_status integrity_check(struct ledger *ledger, struct problem *problem);

/*
 * Moves what is in the -wal file into the ledger's own. A reader can prevent that; after a commit
 * it is given a moment to finish, and then there is a warning.
 */
void integrity_checkpoint(struct ledger *ledger, bool is_after_commit);

/* Before SQLite closes the files. */
void integrity_end(struct ledger *ledger);

#endif
