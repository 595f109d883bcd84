/* SPDX-License-Identifier: MIT */
#include "batch/ledger/log_filter.h"

#include "batch/ledger/unit.h"

#include <string.h>
#include <time.h>

const struct option_spec filter_serial = {
    .name = "serial",
    .argument = "N",
    .help = "only the unit with this serial number",
    .parse = parse_option_number,
};

const struct option_spec filter_serial_text = {
    .name = "serial-text",
    .argument = "TEXT",
    .help = "only the unit with this serial text",
};

const struct option_spec filter_order = {
    .name = "order",
    .argument = "NAME",
    .help = "only rows of this order",
};

const struct option_spec filter_result = {
    .name = "result",
    .argument = "WORD",
    .help = "only rows that are passed, failed, interrupted or already-done",
};

const struct option_spec filter_since = {
    .name = "since",
    .argument = "TIME",
    .help = "only rows from this date or time on, in UTC, as in 2026-02-14",
};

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
    const char *since = option_text(options, &filter_since);
    if (since && !parse_time(since, filter->since))
        return BAD_INPUT(problem, USAGE,
                         "write it as in 2026-02-14, 2026-02-14T06:00 or 2026-02-14T06:00+01:00",
                         "'%s' is not a date or a time", since);
    const char *result = option_text(options, &filter_result);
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
        const struct option_spec *option;
        const char *condition;
    } conditions[] = {
        {&filter_serial, "u.serial = :serial"},
        {&filter_serial_text, "u.serial_text = :text"},
        /* A unit that was reworked is still one of its first order's good units. */
        {&filter_order, "(a.order_name = :order OR :result IS 'passed' AND u.order_name = :order)"},
        {&filter_since, "a.time >= :since"},
        /* A pass that a later attempt has replaced must not end up on a list of good units. */
        {&filter_result, "a.result = :result AND (a.result != 'passed' OR a.attempt = u.attempt)"},
    };
    const struct options *options = filter->options;
    sqlite3_str *sql = sqlite3_str_new(NULL);
    sqlite3_str_appendf(sql, "%s FROM attempts a JOIN units u ON u.id = a.unit WHERE %s", before,
                        has(options, &filter_result) ? "1" : "a.result != 'already-done'");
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
    bind_number(statement, ":serial", option_number(options, &filter_serial));
    bind_text(statement, ":text", option_text(options, &filter_serial_text));
    bind_text(statement, ":order", option_text(options, &filter_order));
    bind_text(statement, ":since", filter->since);
    bind_text(statement, ":result", option_text(options, &filter_result));
    return statement;
}
