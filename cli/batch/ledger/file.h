/* SPDX-License-Identifier: MIT */
/* Opens a ledger, and makes sure first that the file is one. */
#ifndef CLI_LEDGER_FILE_H
#define CLI_LEDGER_FILE_H

#include "batch/ledger/ledger.h"

enum ledger_use {
    LEDGER_READ,     /* one unchanging view of it, in the present version's shape */
    LEDGER_REHEARSE, /* likewise, but a file that would be created reads as an empty ledger */
    LEDGER_WRITE,    /* a missing or empty file becomes a ledger, and an older one is migrated */
};

/* Needs ledger_init() before, and ledger_close() after a failure too. */
enum ddcprog_status ledger_open(struct ledger *ledger, enum ledger_use use,
                                struct problem *problem);

/* Whether `path` is one of the files that SQLite keeps beside an open ledger. */
bool ledger_owns_file(const struct ledger *ledger, const char *path);

#endif
