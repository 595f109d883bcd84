/* SPDX-License-Identifier: MIT */
#include "batch/ledger/log_filter.h"

#include "batch/ledger/unit.h"

#include <string.h>
#include <time.h>

static bool parse_time(const char *text, char *since)
{
    static const char *const clocks[] = {"T%H:%M:%S%z", "T%H:%M%z",  " %H:%M:%S%z",
                                         " %H:%M%z",    "T%H:%M:%S", "T%H:%M",
                                         " %H:%M:%S",   " %H:%M",    ""};
    for (size_t i = 0; i < COUNT_OF(clocks) && strspn(text, "0123456789") == 4; i++) {
        struct tm given = {0};
        const char *rest = strptime(text, "%Y-%m-%d", &given);
        rest = rest ? strptime(rest, clocks[i], &given) : NULL;
        if (!rest || *rest)
            continue;
        long offset = given.tm_gmtoff;
        int day = given.tm_mday;
        time_t moment = timegm(&given) - offset;
        /* timegm() carries 30 February over into March. */
        return given.tm_mday == day && strftime(since, TIME_SIZE, "%Y-%m-%dT%H:%M:%SZ",
                                                gmtime_r(&moment, &given)) == TIME_SIZE - 1;
    }
    return false;
}

enum ddcprog_status log_filter_parse(struct log_filter *filter, const struct options *options,
                                     struct problem *problem)
{
    *filter = (struct log_filter){.options = options};
    const char *since = options->text[OPTION_SINCE];
    if (since && !parse_time(since, filter->since))
        return BAD_INPUT(problem, USAGE,
                         "write it as in 2026-02-14, 2026-02-14T06:00 or 2026-02-14T06:00+01:00",
                         "'%s' is not a date or a time", since);
    const char *result = options->text[OPTION_RESULT];
    for (enum unit_result known = 0; known <= UNIT_ALREADY_DONE; known++) {
        if (!result || strcmp(result, unit_result_name(known)) == 0)
            return DDCPROG_OK;
    }
    return BAD_INPUT(problem, USAGE, "use passed, failed, interrupted or already-done",
                     "there is no result '%s'", result);
}

sqlite3_stmt *log_filter_prepare(const struct log_filter *filter, const struct ledger *ledger,
                                 const char *before, const char *after)
{
    static const struct {
        uint64_t option;
        const char *condition;
    } conditions[] = {
        {OPT(SERIAL), "u.serial = :serial"},
        {OPT(SERIAL_TEXT), "u.serial_text = :text"},
        {OPT(ORDER), "a.order_name = :order"},
        {OPT(SINCE), "a.time >= :since"},
        /* A pass that a later attempt has replaced must not end up on a list of good units. */
        {OPT(RESULT), "a.result = :result AND (a.result != 'passed' OR a.attempt = u.attempt)"},
    };
    const struct options *options = filter->options;
    sqlite3_str *sql = sqlite3_str_new(NULL);
    sqlite3_str_appendf(sql, "%s FROM attempts a JOIN units u ON u.id = a.unit WHERE %s", before,
                        has(options, OPT(RESULT)) ? "1" : "a.result != 'already-done'");
    for (size_t i = 0; i < COUNT_OF(conditions); i++) {
        if (has(options, conditions[i].option))
            sqlite3_str_appendf(sql, " AND %s", conditions[i].condition);
    }
    sqlite3_str_appendf(sql, " %s", after);
    char *text = allocated(sqlite3_str_finish(sql));
    sqlite3_stmt *statement = NULL;
    sqlite3_prepare_v2(ledger->database, text, -1, &statement, NULL);
    sqlite3_free(text);
    if (!statement)
        return NULL;
    bind_number(statement, ":serial", options->number[OPTION_SERIAL]);
    bind_text(statement, ":text", options->text[OPTION_SERIAL_TEXT]);
    bind_text(statement, ":order", options->text[OPTION_ORDER]);
    bind_text(statement, ":since", filter->since);
    bind_text(statement, ":result", options->text[OPTION_RESULT]);
    return statement;
}
