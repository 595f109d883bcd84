/* SPDX-License-Identifier: MIT */
/* Rows pass through a temporary table, so memory does not grow with the ledger. */
#include "batch/ledger/file.h"
#include "batch/ledger/log_filter.h"
#include "batch/ledger/schema.h"
#include "batch/ledger/side_files.h"
#include "commands/command.h"
#include "run/run.h"

#include <string.h>

static const struct option_spec option_summary = {
    .name = "summary",
    .help = "give the yield, and failures by cause and by socket",
};

/* Scripts may count columns, so a new one goes at the end. */
#define COPY_ROWS                                                                                  \
    "CREATE TEMP TABLE chosen AS SELECT unit, time, socket, part, serial, serial_text, "           \
    "a.result AS result, status, cause, message, retries, write_cycle_us, lock, "                  \
    "nullif(lower(hex(image)), '') AS image, a.attempt AS attempt, "                               \
    "a.attempt = u.attempt AS current, input, bay, template, template_hash, "                      \
    "a.order_name AS 'order', operator, station, label, on_unit, kind"

#define COUNTS                                                                                     \
    "count(*) AS units, count(*) FILTER (WHERE result = 'passed') AS passed, "                     \
    "count(*) FILTER (WHERE result = 'failed') AS failed, "                                        \
    "count(*) FILTER (WHERE result = 'interrupted') AS interrupted, "                              \
    "round(100.0 * sum(result = 'passed') / count(*), 2) AS yield_percent"

/* Beside a lone max(), SQLite takes a plain column from the row that has the maximum. */
#define TOTALS                                                                                     \
    "SELECT " COUNTS                                                                               \
    ", round(100.0 * sum(at_once > 0) / count(*), 2) AS first_pass_yield_percent "                 \
    "FROM (SELECT a.result AS result, max(a.id), sum(a.attempt = 1 AND a.result = 'passed') AS "   \
    "at_once"
#define BY_UNIT "AND kind IS NOT 'visit' GROUP BY unit)"
#define UNDELIVERED "SELECT count(DISTINCT unit) AS undelivered"
#define BY_SOCKET "SELECT socket, " COUNTS " FROM (SELECT socket, a.result AS result"
#define BY_CAUSE "SELECT coalesce(cause, a.result) AS cause, count(DISTINCT unit) AS units"
#define FAILURES                                                                                   \
    "AND a.result IN ('failed', 'interrupted') AND cause IS NOT 'other-input' GROUP BY 1 ORDER "   \
    "BY 2 DESC, 1"

struct log {
    struct ledger ledger;
    struct log_filter filter;
    json_t *summary;
};

static void print_csv_row(FILE *stream, sqlite3_stmt *row, bool is_heading)
{
    for (int i = 0; i < sqlite3_column_count(row); i++) {
        fputs(i ? "," : "", stream);
        put_csv(stream, is_heading ? sqlite3_column_name(row, i) : column_text(row, i));
    }
    fputc('\n', stream);
}

static void print_json_row(FILE *stream, sqlite3_stmt *row, bool is_first)
{
    json_t *object = row_json(row);
    fputs(is_first ? "" : ", ", stream);
    json_dumpf(object, stream, JSON_ENSURE_ASCII);
    json_decref(object);
}

/* Whoever takes the output may pause for minutes, and the ledger is not kept waiting for that. */
static enum ddcprog_status copy_rows(void *context, struct problem *problem)
{
    const struct log *log = context;
    sqlite3_stmt *copy = log_filter_prepare(&log->filter, &log->ledger, COPY_ROWS, "ORDER BY a.id");
    bool is_copied = sqlite3_step(copy) == SQLITE_DONE;
    sqlite3_finalize(copy);
    if (is_copied)
        return DDCPROG_OK;
    enum ddcprog_status status = ledger_failure(&log->ledger, problem);
    if (sqlite3_errcode(log->ledger.database) == SQLITE_FULL)
        problem_hint(problem, "make room in /var/tmp, or name another folder in TMPDIR");
    return status;
}

static enum ddcprog_status print_rows(struct run *run, const struct ledger *ledger)
{
    FILE *stream = run->report->output.stream;
    bool is_json = has(run->options, &option_json);
    sqlite3_stmt *row;
    if (sqlite3_prepare_v2(ledger->database, "SELECT * FROM chosen ORDER BY rowid", -1, &row, NULL))
        return ledger_failure(ledger, run->problem);
    run->report->json_is_open = is_json;
    if (is_json)
        fputs("{\"units\": [", stream);
    else
        print_csv_row(stream, row, true);
    uint64_t count = 0;
    for (; !ferror(stream) && sqlite3_step(row) == SQLITE_ROW; count++) {
        if (is_json)
            print_json_row(stream, row, count == 0);
        else
            print_csv_row(stream, row, false);
    }
    fputs(is_json ? "], " : "", stream);
    if (sqlite3_finalize(row))
        return ledger_failure(ledger, run->problem);
    return is_json
               ? report_done(run->report, "%llu row%s", (unsigned long long)count, plural(count))
               : DDCPROG_OK;
}

/* Every row of a small result, or NULL. */
static json_t *fetch(sqlite3_stmt *row)
{
    if (!row)
        return NULL;
    json_t *rows = allocated(json_array());
    while (sqlite3_step(row) == SQLITE_ROW)
        json_array_append_new(rows, row_json(row));
    if (!sqlite3_finalize(row))
        return rows;
    json_decref(rows);
    return NULL;
}

