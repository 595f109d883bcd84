/* SPDX-License-Identifier: MIT */
/* What a command has to say: data on standard output, words on standard error, or one object. */
#ifndef CLI_REPORT_H
#define CLI_REPORT_H

#include "base/files.h"
#include "base/text.h"
#include "options/common.h"

struct report {
    const struct options *options;
    struct problem outcome; /* its message describes a success too */
    struct output output;   /* where the text data, or the JSON, goes */
    json_t *json;
    json_t *notes;
    bool json_is_open;    /* the command has printed the opening brace and some members */
    bool json_is_printed; /* the command has printed objects of its own, and needs no other */
    bool changed_part;    /* so the exit code must speak of the part, whatever the output did */
};

void report_init(struct report *report, const struct options *options);

/* The stream for data as text, or NULL under --json. */
FILE *report_stream(const struct report *report);

/* Adds a member to the JSON object, which takes the value over. */
void report_set(struct report *report, const char *key, json_t *value);

/* -q silences a note, but not a warning. Both appear in the JSON. */
void report_note(struct report *report, const char *format, ...) PRINTF_LIKE(2);
void report_warning(struct report *report, const char *format, ...) PRINTF_LIKE(2);
void report_verbose(const struct report *report, const char *format, ...) PRINTF_LIKE(2);

/* Sets the closing message, and returns DDCPROG_OK. */
enum ddcprog_status report_done(struct report *report, const char *format, ...) PRINTF_LIKE(2);

/* Adds status, message, cause, hint, offset and line to an object. */
void json_add_outcome(json_t *object, enum ddcprog_status status, const struct problem *outcome);
void put_json_line(FILE *stream, const json_t *object);

/* Prints the outcome, frees the report and returns the exit code. */
enum ddcprog_status report_finish(struct report *report, enum ddcprog_status status);

#endif
