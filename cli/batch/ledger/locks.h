/* SPDX-License-Identifier: MIT */
/*
 * Open file description locks on bytes of the ledger's file. They follow the file and not its name,
 * and they end with a killed process.
 */
#ifndef CLI_LEDGER_LOCKS_H
#define CLI_LEDGER_LOCKS_H

#include "batch/ledger/database.h"

/* These lie far beyond the bytes that SQLite locks. Release 1.1 has LOCK_UNITS too. */
#define LOCK_UNITS (INT64_C(1) << 40)      /* plus a unit's id: it is in a bay */
#define LOCK_DELIVERIES (INT64_C(2) << 40) /* plus an attempt's first row: --on-unit is queued */
#define LOCK_WRITER (INT64_C(3) << 40)     /* a transaction and its checkpoint are under way */
#define LOCK_INDEXES (INT64_C(4) << 40)    /* plus the inode of the -shm file that a line uses */

/* An exclusive lock on one byte. False, at once, if another descriptor has it. */
bool lock_take(int fd, int64_t byte);
void lock_drop(int fd, int64_t byte);
bool lock_is_taken_elsewhere(int fd, int64_t byte);

/* Takes LOCK_WRITER, and fails if another process keeps it for LEDGER_TIMEOUT_MS. */
enum ddcprog_status lock_wait_for_writers(const struct ledger *ledger, struct problem *problem);

/* Announces the -shm file of this process. False if another line has announced a different one. */
bool lock_announce_index(int fd, uint32_t inode);

/*
 * Takes SQLite's own lock on the database as F_RDLCK or F_WRLCK, or drops it with F_UNLCK. Every
 * connection in WAL mode shares it, and only the holder of F_WRLCK removes the side files.
 */
bool lock_as_sqlite(int fd, short type);

#endif
