/* SPDX-License-Identifier: MIT */
#include "output/report.h"

#include <stdarg.h>

#define DUMP_FLAGS JSON_ENSURE_ASCII
#define MAX_NOTES 100 /* a line may run, and warn, for months */

void report_init(struct report *report, const struct options *options)
{
    /* No key comes from outside, so jansson need not open /dev/urandom to vary its hashes. */
    json_object_seed(1);
    *report = (struct report){
        .options = options, .json = allocated(json_object()), .notes = allocated(json_array())};
    problem_clear(&report->outcome);
    output_open(&report->output, NULL, &report->outcome);
}

FILE *report_stream(const struct report *report)
{
    return has(report->options, &option_json) ? NULL : report->output.stream;
}

void report_set(struct report *report, const char *key, json_t *value)
{
    json_object_set_new(report->json, key, value);
}

static void say(const char *label, enum colour colour, const char *text)
{
    fputs("ddcprog: ", stderr);
    if (label)
        put_coloured(stderr, colour, label);
    put_text(stderr, text);
    fputc('\n', stderr);
}

static void remark(struct report *report, bool is_warning, const char *format, va_list arguments)
{
    char text[sizeof report->outcome.message];
    vsnprintf(text, sizeof text, format, arguments);
    if (json_array_size(report->notes) < MAX_NOTES)
        json_array_append_new(report->notes, json_text(text));
    if (is_warning || !has(report->options, &option_quiet, &option_json))
        say(is_warning ? "warning: " : "note: ", COLOUR_YELLOW, text);
}

void report_note(struct report *report, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    remark(report, false, format, arguments);
    va_end(arguments);
}

void report_warning(struct report *report, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    remark(report, true, format, arguments);
    va_end(arguments);
}

void report_verbose(const struct report *report, const char *format, ...)
{
    char text[sizeof report->outcome.message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (has(report->options, &option_verbose))
        say(NULL, COLOUR_GREEN, text);
}

enum ddcprog_status report_done(struct report *report, const char *format, ...)
{
    problem_clear(&report->outcome);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(report->outcome.message, sizeof report->outcome.message, format, arguments);
    va_end(arguments);
    return DDCPROG_OK;
}

void json_add_outcome(json_t *object, enum ddcprog_status status, const struct problem *outcome)
{
    json_object_set_new(object, "status", json_string(ddcprog_status_name(status)));
    json_object_set_new(object, "message", json_text(outcome->message));
    json_object_set_new(object, "cause", json_string(ddcprog_cause_name(outcome->cause)));
    json_object_set_new(object, "hint", json_text(outcome->hint));
    json_object_set_new(object, "offset",
                        outcome->offset < 0 ? json_null() : json_integer(outcome->offset));
    json_object_set_new(object, "line", outcome->line ? json_integer(outcome->line) : json_null());
}

void put_json_line(FILE *stream, const json_t *object)
{
    json_dumpf(object, stream, DUMP_FLAGS | JSON_REAL_PRECISION(8));
    fputc('\n', stream);
}

static void print_json(struct report *report, enum ddcprog_status status)
{
    if (!has(report->options, &option_json) || report->json_is_printed)
        return;
    json_t *object = allocated(json_object());
    json_add_outcome(object, status, &report->outcome);
    json_object_set(object, "notes", report->notes);
    json_object_update(object, report->json);
    if (report->json_is_open) {
        json_dumpf(object, report->output.stream, DUMP_FLAGS | JSON_EMBED);
        fputs("}\n", report->output.stream);
    } else {
        put_json_line(report->output.stream, object);
    }
    json_decref(object);
}

static void print_words(const struct report *report, enum ddcprog_status status)
{
    const struct problem *outcome = &report->outcome;
    if (!outcome->message[0] || (!status && has(report->options, &option_quiet, &option_json)))
        return;
    say(status > DDCPROG_DIFFERS ? "error: " : NULL, COLOUR_RED, outcome->message);
    if (outcome->hint[0])
        say("next: ", COLOUR_YELLOW, outcome->hint);
}

/* A failed command leaves no output file, so its JSON goes to standard output. */
static void drop_output_file(struct report *report)
{
    report->json_is_open &= report->output.stream == stdout;
    output_discard(&report->output);
}

static enum ddcprog_status deliver(struct report *report, enum ddcprog_status status)
{
    struct problem problem;
    if (status > DDCPROG_DIFFERS)
        drop_output_file(report);
    bool is_file = report->output.stream != stdout;
    print_json(report, status);
    if (!output_commit(&report->output, &problem) || status > DDCPROG_DIFFERS)
        return status;
    if (report->changed_part) {
        report_warning(report, "%s", problem.message);
        return status;
    }
    report->outcome = problem;
    report->json_is_open = false;
    if (is_file)
        print_json(report, DDCPROG_BAD_INPUT);
    return DDCPROG_BAD_INPUT;
}

enum ddcprog_status report_finish(struct report *report, enum ddcprog_status status)
{
    status = deliver(report, status);
    fflush(stdout);
    print_words(report, status);
    json_decref(report->json);
    json_decref(report->notes);
    return status;
}
