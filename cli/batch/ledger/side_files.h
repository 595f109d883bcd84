/* SPDX-License-Identifier: MIT */
/* The files beside a ledger and the file system under it, before SQLite opens any of them. */
#ifndef CLI_LEDGER_SIDE_FILES_H
#define CLI_LEDGER_SIDE_FILES_H

#include "batch/ledger/database.h"

/* Sets ledger->paths. SQLite puts its files beside the ledger itself, not beside a link to it. */
void side_files_name(struct ledger *ledger);
void side_files_free(struct ledger *ledger);

bool side_file_exists(const struct ledger *ledger, enum ledger_file file);

/* Whether the -wal file has anything in it, which may then be missing from the ledger's own. */
bool wal_has_rows(const struct ledger *ledger);

/* Whether the -wal file has rows of a ledger that used to have this name. */
bool wal_is_of_other_ledger(const struct ledger *ledger);

/* Fails unless a line can safely keep a ledger under this name. The ledger need not exist. */
enum ddcprog_status side_files_check(const struct ledger *ledger, struct problem *problem);

/* Describes a ledger that lacks the row that its -last file names. Returns DDCPROG_BAD_INPUT. */
enum ddcprog_status refuse_other_ledger(const struct ledger *ledger, struct problem *problem);

/* Removes -wal and -shm if they hold nothing and nobody has this ledger open. */
void side_files_remove_unused(const struct ledger *ledger);

/* Fails if -wal or -shm exists and cannot be written. */
enum ddcprog_status side_files_check_access(const struct ledger *ledger, struct problem *problem);

#endif
