/* SPDX-License-Identifier: MIT */
#include "batch/config/setup_load.h"

#include "batch/config/options.h"
#include "batch/config/sections.h"
#include "socket/target.h"

#include <stdlib.h>
#include <string.h>

static enum ddcprog_status in_file(const struct setup *setup, enum ddcprog_status status,
                                   struct problem *problem)
{
    if (status)
        setup_cite_line(setup, problem->line, problem);
    return status;
}

static enum ddcprog_status read_job_file(struct setup *setup, struct problem *problem)
{
    const char *slash = strrchr(setup->path, '/');
    snprintf(setup->folder, sizeof setup->folder, "%.*s",
             slash ? (int)(slash + 1 - setup->path) : 0, setup->path);
    struct file_data data;
    enum ddcprog_status status = read_file(setup->path, &data, problem);
    if (status)
        return status;
    status = job_file_parse(&setup->file, &data, problem);
    free(data.bytes);
    if (status && !problem->line)
        problem->line = 1;
    return in_file(setup, status, problem);
}

/* The command line replaces the file's same options, and those that would contradict it. */
static void drop_overridden(struct options *options, const struct options *command_line)
{
    for (size_t i = 0; i < command_line->count; i++)
        options_unset(options, OPTION_LIST(command_line->values[i].option));
    if (has(command_line, LABEL_SOURCE_OPTIONS))
        options_unset(options, OPTION_LIST(LABEL_SOURCE_OPTIONS, COUNTER_OPTIONS));
    if (has(command_line, &option_serial_start))
        options_unset(options, OPTION_LIST(LABEL_SOURCE_OPTIONS, LABEL_OPTIONS));
    if (has(command_line, &option_date, &option_label_date))
        options_unset(options, OPTION_LIST(&option_date, &option_label_date));
}

/* The command line's values of `option` replace any others. Its sockets become bays instead. */
static void override(struct options *options, const struct options *command_line,
                     const struct option_spec *option, struct problem *problem)
{
    if (option == &option_device)
        return;
    options_unset(options, OPTION_LIST(option));
    for (size_t i = 0; i < option_times(command_line, option); i++)
        options_set(options, option, option_text_at(command_line, option, i), problem);
}

static bool turns_off(const struct input_setup *input, const struct option_spec *option)
{
    return has(&input->own, option) && !has(&input->options, option);
}

static void override_input(struct input_setup *input, const struct options *command_line,
                           struct problem *problem)
{
    /* A lock cannot be undone, so an input's "lock = no" outweighs the command line. */
    bool declines_lock = turns_off(input, &option_lock);
    for (size_t i = 0; i < command_line->count; i++) {
        const struct option_spec *option = command_line->values[i].option;
        bool is_declined = turns_off(input, option) ||
                           (declines_lock && option_is_in(option, OPTION_LIST(LOCK_OPTIONS)));
        if (has(&input->own, option) && !is_declined)
            override(&input->options, command_line, option, problem);
        options_unset(&input->own, OPTION_LIST(option));
    }
}

static enum ddcprog_status resolve_inputs(struct setup *setup, const struct options *command_line,
                                          struct setting template, struct problem *problem)
{
    if (!setup->input_count)
        setup->inputs[setup->input_count++].options = setup->options;
    if (command_line->file && setup->input_count > 1)
        return BAD_INPUT(problem, USAGE, "leave it out; each [input] names its own",
                         "one template was given for a job with several inputs");
    for (struct input_setup *input = setup->inputs; input < setup->inputs + setup->input_count;
         input++) {
        override_input(input, command_line, problem);
        if (command_line->file)
            input->template = (struct setting){command_line->file, 0};
        else if (!input->template.text)
            input->template = template;
        input->options.file = input->template.text;
        if (input->template.text)
            continue;
        if (!input->name.text)
            return BAD_INPUT(problem, USAGE, "name one, or a job file with --job that names one",
                             "'batch' needs a TEMPLATE");
        problem_set(problem, DDCPROG_CAUSE_BAD_FORM, "add template = FILE",
                    "the input '%s' has no template", input->name.text);
        setup_cite_line(setup, input->name.line, problem);
        return DDCPROG_BAD_INPUT;
    }
    return DDCPROG_OK;
}

