/* SPDX-License-Identifier: MIT */
/* Opens and closes a ledger, and makes sure first that the file is one. */
#ifndef CLI_LEDGER_FILE_H
#define CLI_LEDGER_FILE_H

#include "batch/ledger/ledger.h"

enum ledger_use {
    LEDGER_READ,    /* one unchanging view of it, in the present version's shape */
    LEDGER_DRY_RUN, /* likewise, with the checks of LEDGER_WRITE; a missing file reads as empty */
    LEDGER_WRITE,   /* a missing or empty file becomes a ledger, and an older one is migrated */
};

void ledger_init(struct ledger *ledger, const char *path);

/* Needs ledger_close() after a failure too. */
enum ddcprog_status ledger_open(struct ledger *ledger, enum ledger_use use,
                                struct problem *problem);
void ledger_close(struct ledger *ledger);

/*
 * Opens the ledger, runs `work` on one view of it, and ends that view, so that a running line is
 * not held up while the caller prints. Temporary tables last until ledger_close(). If a line starts
 * meanwhile, `work` runs again on a new connection.
 */
enum ddcprog_status ledger_read(struct ledger *ledger, ledger_work *work, void *context,
                                struct problem *problem);

/* Whether `path` is one of the side files of an open ledger, or would be. */
bool ledger_owns_file(const struct ledger *ledger, const char *path);

#endif
