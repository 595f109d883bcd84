/* SPDX-License-Identifier: MIT */
#include "batch/station/preflight.h"

#include "batch/config/options.h"
#include "batch/serials/serial_format.h"
#include "batch/station/station.h"

struct preview {
    struct station *station;
    struct serial serial;
    bool is_known, is_spent;
};

static enum ddcprog_status try_templates(const struct station *station, struct serial *serial)
{
    enum ddcprog_status status = DDCPROG_OK;
    templates_date_unit(&station->setup, serial);
    for (size_t i = 0; i < station->setup.input_count && !status; i++)
        status = template_stamp(&station->templates[i], serial, station->run->other,
                                station->run->problem);
    return status;
}

static void warn_of_shared_serials(struct station *station, const struct template *template,
                                   const struct serial *sample)
{
    const struct options *options = station->options;
    if (template->edid.serial && !sample->number && !has(options, &option_serial))
        station_say(station, DDCPROG_CAUSE_USAGE,
                    "every unit will carry the template's serial number, %u; --serial 0 clears it",
                    template->edid.serial);
    if (template->edid.serial_text[0] && !sample->text[0] && !has(options, &option_serial_text))
        station_say(station, DDCPROG_CAUSE_USAGE,
                    "every unit will carry the template's serial text, '%s'; --serial-format or "
                    "--serials gives each its own",
                    template->edid.serial_text);
}

static void warn_of_unchecked_labels(struct station *station)
{
    const struct serials *serials = &station->serials;
    if (serials->source >= FROM_COMMAND && !serials->rules.pattern)
        station_say(station, DDCPROG_CAUSE_USAGE,
                    "%s can become a unit's serial; describe the labels with --label, as in "
                    "--label 'AB[0-9]{6}'",
                    serials->source == FROM_SCANNER
                        ? "any barcode or stray key"
                        : "anything that --serial-command prints, even an error message,");
}

enum ddcprog_status preflight_check(struct station *station)
{
    const struct serials *serials = &station->serials;
    struct problem *problem = station->run->problem;
    struct serial sample;
    enum ddcprog_status status = serials_sample(serials, &sample, problem);
    if (!status)
        status = try_templates(station, &sample);
    for (size_t i = 0; !status && i < station->setup.input_count; i++)
        warn_of_shared_serials(station, &station->templates[i], &sample);
    for (size_t i = 0; !status && serials->rules.date_form && i < serials->list.count; i++) {
        label_read(&serials->rules, serial_list_at(&serials->list, i), &sample, problem);
        status = try_templates(station, &sample);
        if (status) {
            problem->line = serials->list.items[i].line;
            problem_hint(problem, "correct line %u of the list", problem->line);
        }
    }
    if (!status)
        warn_of_unchecked_labels(station);
    const char *format = option_text(station->options, &option_serial_format);
    if (!status && format && has(station->options, &option_serial_end) &&
        serial_outgrows_format(format, sample.number))
        station_say(station, DDCPROG_CAUSE_USAGE,
                    "the counter will outgrow the width of the format '%s' before --serial-end",
                    format);
    return status;
}

static enum ddcprog_status find_next_serial(void *context, struct problem *problem)
{
    struct preview *preview = context;
    struct serials *serials = &preview->station->serials;
    if (serials->source == FROM_NOWHERE) {
        bool has_serials;
        enum ddcprog_status status = ledger_has_serials(serials->ledger, &has_serials, problem);
        if (has_serials)
            return BAD_INPUT(problem, USAGE,
                             "add --serial-start, --serials, --scanner or --serial-command",
                             "the units of this ledger have serials, and this run would give none");
        preview->is_known = true;
        return status;
    }
    if (serials->source > FROM_LIST)
        return DDCPROG_OK;
    enum ddcprog_status status = serials_peek(serials, &preview->serial, problem);
    preview->is_known = !status;
    preview->is_spent = status == DDCPROG_REFUSED;
    if (status)
        preview->serial = (struct serial){0};
    return preview->is_spent ? DDCPROG_OK : status;
}

static void describe_next(const struct preview *preview, char *words, size_t capacity)
{
    static const char *const unknown[] = {
        [FROM_NOWHERE] = "the units get no serial",
        [FROM_COUNTER] = "no serial is left in the range",
        [FROM_LIST] = "no serial is left in the list",
        [FROM_PIPE] = "the next serial comes from standard input",
        [FROM_COMMAND] = "the next serial comes from the command",
        [FROM_SCANNER] = "the next serial comes from the scanner",
    };
    const struct serial *serial = &preview->serial;
    char buffer[DDCPROG_TEXT_MAX + 1];
    if (serial->number && serial->text[0])
        snprintf(words, capacity, "the next serial is %s (number %u)", serial->text,
                 serial->number);
    else if (serial_is_given(serial))
        snprintf(words, capacity, "the next serial is %s", serial_spelling(serial, buffer));
    else
        snprintf(words, capacity, "%s", unknown[preview->station->serials.source]);
}

