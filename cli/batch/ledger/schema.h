/* SPDX-License-Identifier: MIT */
/* The ledger's tables, and the way from version 1. Each call returns SQLite's code. */
#ifndef CLI_LEDGER_SCHEMA_H
#define CLI_LEDGER_SCHEMA_H

#include <sqlite3.h>
#include <stdint.h>

#define SCHEMA_VERSION 2

/* What attempts.base_hash holds for an image that starts with this block. */
int64_t schema_base_hash(const uint8_t *block);

/* These two run inside the caller's transaction, and set the version. */
int schema_create(sqlite3 *database);
int schema_migrate(sqlite3 *database);

/* Makes a version 1 ledger look like the present one, to this connection alone. */
int schema_disguise(sqlite3 *database);

#endif
