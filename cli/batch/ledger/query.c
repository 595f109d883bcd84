/* SPDX-License-Identifier: MIT */
#include "batch/ledger/query.h"

#include "batch/ledger/schema.h"

#include <string.h>

#define HAS_SERIAL "serial IS NOT NULL OR serial_text IS NOT NULL"

#define KNOWN                                                                                      \
    "SELECT u.id, serial, serial_text, year, week, label, u.result, has_passed, "                  \
    "coalesce(source, '" SOURCE_SCANNER "') = '" SOURCE_SCANNER "', "                              \
    "EXISTS (SELECT 1 FROM attempts WHERE unit = u.id AND lock != 'not-tried'), "                  \
    "CASE WHEN " HAS_SERIAL " THEN (SELECT count(*) FROM attempts WHERE unit = u.id GROUP BY "     \
    "attempt ORDER BY max(result = 'passed') * attempt DESC, 1 DESC LIMIT 1) END, has_twin "       \
    "FROM units u "

#define BY_HASH KNOWN "JOIN attempts a ON a.unit = u.id WHERE base_hash = :hash AND "

enum ddcprog_status ledger_highest(struct ledger *ledger, uint32_t first, uint32_t last,
                                   uint32_t *highest, struct problem *problem)
{
    sqlite3_stmt *query = ledger_begin(ledger, "SELECT serial FROM units WHERE serial BETWEEN "
                                               ":first AND :last ORDER BY serial DESC LIMIT 1");
    bind_number(query, ":first", first);
    bind_number(query, ":last", last);
    int64_t number;
    enum ddcprog_status status = ledger_run(ledger, query, &number, problem);
    *highest = (uint32_t)number;
    return status;
}

enum ddcprog_status ledger_has_serials(struct ledger *ledger, bool *has_any,
                                       struct problem *problem)
{
    sqlite3_stmt *query =
        ledger_begin(ledger, "SELECT EXISTS (SELECT 1 FROM units WHERE serial > 0) OR EXISTS "
                             "(SELECT 1 FROM units WHERE serial_text > '')");
    int64_t number;
    enum ddcprog_status status = ledger_run(ledger, query, &number, problem);
    *has_any = number != 0;
    return status;
}

enum ddcprog_status ledger_count_order(struct ledger *ledger, const char *order, int64_t *count,
                                       struct problem *problem)
{
    sqlite3_stmt *query = ledger_begin(
        ledger,
        "SELECT (SELECT count(*) FROM units WHERE result = 'passed' AND order_name = :order) "
        "+ (SELECT count(DISTINCT unit) FROM attempts a JOIN units u ON u.id = unit "
        "WHERE " IS_REPAIR " AND a.order_name = :order AND a.result = 'passed' AND "
        "u.result = 'passed' AND u.order_name IS NOT :order)");
    bind_text(query, ":order", order);
    return ledger_run(ledger, query, count, problem);
}

enum ddcprog_status ledger_count_failed(struct ledger *ledger, const char *order, int64_t *count,
                                        struct problem *problem)
{
    sqlite3_stmt *query = ledger_begin(
        ledger, "SELECT count(*) FROM units WHERE result IN ('failed', 'interrupted') AND "
                "order_name = :order");
    bind_text(query, ":order", order);
    return ledger_run(ledger, query, count, problem);
}

enum ddcprog_status ledger_is_in_order(struct ledger *ledger, int64_t unit, const char *order,
                                       bool *is_in_order, struct problem *problem)
{
    sqlite3_stmt *query =
        ledger_begin(ledger, "SELECT 1 FROM attempts WHERE unit = :unit AND result = 'passed' AND "
                             "order_name = :order");
    bind_number(query, ":unit", unit);
    bind_text(query, ":order", order);
    int64_t found;
    enum ddcprog_status status = ledger_run(ledger, query, &found, problem);
    *is_in_order = found != 0;
    return status;
}

static void read_known(sqlite3_stmt *row, struct known_unit *known)
{
    struct serial *serial = &known->serial;
    known->id = sqlite3_column_int64(row, 0);
    serial->number = (uint32_t)sqlite3_column_int64(row, 1);
    snprintf(serial->text, sizeof serial->text, "%s", column_text(row, 2));
    serial->year = (unsigned)sqlite3_column_int(row, 3);
    serial->week = (unsigned)sqlite3_column_int(row, 4);
    snprintf(serial->label, sizeof serial->label, "%s", column_text(row, 5));
    for (enum unit_result result = 0; result <= UNIT_FAILED; result++) {
        if (strcmp(column_text(row, 6), unit_result_name(result)) == 0)
            known->result = result;
    }
    known->has_passed = sqlite3_column_int(row, 7);
    known->may_be_label = sqlite3_column_int(row, 8);
    known->has_fuse = sqlite3_column_int(row, 9);
    known->input_count = (size_t)sqlite3_column_int(row, 10);
    known->has_twin = sqlite3_column_int(row, 11);
}

