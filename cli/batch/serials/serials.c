/* SPDX-License-Identifier: MIT */
#include "batch/serials/serials.h"

#include "batch/config/options.h"
#include "batch/serials/serial_format.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* A list that is taken up again may start with thousands that are spent. */
#define MAX_NAMED 20

const char *source_name(enum source source)
{
    static const char *const names[] = {NULL, "counter", "list", "list", "command", SOURCE_SCANNER};
    return names[source];
}

static PRINTF_LIKE(3) void say(const struct serials *serials, enum ddcprog_cause cause,
                               const char *format, ...)
{
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    serials->tell(serials->context, cause, text);
}

static enum source choose_source(const struct options *options)
{
    if (has(options, &option_serials) && is_standard_stream(option_text(options, &option_serials)))
        return isatty(STDIN_FILENO) ? FROM_SCANNER : FROM_PIPE;
    if (has(options, &option_serials))
        return FROM_LIST;
    if (has(options, &option_scanner))
        return FROM_SCANNER;
    if (has(options, &option_serial_command))
        return FROM_COMMAND;
    return has(options, &option_serial_start) ? FROM_COUNTER : FROM_NOWHERE;
}

static uint32_t last_number(const struct options *options)
{
    return has(options, &option_serial_end) ? option_number(options, &option_serial_end)
                                            : UINT32_MAX;
}

static enum ddcprog_status load_list(struct serials *serials, struct problem *problem)
{
    const char *path = option_text(serials->options, &option_serials);
    const struct serial_list *list = &serials->list;
    struct file_data data;
    enum ddcprog_status status = read_file(path, &data, problem);
    if (!status)
        status = serial_list_parse(&serials->list, &data, path, &serials->rules, problem);
    free(data.bytes);
    for (size_t i = 0; !status && i < list->skip_count && i < MAX_SKIPS_NAMED; i++)
        say(serials, DDCPROG_CAUSE_NONE, "%s: line %u is %s, and is skipped", path,
            list->skips[i].line, list->skips[i].kind);
    if (!status && list->skip_count > MAX_SKIPS_NAMED)
        say(serials, DDCPROG_CAUSE_NONE, "so are %zu more lines",
            list->skip_count - MAX_SKIPS_NAMED);
    if (!status && list->outlier)
        say(serials, DDCPROG_CAUSE_BAD_LABEL,
            "%s: line %u: '%s' is unlike the other serials, and is taken for one; remove it if it "
            "is not",
            path, list->outlier->line, list->texts + list->outlier->offset);
    return status;
}

static bool gives_text(const struct serials *serials)
{
    return serials->source >= FROM_LIST &&
           (serials->rules.text_form || !serials->rules.number_form);
}

enum ddcprog_status serials_prepare(struct serials *serials, struct problem *problem)
{
    const struct options *options = serials->options;
    serials->source = choose_source(options);
    serials->next_number = option_number(options, &option_serial_start);
    serials->rules = (struct label_rules){.pattern = option_text(options, &option_label),
                                          .text_form = option_text(options, &option_label_text),
                                          .number_form = option_text(options, &option_label_number),
                                          .date_form = option_text(options, &option_label_date)};
    if (serials->next_number > last_number(options))
        return BAD_INPUT(problem, USAGE, "swap them", "--serial-end is below --serial-start");
    if (serials->source == FROM_LIST && has(options, &option_replace))
        return BAD_INPUT(problem, USAGE, "scan each label, or pipe it to --serials -",
                         "--replace would give every used label of a list to a second part");
    if (gives_text(serials) && has(options, &option_serial_text))
        return BAD_INPUT(problem, USAGE, "leave it out",
                         "--serial-text would be replaced by each label");
    enum ddcprog_status status =
        serials->source >= FROM_LIST ? label_rules_compile(&serials->rules, problem) : DDCPROG_OK;
    return !status && serials->source == FROM_LIST ? load_list(serials, problem) : status;
}

void serials_free(struct serials *serials)
{
    serial_list_free(&serials->list);
    label_rules_free(&serials->rules);
}

