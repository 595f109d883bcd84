/* SPDX-License-Identifier: MIT */
#include "batch/ledger/schema.h"

#include "files/hash.h"

#include <ddcprog.h>

#define TABLES_2                                                                                   \
    "CREATE TABLE units (id INTEGER PRIMARY KEY, serial INTEGER UNIQUE, serial_text TEXT UNIQUE, " \
    "year INTEGER, week INTEGER, label TEXT, source TEXT, attempt INTEGER NOT NULL, "              \
    "result TEXT NOT NULL, has_passed INTEGER NOT NULL, order_name TEXT);"                         \
    "CREATE TABLE attempts (id INTEGER PRIMARY KEY, unit INTEGER NOT NULL REFERENCES units, "      \
    "attempt INTEGER NOT NULL, input TEXT, time TEXT NOT NULL, bay TEXT, socket TEXT NOT NULL, "   \
    "part TEXT, template TEXT, template_hash TEXT, image BLOB, base_hash INTEGER, "                \
    "result TEXT NOT NULL, status TEXT, cause TEXT, message TEXT, retries INTEGER, "               \
    "write_cycle_us INTEGER, lock TEXT, order_name TEXT, operator TEXT, station TEXT, "            \
    "on_unit TEXT);"

/* The application's id is "DDCP". */
#define INDEXES_2                                                                                  \
    "CREATE INDEX attempts_by_unit ON attempts (unit, attempt);"                                   \
    "CREATE INDEX attempts_by_base ON attempts (base_hash);"                                       \
    "CREATE INDEX passed_by_order ON units (order_name) "                                          \
    "WHERE result = 'passed' AND order_name IS NOT NULL;"                                          \
    "PRAGMA application_id = 0x44444350;"

/* Version 1 does not say whether a unit was dated, so each keeps the date that its image has. */
#define UNITS_FROM(table)                                                                          \
    "SELECT id, serial, serial_text, 1990 + byte_at(image, 17) AS year, "                          \
    "byte_at(image, 16) AS week, NULL AS label, NULL AS source, 1 AS attempt, result, "            \
    "result = 'passed' AS has_passed, NULL AS order_name FROM " table

#define ATTEMPTS_FROM(table)                                                                       \
    "SELECT id, id AS unit, 1 AS attempt, NULL AS input, time, NULL AS bay, socket, part, "        \
    "NULL AS template, NULL AS template_hash, image, base_hash(image) AS base_hash, result, "      \
    "status, cause, message, retries, write_cycle_us, lock, NULL AS order_name, "                  \
    "NULL AS operator, NULL AS station, NULL AS on_unit FROM " table

/* Version 2 does not say whether a label that was scanned again went to the same part. */
#define FROM_2_TO_3                                                                                \
    "ALTER TABLE units ADD COLUMN has_twin INTEGER NOT NULL DEFAULT 0;"                            \
    "ALTER TABLE attempts ADD COLUMN kind TEXT;"                                                   \
    "UPDATE units SET has_twin = 1 WHERE source = 'scanner' AND attempt > 1 AND EXISTS "           \
    "(SELECT 1 FROM attempts WHERE unit = units.id AND attempt < (SELECT coalesce(min(attempt), "  \
    "units.attempt) FROM attempts WHERE unit = units.id AND result = 'passed') "                   \
    "AND " MAY_HOLD_IMAGE ");"                                                                     \
    "CREATE INDEX undelivered ON attempts (unit, attempt) WHERE " IS_UNDELIVERED ";"               \
    "CREATE INDEX repairs_by_order ON attempts (order_name) WHERE " IS_REPAIR ";"                  \
    "PRAGMA user_version = 3;"

#define FROM_1_TO_2                                                                                \
    "ALTER TABLE units RENAME TO old;" TABLES_2 "INSERT INTO units " UNITS_FROM(                   \
        "old") ";"                                                                                 \
               "INSERT INTO attempts " ATTEMPTS_FROM("old") "; DROP TABLE old;" INDEXES_2

#define VIEWS(units, attempts)                                                                     \
    "CREATE TEMP VIEW units AS SELECT *, 0 AS has_twin FROM " units ";"                            \
    "CREATE TEMP VIEW attempts AS SELECT *, NULL AS kind FROM " attempts ";"

int64_t schema_base_hash(const uint8_t *block)
{
    return (int64_t)(hash_bytes(block, DDCPROG_BLOCK_SIZE) >> 1);
}

static const uint8_t *block_in(sqlite3_value *value)
{
    const uint8_t *data = sqlite3_value_blob(value);
    return sqlite3_value_bytes(value) >= DDCPROG_BLOCK_SIZE ? data : NULL;
}

static void base_hash(sqlite3_context *call, int count, sqlite3_value **values)
{
    (void)count;
    if (block_in(values[0]))
        sqlite3_result_int64(call, schema_base_hash(block_in(values[0])));
}

static void byte_at(sqlite3_context *call, int count, sqlite3_value **values)
{
    (void)count;
    unsigned offset = (unsigned)sqlite3_value_int(values[1]);
    if (block_in(values[0]) && offset < DDCPROG_BLOCK_SIZE)
        sqlite3_result_int(call, block_in(values[0])[offset]);
}

/* With the functions that reading version 1 needs. */
static int run(sqlite3 *database, const char *sql)
{
    const int flags = SQLITE_UTF8 | SQLITE_DETERMINISTIC;
    int result =
        sqlite3_create_function(database, "base_hash", 1, flags, NULL, base_hash, NULL, NULL);
    if (!result)
        result = sqlite3_create_function(database, "byte_at", 2, flags, NULL, byte_at, NULL, NULL);
    return result ? result : sqlite3_exec(database, sql, NULL, NULL, NULL);
}

int schema_upgrade(sqlite3 *database, int64_t version)
{
    int result = SQLITE_OK;
    if (version < 2)
        result = run(database, version == 1 ? FROM_1_TO_2 : TABLES_2 INDEXES_2);
    return result || version >= 3 ? result : run(database, FROM_2_TO_3);
}

int schema_add_views(sqlite3 *database, int64_t version)
{
    if (version == 1)
        return run(database,
                   VIEWS("(" UNITS_FROM("main.units") ")", "(" ATTEMPTS_FROM("main.units") ")"));
    return version == 2 ? run(database, VIEWS("main.units", "main.attempts")) : SQLITE_OK;
}