static json_t *preview_json(const struct preview *preview)
{
    const struct station *station = preview->station;
    const struct serial *serial = &preview->serial;
    return json_pack("{so sb so so so so}", "ledger", json_text(station->ledger.path),
                     "ledger_is_new", station->ledger.is_new, "serial",
                     serial->number ? json_integer(serial->number) : json_null(), "serial_text",
                     json_text(serial->text), "year",
                     serial->year ? json_integer(serial->year) : json_null(), "week",
                     serial->year ? json_integer(serial->week) : json_null());
}

static void print_input(FILE *stream, const struct template *template, const struct serial *serial,
                        struct ddcprog_image *image)
{
    const struct input_setup *input = template->input;
    const struct ddcprog_edid *edid = ddcprog_image_edid(image);
    char text[PATH_MAX + 256];
    char date[48] = "";
    if (serial->year || has(&input->options, &option_date))
        snprintf(date, sizeof date, ", dated %u-W%02u", edid->year, edid->week);
    snprintf(text, sizeof text, "%s%s%s: %zu bytes, %s %04X %s%s, %s",
             input->name.text ? input->name.text : "", input->name.text ? ": " : "",
             input->template.text, ddcprog_image_size(image), edid->maker, edid->product,
             edid->name, date,
             has(&input->options, &option_lock, &option_fuse_only) ? "to be locked"
                                                                   : "not to be locked");
    put_text(stream, text);
    fputc('\n', stream);
}

static enum ddcprog_status report_inputs(const struct preview *preview)
{
    const struct station *station = preview->station;
    const struct run *run = station->run;
    json_t *inputs = allocated(json_array());
    report_set(run->report, "inputs", inputs);
    for (const struct template *template = station->templates;
         template <station->templates + station->setup.input_count; template ++) {
        enum ddcprog_status status =
            template_stamp(template, &preview->serial, run->other, run->problem);
        if (status)
            return status;
        json_t *image = preview->is_known ? json_hex(ddcprog_image_data(run->other),
                                                     ddcprog_image_size(run->other))
                                          : json_null();
        json_array_append_new(inputs, json_pack("{so so ss so}", "input",
                                                json_text(template->input->name.text), "template",
                                                json_text(template->input->template.text),
                                                "template_hash", template->hash, "image", image));
        if (report_stream(run->report))
            print_input(report_stream(run->report), template, &preview->serial, run->other);
    }
    return DDCPROG_OK;
}

static const char *ledger_words(const struct station *station)
{
    if (station->ledger.is_new)
        return has(station->options, &option_dry_run) ? "would be new" : "is new";
    return station->ledger.was_migrated ? "is continued, and was migrated to version 3"
                                        : "is continued";
}

enum ddcprog_status preflight_report(struct station *station)
{
    struct preview preview = {.station = station};
    struct report *report = station->run->report;
    const struct quota *quota = &station->quota;
    bool is_met;
    enum ddcprog_status status =
        ledger_consult(&station->ledger, find_next_serial, &preview, station->run->problem);
    if (!status)
        status = quota_check(&station->quota, &is_met, station->run->problem);
    if (status)
        return status;
    templates_date_unit(&station->setup, &preview.serial);
    char next[96];
    char order[256] = "";
    char words[PATH_MAX + 512];
    describe_next(&preview, next, sizeof next);
    if (quota->count && quota->order)
        snprintf(order, sizeof order, "; the order %.100s has %lld of %u units", quota->order,
                 (long long)quota->passed, quota->count);
    snprintf(words, sizeof words, "the ledger %s %s; %s%s", station->ledger.path,
             ledger_words(station), next, order);
    if (!has(station->options, &option_dry_run)) {
        station_tell(station, DDCPROG_CAUSE_NONE, words);
        display_event(&station->display, "started", NULL, preview_json(&preview));
        return DDCPROG_OK;
    }
    json_object_update_new(report->json, preview_json(&preview));
    report_set(report, "dry_run", json_true());
    status = report_inputs(&preview);
    return status ? status : report_done(report, "%s; nothing was written", words);
}