static long long count_in(const json_t *row, const char *key)
{
    return json_integer_value(json_object_get(row, key));
}

static const char *text_in(const json_t *row, const char *key)
{
    const char *text = json_string_value(json_object_get(row, key));
    return text ? text : "";
}

static void print_counts(FILE *stream, const json_t *row, const char *name)
{
    fprintf(stream, "%7lld %7lld %7lld %12lld ", count_in(row, "units"), count_in(row, "passed"),
            count_in(row, "failed"), count_in(row, "interrupted"));
    if (count_in(row, "units"))
        fprintf(stream, "%7.2f%%  ", json_number_value(json_object_get(row, "yield_percent")));
    else
        fprintf(stream, "%8s  ", "-");
    put_text(stream, name);
    fputc('\n', stream);
}

static void print_summary(FILE *stream, const json_t *summary)
{
    const json_t *sockets = json_object_get(summary, "by_socket");
    const json_t *causes = json_object_get(summary, "by_cause");
    fputs("  units  passed  failed  interrupted    yield  socket\n", stream);
    for (size_t i = 0; i < json_array_size(sockets); i++)
        print_counts(stream, json_array_get(sockets, i),
                     text_in(json_array_get(sockets, i), "socket"));
    print_counts(stream, summary, "(all)");
    const json_t *at_once = json_object_get(summary, "first_pass_yield_percent");
    if (json_is_number(at_once) && !json_equal(at_once, json_object_get(summary, "yield_percent")))
        fprintf(stream, "%44.2f%%  (all, at the first attempt)\n", json_number_value(at_once));
    for (size_t i = 0; i < json_array_size(causes); i++) {
        fprintf(stream, "%s%7lld  ", i ? "" : "\n  units  cause of failure\n",
                count_in(json_array_get(causes, i), "units"));
        put_text(stream, text_in(json_array_get(causes, i), "cause"));
        fputc('\n', stream);
    }
    if (count_in(summary, "undelivered"))
        fprintf(stream, "\n%7lld  undelivered by --on-unit; see 'batch --resend'\n",
                count_in(summary, "undelivered"));
}

static json_t *query(const struct log *log, const char *before, const char *after)
{
    return fetch(log_filter_prepare(&log->filter, &log->ledger, before, after));
}

static enum ddcprog_status summarise(void *context, struct problem *problem)
{
    struct log *log = context;
    json_t *totals = query(log, TOTALS, BY_UNIT);
    json_t *undelivered = totals ? query(log, UNDELIVERED, "AND " IS_UNDELIVERED) : NULL;
    json_t *sockets =
        undelivered ? query(log, BY_SOCKET, ") GROUP BY socket ORDER BY socket") : NULL;
    json_t *causes = sockets ? query(log, BY_CAUSE, FAILURES) : NULL;
    json_decref(log->summary);
    log->summary = json_incref(json_array_get(totals, 0));
    json_object_update(log->summary, json_array_get(undelivered, 0));
    json_object_set_new(log->summary, "by_socket", sockets);
    json_object_set_new(log->summary, "by_cause", causes);
    json_decref(totals);
    json_decref(undelivered);
    return causes ? DDCPROG_OK : ledger_failure(&log->ledger, problem);
}

static enum ddcprog_status report_summary(struct report *report, json_t *summary)
{
    report_set(report, "summary", json_incref(summary));
    if (!report_stream(report))
        return report_done(report, "%lld of %lld units passed", count_in(summary, "passed"),
                           count_in(summary, "units"));
    print_summary(report_stream(report), summary);
    return DDCPROG_OK;
}

static enum ddcprog_status run_log(struct run *run)
{
    struct log log = {0};
    bool is_summary = has(run->options, &option_summary);
    ledger_init(&log.ledger, run->options->file);
    enum ddcprog_status status = log_filter_parse(&log.filter, run->options, run->problem);
    if (!status)
        status = ledger_read(&log.ledger, is_summary ? summarise : copy_rows, &log, run->problem);
    const char *output = option_text(run->options, &option_output);
    if (!status && output && ledger_owns_file(&log.ledger, output))
        status = BAD_INPUT(run->problem, USAGE, "write to another file",
                           "writing %s would destroy a part of the ledger", output);
    if (!status && wal_is_of_other_ledger(&log.ledger))
        report_warning(run->report, "%s holds units of another ledger, and was not read",
                       log.ledger.paths[FILE_WAL]);
    if (!status)
        status =
            is_summary ? report_summary(run->report, log.summary) : print_rows(run, &log.ledger);
    json_decref(log.summary);
    ledger_close(&log.ledger);
    return status;
}

const struct command command_log = {
    .name = "log",
    .argument = "LEDGER",
    .summary = "Print the record of a production line",
    .details = "There is a row for each attempt at each input, and a row must meet every filter. "
               "The output is CSV that is safe to open in "
               "a spreadsheet, or JSON for -o FILE.json. A unit that is being programmed at this "
               "moment shows as interrupted.",
    .example = "log line.db --result failed --since 2026-02-14",
    .options =
        OPTION_GROUPS({"Filters:", OPTION_LIST(LOG_FILTER_OPTIONS)},
                      {"Output:", OPTION_LIST(&option_summary, &option_output)}, GENERAL_GROUP),
    .run = run_log,
};
