/* SPDX-License-Identifier: MIT */
#include "batch/config/setup_load.h"

#include "batch/config/sections.h"
#include "socket/target.h"

#include <stdlib.h>
#include <string.h>

#define OPTS_LOCK (OPT(LOCK) | OPT(FUSE_ONLY))

static enum ddcprog_status in_file(const struct setup *setup, enum ddcprog_status status,
                                   struct problem *problem)
{
    if (status)
        setup_blame(setup, problem->line, problem);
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

/* Besides the same options, the command line displaces those that its own would contradict. */
static uint64_t displaced_by(const struct options *command_line)
{
    uint64_t displaced = command_line->given;
    if (has(command_line, OPTS_LABEL_SOURCE))
        displaced |= OPTS_LABEL_SOURCE | OPTS_COUNTER;
    if (has(command_line, OPT(SERIAL_START)))
        displaced |= OPTS_LABEL_SOURCE | OPTS_LABEL;
    if (has(command_line, OPT(DATE) | OPT(LABEL_DATE)))
        displaced |= OPT(DATE) | OPT(LABEL_DATE);
    return displaced;
}

static void lay_over(struct options *options, const struct options *command_line, uint64_t these,
                     struct problem *problem)
{
    for (enum option_id id = 0; id < OPTION_END; id++) {
        if (these & command_line->given & ~OPT(DEVICE) & OPT_BIT(id))
            options_set(options, id, command_line->text[id], problem);
    }
}

static enum ddcprog_status settle_inputs(struct setup *setup, const struct options *command_line,
                                         struct setting template, struct problem *problem)
{
    if (!setup->input_count)
        setup->inputs[setup->input_count++].options = setup->options;
    if (command_line->file && setup->input_count > 1)
        return BAD_INPUT(problem, USAGE, "leave it out; each [input] names its own",
                         "one template was given for a job with several inputs");
    for (struct input_setup *input = setup->inputs; input < setup->inputs + setup->input_count;
         input++) {
        /* A lock cannot be undone, so an input that declines one keeps its way. */
        uint64_t declined = input->own & ~input->options.given;
        declined |= declined & OPT(LOCK) ? OPTS_LOCK : 0;
        lay_over(&input->options, command_line, input->own & ~declined, problem);
        input->own &= ~command_line->given;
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
        setup_blame(setup, input->name.line, problem);
        return DDCPROG_BAD_INPUT;
    }
    return DDCPROG_OK;
}

/* Each -d, or each 'device' of [job], is a bay of one socket. */
static enum ddcprog_status settle_bays(struct setup *setup, const struct options *command_line,
                                       struct setting *devices, struct problem *problem)
{
    size_t count =
        command_line->device_count ? command_line->device_count : setup->options.device_count;
    for (size_t i = 0; i < command_line->device_count; i++)
        devices[i] = (struct setting){command_line->devices[i], 0};
    if (!count && setup->bay_count)
        return DDCPROG_OK;
    if (setup->input_count > 1 || (setup->bay_count && !command_line->device_count)) {
        problem_set(problem, DDCPROG_CAUSE_USAGE,
                    "name each bay's sockets in a [bay NAME] section, and give no device",
                    "this job takes its sockets from [bay] sections alone");
        setup_blame(setup, devices[0].line, problem);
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

static enum ddcprog_status check_needs(const struct setup *setup, struct problem *problem)
{
    static const struct {
        uint64_t these, need;
        const char *needed;
    } rules[] = {
        {OPT(SERIAL_END) | OPT(SERIAL_FORMAT), OPT(SERIAL_START), "--serial-start"},
        {OPTS_LABEL, OPTS_LABEL_SOURCE, "--scanner, --serials or --serial-command"},
        {OPT(EVENTS), OPT(JSON), "--json"},
    };
    const struct options *options = &setup->options;
    for (size_t i = 0; i < COUNT_OF(rules); i++) {
        uint64_t these = options->given & rules[i].these;
        if (these && !has(options, rules[i].need))
            return BAD_INPUT(problem, USAGE, "add it", "--%s needs %s",
                             option_name((enum option_id)__builtin_ctzll(these)), rules[i].needed);
    }
    if (!has(options, OPT(LEDGER)))
        return BAD_INPUT(problem, USAGE, "add --ledger FILE; a new file is created",
                         "'batch' needs a ledger");
    if (has(options, OPT(TRACE)) && setup->bay_count * setup->input_count > 1)
        return BAD_INPUT(problem, USAGE, "trace one at a time", "--trace takes one socket");
    return options_check(options, OPTS_BATCH | OPTS_GENERAL, problem);
}

enum ddcprog_status setup_load(struct setup *setup, const struct options *command_line,
                               struct problem *problem)
{
    struct setting template = {0};
    struct setting devices[MAX_BAYS] = {0};
    setup->options.command = command_line->command;
    setup->path = command_line->text[OPTION_JOB];
    enum ddcprog_status status = setup->path ? read_job_file(setup, problem) : DDCPROG_OK;
    if (!status)
        status = in_file(setup, sections_read_job(setup, &template, devices, problem), problem);
    if (status)
        return status;
    options_unset(&setup->options, displaced_by(command_line));
    setup->from_file = setup->options.given;
    lay_over(&setup->options, command_line, UINT64_MAX, problem);
    status = in_file(setup, sections_read_inputs(setup, problem), problem);
    if (!status)
        status = settle_inputs(setup, command_line, template, problem);
    if (!status)
        status = in_file(setup, sections_read_bays(setup, problem), problem);
    if (!status)
        status = settle_bays(setup, command_line, devices, problem);
    return status ? status : check_needs(setup, problem);
}
