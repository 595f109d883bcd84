/* SPDX-License-Identifier: MIT */
/* Finds the command, runs it and reports. */
#include "commands/command.h"
#include "options/command_line.h"
#include "socket/signals.h"
#include "socket/target.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

static const struct command *const commands[] = {
    &command_list,    &command_info,   &command_diagnose, &command_repair, &command_edit,
    &command_read,    &command_write,  &command_verify,   &command_erase,  &command_lock,
    &command_convert, &command_create, &command_backups,  &command_parts,  &command_selftest,
    &command_batch,   &command_log,
};

static void print_overview(void)
{
    command_line_help("ddcprog", "COMMAND [FILE]",
                      "Read, write, verify and lock the EEPROMs that identify monitors.",
                      OPTION_GROUPS(SOCKET_GROUP, GENERAL_GROUP));
    puts("\nCommands:");
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        printf("  %-9s %s\n", commands[i]->name, commands[i]->summary);
    puts("\nEach command lists its options, as in 'ddcprog write --help'.\n"
         "'man ddcprog' has the rest. Without hardware, use -d sim:part.sim.");
}

static void print_help(const struct command *command)
{
    char name[32];
    char about[1024];
    snprintf(name, sizeof name, "ddcprog %s", command->name);
    snprintf(about, sizeof about, "%s.\v%s 'man ddcprog-%s' has the rest.", command->summary,
             command->details, command->name);
    command_line_help(name, command->argument, about, command->options);
    printf("\nExample:\n  ddcprog %s\n", command->example);
}

static const struct command *find_command(const char *name)
{
    for (size_t i = 0; name && i < COUNT_OF(commands); i++) {
        if (strcmp(name, commands[i]->name) == 0)
            return commands[i];
    }
    return NULL;
}

static enum ddcprog_status check_usage(const struct command *command, const struct run *run)
{
    const struct options *options = run->options;
    char hint[64];
    snprintf(hint, sizeof hint, "'ddcprog %s --help' shows how it is used", command->name);
    if (options->file && !command->argument)
        return BAD_INPUT(run->problem, USAGE, "the part is named with -d",
                         "'%s' takes no argument, but was given '%s'", command->name,
                         options->file);
    if (!options->file && command->argument && command->argument[0] != '[')
        return BAD_INPUT(run->problem, USAGE, hint, "'%s' needs a %s", command->name,
                         command->argument);
    if (option_times(options, &option_device) > 1 && command != &command_batch)
        return BAD_INPUT(run->problem, USAGE, "only 'batch' works on several",
                         "'%s' takes one socket", command->name);
    return DDCPROG_OK;
}

/* As the extension chooses the form of an image, so it does that of a log. */
static void imply_json(struct options *options, struct problem *problem)
{
    const char *output = option_text(options, &option_output);
    const char *extension = output ? strrchr(output, '.') : NULL;
    if (extension && strcasecmp(extension, ".json") == 0)
        options_set(options, &option_json, NULL, problem);
}

/* Until this succeeds, the report goes by the command line as it was split. */
static enum ddcprog_status bind_options(const struct command *command, struct run *run,
                                        struct options *options)
{
    enum ddcprog_status status =
        command_line_bind(options, run->options, command->options, run->problem);
    if (status)
        return status;
    if (command == &command_log)
        imply_json(options, run->problem);
    run->options = run->report->options = options;
    return check_usage(command, run);
}

static enum ddcprog_status run_command(const struct command *command, struct run *run,
                                       struct options *options)
{
    enum ddcprog_status status = bind_options(command, run, options);
    if (!status)
        status = check_outputs_spare_inputs(run, command == &command_read);
    /* With -f, -o is for an image; without, for the report itself. */
    if (!status && !option_find(command->options, option_format.name))
        status = output_open(&run->report->output, option_text(run->options, &option_output),
                             run->problem);
    if (status)
        return status;
    run->socket = allocated(ddcprog_socket_new());
    run->image = allocated(ddcprog_image_new());
    run->other = allocated(ddcprog_image_new());
    status = target_close(run, command->run(run));
    ddcprog_socket_free(run->socket);
    ddcprog_image_free(run->image);
    ddcprog_image_free(run->other);
    return status;
}

static enum ddcprog_status dispatch(struct run *run, struct options *options)
{
    const struct options *words = run->options;
    const char *hint = "'ddcprog --help' lists the commands";
    bool is_help_word = words->command && strcmp(words->command, "help") == 0;
    const char *name = is_help_word ? words->file : words->command;
    const struct command *command = find_command(name);
    if (name && !command)
        return BAD_INPUT(run->problem, USAGE, hint, "there is no command '%s'", name);
    if (!is_help_word && !has(words, &option_help, &option_version))
        return command ? run_command(command, run, options)
                       : BAD_INPUT(run->problem, USAGE, hint, "no command was given");
    run->report->json_is_printed = true;
    if (has(words, &option_version))
        printf("ddcprog %s\n", ddcprog_version());
    else if (command)
        print_help(command);
    else
        print_overview();
    return DDCPROG_OK;
}

/* Were a standard stream closed, the bus would get its number, and messages would go to a part. */
static void fill_standard_streams(void)
{
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
        if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", O_RDONLY) != fd)
            _exit(DDCPROG_BAD_INPUT);
    }
}

static enum ddcprog_status split_command_line(struct options *words, int argc, char **argv,
                                              struct problem *problem)
{
    const struct option_group *known[COUNT_OF(commands) + 1] = {0};
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        known[i] = commands[i]->options;
    return command_line_split(words, known, argc, argv, problem);
}

int main(int argc, char **argv)
{
    fill_standard_streams();
    setvbuf(stderr, NULL, _IOLBF, BUFSIZ);
    signals_ignore_output_failures();
    struct options words = {0};
    struct options options = {0};
    struct report report;
    report_init(&report, &words);
    struct run run = {.options = &words, .report = &report, .problem = &report.outcome};
    enum ddcprog_status status = split_command_line(&words, argc, argv, run.problem);
    status = report_finish(&report, status ? status : dispatch(&run, &options));
    /* A failure's exit code says more than the signal would. */
    if (!status)
        signals_release();
    return (int)status;
}