static enum ddcprog_status fetch(struct ledger *ledger, sqlite3_stmt *query,
                                 struct known_unit *known, struct problem *problem)
{
    *known = (struct known_unit){0};
    int stepped = sqlite3_step(query);
    if (stepped == SQLITE_ROW)
        read_known(query, known);
    return ledger_finish(ledger, query, stepped, problem);
}

enum ddcprog_status ledger_find_number(struct ledger *ledger, uint32_t number,
                                       struct known_unit *known, struct problem *problem)
{
    sqlite3_stmt *query = ledger_begin(ledger, KNOWN "WHERE serial = :number");
    bind_number(query, ":number", number);
    return fetch(ledger, query, known, problem);
}

enum ddcprog_status ledger_find_text(struct ledger *ledger, const char *text,
                                     struct known_unit *known, struct problem *problem)
{
    sqlite3_stmt *query = ledger_begin(ledger, KNOWN "WHERE serial_text = :text");
    bind_text(query, ":text", text);
    return fetch(ledger, query, known, problem);
}

enum ddcprog_status ledger_find_image(struct ledger *ledger, const struct ddcprog_image *image,
                                      bool may_be_longer, struct known_unit *known,
                                      struct problem *problem)
{
    sqlite3_stmt *query = ledger_begin(
        ledger, BY_HASH "(image = :image OR :longer AND substr(image, 1, length(:image)) = :image) "
                        "AND (has_passed OR " HAS_SERIAL ") ORDER BY a.id DESC LIMIT 1");
    bind_number(query, ":longer", may_be_longer);
    bind_number(query, ":hash", schema_base_hash(ddcprog_image_data(image)));
    bind_bytes(query, ":image", ddcprog_image_data(image), ddcprog_image_size(image));
    return fetch(ledger, query, known, problem);
}

enum ddcprog_status ledger_find_base(struct ledger *ledger, const uint8_t *block,
                                     struct known_unit *known, struct problem *problem)
{
    sqlite3_stmt *query =
        ledger_begin(ledger, BY_HASH "substr(image, 1, 128) = :block AND (" HAS_SERIAL
                                     ") ORDER BY a.id DESC LIMIT 1");
    bind_number(query, ":hash", schema_base_hash(block));
    bind_bytes(query, ":block", block, DDCPROG_BLOCK_SIZE);
    return fetch(ledger, query, known, problem);
}

enum ddcprog_status ledger_has_model(struct ledger *ledger, int64_t unit, const uint8_t *block,
                                     bool *has_model, struct problem *problem)
{
    sqlite3_stmt *query = ledger_begin(
        ledger,
        "SELECT 1 FROM attempts WHERE unit = :unit AND substr(image, 9, 4) = substr(:block, 9, 4)");
    bind_number(query, ":unit", unit);
    bind_bytes(query, ":block", block, DDCPROG_BLOCK_SIZE);
    int64_t found;
    enum ddcprog_status status = ledger_run(ledger, query, &found, problem);
    *has_model = found != 0;
    return status;
}

/*
 * A lock that failed because no test write succeeded is on record only as a write-protected part,
 * which a later pass outdates. A proof from before a replacement may be of the old part.
 * A part that failed --require-proof by refusing writes has not undone an earlier proof.
 * Where either job gave its input no name, the image tells which input it was.
 */
enum ddcprog_status ledger_last_lock(struct ledger *ledger, int64_t unit, const char *input,
                                     const struct ddcprog_image *image, enum past_lock *lock,
                                     struct problem *problem)
{
    sqlite3_stmt *query = ledger_begin(
        ledger,
        "SELECT CASE lock WHEN 'proved' THEN :proved ELSE :failed END FROM attempts "
        "WHERE unit = :unit AND coalesce(input = :input, input IS :input OR image = :image) AND "
        "(lock = 'proved' AND attempt >= (SELECT coalesce(max(attempt), 0) FROM attempts "
        "WHERE unit = :unit AND kind = 'replacement') OR lock = 'open' OR status = 'unlocked' OR "
        "status = 'protected' AND image = :image AND attempt > (SELECT coalesce(max(attempt), 0) "
        "FROM attempts WHERE unit = :unit AND result = 'passed')) "
        "ORDER BY lock IS 'refusing', attempt DESC LIMIT 1");
    bind_number(query, ":proved", PAST_LOCK_PROVED);
    bind_number(query, ":failed", PAST_LOCK_FAILED);
    bind_number(query, ":unit", unit);
    bind_text(query, ":input", input);
    bind_bytes(query, ":image", ddcprog_image_data(image), ddcprog_image_size(image));
    int64_t found;
    enum ddcprog_status status = ledger_run(ledger, query, &found, problem);
    *lock = (enum past_lock)found;
    return status;
}
