/* SPDX-License-Identifier: MIT */
/* The ledger's tables, and the migrations from earlier versions. Each call returns SQLite's code.
 */
#ifndef CLI_LEDGER_SCHEMA_H
#define CLI_LEDGER_SCHEMA_H

#include <sqlite3.h>
#include <stdint.h>

#define SCHEMA_VERSION 3

/* What attempts.base_hash holds for an image that starts with this block. */
int64_t schema_base_hash(const uint8_t *block);

/* Inside the caller's transaction. From version 0, it creates the tables. */
int schema_upgrade(sqlite3 *database, int64_t version);

/* Makes a ledger of any version look like the present one, to this connection alone. */
int schema_add_views(sqlite3 *database, int64_t version);

/* A row of `attempts` whose part may have been left with the whole image. */
#define MAY_HOLD_IMAGE                                                                             \
    "image IS NOT NULL AND (result != 'failed' OR lock != 'not-tried' OR "                         \
    "status IN ('damaged', 'unreachable'))"

/* These are the conditions of partial indexes, which a query must repeat word for word. */
#define IS_UNDELIVERED "on_unit != 'ok'"
#define IS_REPAIR "kind IN ('rework', 'replacement')"

#endif
