/* SPDX-License-Identifier: MIT */
#include "batch/config/template.h"

#include "batch/config/options.h"
#include "fields/fields.h"
#include "files/hash.h"
#include "files/load.h"

#include <string.h>
#include <strings.h>
#include <time.h>

static bool says_today(const struct options *options)
{
    return has(options, &option_date) &&
           strcasecmp(option_text(options, &option_date), "today") == 0;
}

static bool any_says_today(const struct setup *setup)
{
    bool is_said = false;
    for (size_t i = 0; i < setup->input_count; i++)
        is_said |= says_today(&setup->inputs[i].options);
    return is_said;
}

/* An input whose date is not the unit's has that date in its template. */
static bool takes_unit_date(const struct setup *setup, const struct input_setup *input)
{
    return says_today(&input->options) ||
           !(has(&input->own, &option_date) || any_says_today(setup));
}

/* Finds the job file's line of a bad field by setting each alone; else gives its section's. */
static uint32_t line_at_fault(const struct setup *setup, const struct input_setup *input,
                              const struct options *options, const struct ddcprog_image *plain,
                              const struct problem *fault)
{
    struct ddcprog_image *trial = allocated(ddcprog_image_new());
    uint32_t line = input->name.line;
    for (size_t i = 0; i < options->count; i++) {
        struct options alone = {.values = {options->values[i]}, .count = 1};
        struct problem problem;
        if (has(&alone, FIELD_OPTIONS) &&
            !ddcprog_image_set(trial, ddcprog_image_data(plain), ddcprog_image_size(plain)) &&
            fields_apply(&alone, trial, &problem) && strcmp(problem.message, fault->message) == 0)
            line = setup_line_of(setup, options->values[i].text);
    }
    ddcprog_image_free(trial);
    return line;
}

static enum ddcprog_status load(struct template *template, const struct setup *setup,
                                struct run run)
{
    const struct input_setup *input = template->input;
    struct options options = input->options;
    template->takes_unit_date = takes_unit_date(setup, input);
    if (template->takes_unit_date)
        options_unset(&options, OPTION_LIST(&option_date));
    run.options = &options;
    run.image = template->image = allocated(ddcprog_image_new());
    enum ddcprog_status status = image_load(&run);
    if (!status)
        status = image_require_valid(&run);
    if (status) {
        setup_cite_line(setup, input->template.line, run.problem);
        return status;
    }
    struct ddcprog_image *plain = allocated(ddcprog_image_new());
    ddcprog_image_set(plain, ddcprog_image_data(run.image), ddcprog_image_size(run.image));
    status = fields_edit(&run);
    if (status)
        setup_cite_line(setup, line_at_fault(setup, input, &options, plain, run.problem),
                        run.problem);
    ddcprog_image_free(plain);
    template->edid = *ddcprog_image_edid(run.image);
    snprintf(template->hash, sizeof template->hash, "%016llx",
             (unsigned long long)hash_bytes(ddcprog_image_data(run.image),
                                            ddcprog_image_size(run.image)));
    return status;
}

enum ddcprog_status templates_load(struct template *templates, const struct setup *setup,
                                   const struct run *run)
{
    enum ddcprog_status status = DDCPROG_OK;
    for (size_t i = 0; i < setup->input_count && !status; i++) {
        templates[i].input = &setup->inputs[i];
        status = load(&templates[i], setup, *run);
    }
    return status;
}

void templates_free(struct template *templates, size_t count)
{
    for (size_t i = 0; i < count; i++)
        ddcprog_image_free(templates[i].image);
}

static void date_this_week(struct serial *serial)
{
    time_t now = time(NULL);
    struct tm local;
    char year[16];
    char week[16];
    localtime_r(&now, &local);
    strftime(year, sizeof year, "%G", &local);
    strftime(week, sizeof week, "%V", &local);
    parse_number(year, &serial->year);
    parse_number(week, &serial->week);
}

void templates_date_unit(const struct setup *setup, struct serial *serial)
{
    if (serial->year)
        return;
    if (any_says_today(setup)) {
        date_this_week(serial);
    } else if (has(&setup->options, &option_date)) {
        serial->year = date_year(&setup->options);
        serial->week = date_week(&setup->options);
    }
}

/* A ledger of version 1 may give a unit its template's own date, which need not be one to stamp. */
static bool needs_date(const struct template *template, const struct serial *serial)
{
    const struct ddcprog_edid *edid = &template->edid;
    bool is_same = edid->year == serial->year && edid->week == serial->week && !edid->is_model_year;
    return template->takes_unit_date && serial->year && serial->week != UINT8_MAX && !is_same;
}

enum ddcprog_status template_stamp(const struct template *template, const struct serial *serial,
                                   struct ddcprog_image *image, struct problem *problem)
{
    enum ddcprog_status status = ddcprog_image_set(image, ddcprog_image_data(template->image),
                                                   ddcprog_image_size(template->image));
    if (!status && serial->number)
        status = ddcprog_image_stamp_serial(image, serial->number);
    if (!status && serial->text[0])
        status = ddcprog_image_stamp_text(image, serial->text);
    if (!status && needs_date(template, serial))
        status = ddcprog_image_stamp_date(image, serial->year, serial->week);
    if (status)
        problem_from(problem, template->input->name.text, ddcprog_image_error(image));
    return status;
}
