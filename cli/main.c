/* SPDX-License-Identifier: MIT */
/* Finds the command, runs it and reports. */
#include "run/run.h"
#include "socket/signals.h"
#include "socket/target.h"

#include <fcntl.h>
#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const struct command *const commands[] = {
    &command_list,    &command_info,   &command_diagnose, &command_repair, &command_edit,
    &command_read,    &command_write,  &command_verify,   &command_erase,  &command_lock,
    &command_convert, &command_create, &command_backups,  &command_parts,  &command_selftest,
    &command_batch,   &command_log,
};

static void print_overview(void)
{
    options_help("ddcprog", "COMMAND [FILE]",
                 "Read, write, verify and lock the EEPROMs that identify monitors.",
                 OPTS_SOCKET | OPTS_GENERAL);
    puts("\nCommands:");
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        printf("  %-9s %s\n", commands[i]->name, commands[i]->summary);
    puts("\nEach command lists its options, as in 'ddcprog write --help'; 'man ddcprog' has the "
         "rest.\n"
         "To try it without hardware, use -d sim:part.sim.");
}

static void print_help(const struct command *command)
{
    char name[32];
    char about[1024];
    snprintf(name, sizeof name, "ddcprog %s", command->name);
    snprintf(about, sizeof about, "%s.\v%s", command->summary, command->details);
    options_help(name, command->argument, about, command->options | OPTS_GENERAL);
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
    if (options->device_count > 1 && command != &command_batch)
        return BAD_INPUT(run->problem, USAGE, "only 'batch' works on several",
                         "'%s' takes one socket", command->name);
    /* A script may put the same -d and -p before every command. */
    return options_check(options, command->options | OPTS_GENERAL | OPT(DEVICE) | OPT(PART),
                         run->problem);
}

static enum ddcprog_status run_command(const struct command *command, struct run *run)
{
    enum ddcprog_status status = check_usage(command, run);
    if (!status)
        status = check_outputs_spare_inputs(run, command == &command_read);
    /* With -f, -o is for an image; without, for the report itself. */
    if (!status && !(command->options & OPT(FORMAT)))
        status = output_open(&run->report->output, run->options->text[OPTION_OUTPUT], run->problem);
    if (status)
        return status;
    /* A search through a folder does better by using the same memory for each file. */
    if (has(run->options, OPT(LIKE))) {
        mallopt(M_MMAP_MAX, 0);
        mallopt(M_TRIM_THRESHOLD, (int)MAX_FILE_SIZE * 4);
    }
    run->socket = allocated(ddcprog_socket_new());
    run->image = allocated(ddcprog_image_new());
    run->other = allocated(ddcprog_image_new());
    status = target_close(run, command->run(run));
    ddcprog_socket_free(run->socket);
    ddcprog_image_free(run->image);
    ddcprog_image_free(run->other);
    return status;
}

static enum ddcprog_status dispatch(struct run *run)
{
    const struct options *options = run->options;
    const char *hint = "'ddcprog --help' lists the commands";
    bool is_help_word = options->command && strcmp(options->command, "help") == 0;
    const char *name = is_help_word ? options->file : options->command;
    const struct command *command = find_command(name);
    if (name && !command)
        return BAD_INPUT(run->problem, USAGE, hint, "there is no command '%s'", name);
    if (!is_help_word && !has(options, OPT(HELP) | OPT(VERSION)))
        return command ? run_command(command, run)
                       : BAD_INPUT(run->problem, USAGE, hint, "no command was given");
    run->report->json_is_printed = true;
    if (has(options, OPT(VERSION)))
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

/*
 * An image has room for the longest EDID. Mapped afresh, it costs only the pages that are used;
 * from a heap with room to spare, clearing them all would add a millisecond to a write.
 */
static void map_images_afresh(void)
{
    mallopt(M_MMAP_THRESHOLD, DDCPROG_MAX_SIZE / 2);
    mallopt(M_TOP_PAD, DDCPROG_MAX_SIZE / 2);
}

int main(int argc, char **argv)
{
    fill_standard_streams();
    map_images_afresh();
    setvbuf(stderr, NULL, _IOLBF, BUFSIZ);
    signals_ignore_output_failures();
    struct options options = {0};
    struct report report;
    report_init(&report, &options);
    struct run run = {.options = &options, .report = &report, .problem = &report.outcome};
    enum ddcprog_status status = options_parse(&options, argc, argv, run.problem);
    status = report_finish(&report, status ? status : dispatch(&run));
    /* A failure's exit code says more than the signal would. */
    if (!status)
        signals_release();
    return (int)status;
}
