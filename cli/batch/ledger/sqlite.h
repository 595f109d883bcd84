/* SPDX-License-Identifier: MIT */
/*
 * SQLite, loaded at its first use. Linked as usual, it would add a millisecond to the start of
 * every command, which is a third of all that a write may take beyond its transfers.
 *
 * A function that is new to the command goes into both lists below.
 */
#ifndef CLI_SQLITE_H
#define CLI_SQLITE_H

#include <sqlite3.h>

/* clang-format off */
#define SQLITE_FUNCTIONS(EACH) \
    EACH(bind_blob) EACH(bind_int64) EACH(bind_parameter_index) EACH(bind_text) \
    EACH(busy_timeout) EACH(clear_bindings) EACH(close) EACH(column_count) EACH(column_double) \
    EACH(column_int) EACH(column_int64) EACH(column_name) EACH(column_text) EACH(column_type) \
    EACH(create_function) EACH(errmsg) EACH(exec) EACH(finalize) EACH(free) \
    EACH(last_insert_rowid) EACH(open) EACH(open_v2) EACH(prepare_v2) EACH(reset) \
    EACH(result_int) EACH(result_int64) EACH(sleep) EACH(step) EACH(str_appendall) \
    EACH(str_appendf) EACH(str_finish) EACH(str_new) EACH(value_blob) EACH(value_bytes) \
    EACH(value_int)
/* clang-format on */

#define SQLITE_POINTER(name) __typeof__(sqlite3_##name) *sqlite3_##name##_call;
struct sqlite_calls {
    SQLITE_FUNCTIONS(SQLITE_POINTER)
};

/* Ends the process, with a message, if the library is not installed. */
const struct sqlite_calls *sqlite_calls(void);

#define SQLITE_CALL(name) (sqlite_calls()->sqlite3_##name##_call)
#define sqlite3_bind_blob SQLITE_CALL(bind_blob)
#define sqlite3_bind_int64 SQLITE_CALL(bind_int64)
#define sqlite3_bind_parameter_index SQLITE_CALL(bind_parameter_index)
#define sqlite3_bind_text SQLITE_CALL(bind_text)
#define sqlite3_busy_timeout SQLITE_CALL(busy_timeout)
#define sqlite3_clear_bindings SQLITE_CALL(clear_bindings)
#define sqlite3_close SQLITE_CALL(close)
#define sqlite3_column_count SQLITE_CALL(column_count)
#define sqlite3_column_double SQLITE_CALL(column_double)
#define sqlite3_column_int SQLITE_CALL(column_int)
#define sqlite3_column_int64 SQLITE_CALL(column_int64)
#define sqlite3_column_name SQLITE_CALL(column_name)
#define sqlite3_column_text SQLITE_CALL(column_text)
#define sqlite3_column_type SQLITE_CALL(column_type)
#define sqlite3_create_function SQLITE_CALL(create_function)
#define sqlite3_errmsg SQLITE_CALL(errmsg)
#define sqlite3_exec SQLITE_CALL(exec)
#define sqlite3_finalize SQLITE_CALL(finalize)
#define sqlite3_free SQLITE_CALL(free)
#define sqlite3_last_insert_rowid SQLITE_CALL(last_insert_rowid)
#define sqlite3_open SQLITE_CALL(open)
#define sqlite3_open_v2 SQLITE_CALL(open_v2)
#define sqlite3_prepare_v2 SQLITE_CALL(prepare_v2)
#define sqlite3_reset SQLITE_CALL(reset)
#define sqlite3_result_int SQLITE_CALL(result_int)
#define sqlite3_result_int64 SQLITE_CALL(result_int64)
#define sqlite3_sleep SQLITE_CALL(sleep)
#define sqlite3_step SQLITE_CALL(step)
#define sqlite3_str_appendall SQLITE_CALL(str_appendall)
#define sqlite3_str_appendf SQLITE_CALL(str_appendf)
#define sqlite3_str_finish SQLITE_CALL(str_finish)
#define sqlite3_str_new SQLITE_CALL(str_new)
#define sqlite3_value_blob SQLITE_CALL(value_blob)
#define sqlite3_value_bytes SQLITE_CALL(value_bytes)
#define sqlite3_value_int SQLITE_CALL(value_int)

#endif