static enum ddcprog_status number_serial(const struct options *options, uint32_t number,
                                         struct serial *serial, struct problem *problem)
{
    const char *format = option_text(options, &option_serial_format);
    *serial = (struct serial){.number = number};
    return format ? serial_format(format, number, serial->text, problem) : DDCPROG_OK;
}

enum ddcprog_status serials_sample(const struct serials *serials, struct serial *serial,
                                   struct problem *problem)
{
    const struct options *options = serials->options;
    uint32_t widest = option_number(
        options, has(options, &option_serial_end) ? &option_serial_end : &option_serial_start);
    enum ddcprog_status status =
        number_serial(options, serials->rules.number_form ? 1 : widest, serial, problem);
    if (gives_text(serials))
        serial->text[0] = '0';
    return status;
}

enum ddcprog_status serials_find_owner(struct serials *serials, const struct serial *serial,
                                       struct known_unit *owner, bool *is_whole,
                                       struct problem *problem)
{
    owner->id = 0;
    enum ddcprog_status status =
        serial->text[0] ? ledger_find_text(serials->ledger, serial->text, owner, problem)
                        : DDCPROG_OK;
    if (!status && !owner->id && serial->number)
        status = ledger_find_number(serials->ledger, serial->number, owner, problem);
    *is_whole = owner->id && owner->serial.number == serial->number &&
                strcmp(owner->serial.text, serial->text) == 0;
    return status;
}

void serials_refuse(const struct serials *serials, const struct serial *serial, int64_t owner,
                    const char *why)
{
    char buffer[DDCPROG_TEXT_MAX + 1];
    say(serials, DDCPROG_CAUSE_DUPLICATE,
        "the serial '%s' is refused as a duplicate: unit %lld has it%s",
        serial_spelling(serial, buffer), (long long)owner, why);
}

static enum ddcprog_status next_counted(struct serials *serials, struct serial *serial,
                                        struct problem *problem)
{
    const struct options *options = serials->options;
    uint64_t *next = &serials->next_number;
    uint32_t highest;
    enum ddcprog_status status =
        ledger_highest(serials->ledger, option_number(options, &option_serial_start),
                       last_number(options), &highest, problem);
    if (status)
        return status;
    *next = highest >= *next ? (uint64_t)highest + 1 : *next;
    if (*next > last_number(options) || number_serial(options, (uint32_t)*next, serial, problem))
        return DDCPROG_REFUSED;
    const char *format = option_text(options, &option_serial_format);
    if (format && !serials->has_warned_of_width && serial_outgrows_format(format, serial->number)) {
        serials->has_warned_of_width = true;
        say(serials, DDCPROG_CAUSE_USAGE,
            "the counter has outgrown the width of the format '%s', so serials are longer from "
            "'%s' on",
            format, serial->text);
    }
    return DDCPROG_OK;
}

static enum ddcprog_status next_listed(struct serials *serials, struct serial *serial,
                                       struct problem *problem)
{
    if (serials->next_listed == serials->list.count)
        return DDCPROG_REFUSED;
    return label_read(&serials->rules, serial_list_at(&serials->list, serials->next_listed), serial,
                      problem);
}

enum ddcprog_status serials_peek(struct serials *serials, struct serial *serial,
                                 struct problem *problem)
{
    bool is_counted = serials->source == FROM_COUNTER;
    size_t spent = 0;
    enum ddcprog_status status;
    for (;; serials->next_number++, serials->next_listed++) {
        struct known_unit owner = {0};
        bool is_whole;
        status = is_counted ? next_counted(serials, serial, problem)
                            : next_listed(serials, serial, problem);
        if (!status)
            status = serials_find_owner(serials, serial, &owner, &is_whole, problem);
        if (status || !owner.id)
            break;
        if (spent++ < MAX_NAMED)
            serials_refuse(serials, serial, owner.id, "");
    }
    if (spent > MAX_NAMED)
        say(serials, DDCPROG_CAUSE_DUPLICATE, "so are the next %zu of the %s", spent - MAX_NAMED,
            source_name(serials->source));
    return status;
}

void serials_advance(struct serials *serials)
{
    serials->next_number++;
    serials->next_listed++;
}