/* Each -d, or each 'device' of [job], is a bay of one socket. */
static enum ddcprog_status resolve_bays(struct setup *setup, const struct options *command_line,
                                        struct setting *devices, struct problem *problem)
{
    size_t given = option_times(command_line, &option_device);
    size_t count = given ? given : option_times(&setup->options, &option_device);
    if (count > MAX_BAYS)
        return BAD_INPUT(problem, USAGE, "run a second batch on the same ledger",
                         "there are more than %d sockets", MAX_BAYS);
    for (size_t i = 0; i < given; i++)
        devices[i] = (struct setting){option_text_at(command_line, &option_device, i), 0};
    if (!count && setup->bay_count)
        return DDCPROG_OK;
    if (setup->input_count > 1 || (setup->bay_count && !given)) {
        problem_set(problem, DDCPROG_CAUSE_USAGE,
                    "name each bay's sockets in a [bay NAME] section, and give no device",
                    "this job takes its sockets from [bay] sections alone");
        setup_cite_line(setup, devices[0].line, problem);
        return DDCPROG_BAD_INPUT;
    }
    if (!count)
        devices[count++].text = target_device(command_line);
    if (!devices[0].text)
        return BAD_INPUT(problem, USAGE, "add a -d for each", "no socket was named");
    for (size_t i = 0; i < count; i++)
        setup->bays[i] = (struct bay_setup){.name = devices[i], .sockets = {devices[i]}};
    setup->bay_count = count;
    return DDCPROG_OK;
}

static enum ddcprog_status check_required_options(const struct setup *setup,
                                                  struct problem *problem)
{
    const struct {
        const struct option_spec *const *these;
        const struct option_spec *const *need;
        const char *needed;
    } rules[] = {
        {OPTION_LIST(&option_serial_end, &option_serial_format), OPTION_LIST(&option_serial_start),
         "--serial-start"},
        {OPTION_LIST(LABEL_OPTIONS), OPTION_LIST(LABEL_SOURCE_OPTIONS),
         "--scanner, --serials or --serial-command"},
        {OPTION_LIST(&option_replace), OPTION_LIST(LABEL_SOURCE_OPTIONS),
         "--scanner, --serials - or --serial-command"},
        {OPTION_LIST(&option_resend), OPTION_LIST(&option_on_unit), "--on-unit"},
        {OPTION_LIST(&option_events), OPTION_LIST(&option_json), "--json"},
    };
    const struct options *options = &setup->options;
    for (size_t i = 0; i < COUNT_OF(rules); i++) {
        const struct option_spec *given = options_first_of(options, rules[i].these);
        if (given && !options_first_of(options, rules[i].need))
            return BAD_INPUT(problem, USAGE, "add it", "--%s needs %s", given->name,
                             rules[i].needed);
    }
    if (!has(options, &option_ledger))
        return BAD_INPUT(problem, USAGE, "add --ledger FILE; a new file is created",
                         "'batch' needs a ledger");
    if (has(options, &option_trace) && setup->bay_count * setup->input_count > 1)
        return BAD_INPUT(problem, USAGE, "trace one at a time", "--trace takes one socket");
    return options_check(options, problem);
}

enum ddcprog_status setup_load(struct setup *setup, const struct options *command_line,
                               struct problem *problem)
{
    struct setting template = {0};
    struct setting devices[MAX_BAYS] = {0};
    setup->options.command = command_line->command;
    setup->path = option_text(command_line, &option_job);
    enum ddcprog_status status = setup->path ? read_job_file(setup, problem) : DDCPROG_OK;
    if (!status)
        status = in_file(setup, sections_read_job(setup, &template, devices, problem), problem);
    if (status)
        return status;
    drop_overridden(&setup->options, command_line);
    setup->from_file = setup->options;
    for (size_t i = 0; i < command_line->count; i++)
        override(&setup->options, command_line, command_line->values[i].option, problem);
    status = in_file(setup, sections_read_inputs(setup, problem), problem);
    if (!status)
        status = resolve_inputs(setup, command_line, template, problem);
    if (!status)
        status = in_file(setup, sections_read_bays(setup, problem), problem);
    if (!status)
        status = resolve_bays(setup, command_line, devices, problem);
    return status ? status : check_required_options(setup, problem);
}
