/* SPDX-License-Identifier: MIT */
/* Sets a station up so that every mistake shows before the first part, runs it, and reports. */
#include "batch/config/options.h"
#include "batch/config/setup_load.h"
#include "batch/ledger/file.h"
#include "batch/station/opening.h"
#include "batch/station/preflight.h"
#include "batch/station/station.h"
#include "batch/station/supervisor.h"
#include "commands/command.h"
#include "socket/target.h"

#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

static void show_stray(void *station, const char *scan)
{
    station_say(station, DDCPROG_CAUSE_BAD_LABEL,
                "the scan '%s' is ignored: no part was asking for one", scan);
}

static void show_stale(void *station, const char *keys)
{
    station_say(station, DDCPROG_CAUSE_BAD_LABEL,
                "the keys '%s' are ignored: they were typed earlier, without Enter", keys);
}

static void show_typing(void *context, const char *typed)
{
    struct station *station = context;
    pthread_mutex_lock(&station->mutex);
    display_typed(&station->display, typed);
    pthread_mutex_unlock(&station->mutex);
}

/* The report outlives the station, and a job file may ask for --json or --quiet too. */
static void adopt_output_options(const struct station *station)
{
    static struct options output_options;
    const struct option_spec *const *general = OPTION_LIST(GENERAL_OPTIONS);
    for (; *general; general++) {
        if (has(station->options, *general) || has(station->run->options, *general))
            output_options.values[output_options.count++].option = *general;
    }
    station->run->report->options = &output_options;
}

static void wire_up_station(struct station *station)
{
    const struct options *options = station->options;
    gethostname(station->host, sizeof station->host - 1);
    station->origin = (struct origin){
        option_text(options, &option_order), option_text(options, &option_operator),
        has(options, &option_station) ? option_text(options, &option_station) : station->host};
    station->ledger.path = option_text(options, &option_ledger);
    station->ledger.tell = station_tell;
    station->ledger.context = station;
    station->serials = (struct serials){.options = options,
                                        .ledger = &station->ledger,
                                        .tell = station_tell,
                                        .context = station,
                                        .mutex = PTHREAD_MUTEX_INITIALIZER};
    station->quota = (struct quota){.count = option_number(options, &option_count),
                                    .order = station->origin.order,
                                    .ledger = &station->ledger,
                                    .mutex = PTHREAD_MUTEX_INITIALIZER};
    station->on_unit =
        (struct hook_queue){.command = option_text(options, &option_on_unit),
                            .folder = setup_folder_for(&station->setup, &option_on_unit),
                            .resends = has(options, &option_resend),
                            .ledger = &station->ledger,
                            .tell = station_tell,
                            .context = station,
                            .news_fd = station->news_fd};
    display_init(&station->display, station->run->report, &station->setup);
}

static bool is_stream(const char *path)
{
    return path && is_standard_stream(path);
}

static enum ddcprog_status check_files(const struct station *station)
{
    const struct setup *setup = &station->setup;
    struct run run = *station->run;
    unsigned readers = 0U + is_stream(setup->path) +
                       is_stream(option_text(&setup->options, &option_serials)) +
                       is_stream(option_text(&setup->options, &option_scanner));
    for (size_t i = 0; i < setup->input_count; i++)
        readers += is_stream(setup->inputs[i].template.text);
    if (readers > 1)
        return BAD_INPUT(
            run.problem, USAGE, "put the template and the job in files",
            "only one of the template, the job and the serials can come from standard input");
    if (station->stop_fd < 0 || station->news_fd < 0)
        return BAD_INPUT(run.problem, NO_MEMORY, "raise the limit on open files",
                         "cannot set the line up");
    /* --trace is the only output, and goes with one socket. */
    struct options options = setup->inputs[0].options;
    options_unset(&options, OPTION_LIST(&option_device));
    options_set(&options, &option_device, setup->bays[0].sockets[0].text, run.problem);
    run.options = &options;
    enum ddcprog_status status = check_outputs_spare_inputs(&run, false);
    return status ? status
                  : check_spared(&run, option_text(&options, &option_trace),
                                 option_text(&options, &option_ledger));
}

/* Otherwise every part that is not blank would fail for want of a backup, and spend a serial. */
static enum ddcprog_status check_backup_folder(const struct station *station)
{
    const struct setup *setup = &station->setup;
    bool needs_backups = false;
    for (size_t i = 0; i < setup->input_count; i++)
        needs_backups |= !has(&setup->inputs[i].options, &option_no_backup);
    char folder[PATH_MAX] = "";
    int error = needs_backups ? ddcprog_state_folder(folder, sizeof folder) : 0;
    if (!error)
        return DDCPROG_OK;
    return BAD_INPUT(station->run->problem, FILE,
                     "set XDG_STATE_HOME to a folder that can be written, or add --no-backup",
                     "cannot save backups in %s: %s", folder[0] ? folder : "a home folder",
                     strerror(error));
}

static enum ddcprog_status open_scanner(struct station *station)
{
    const char *path = option_text(station->options, &option_scanner);
    if (station->serials.source != FROM_SCANNER)
        return DDCPROG_OK;
    station->display.reads_keys = is_standard_stream(path);
    return scanner_open(&station->scanner, path, station->run->problem);
}

static enum ddcprog_status open_ledger(struct station *station)
{
    struct problem *problem = station->run->problem;
    if (has(station->options, &option_dry_run))
        return ledger_open(&station->ledger, LEDGER_DRY_RUN, problem);
    enum ddcprog_status status = ledger_open(&station->ledger, LEDGER_WRITE, problem);
    for (size_t i = 0; i < station->setup.bay_count && !status; i++)
        status = hold_open(&station->bays[i].hold, station->ledger.path, problem);
    return status;
}

static enum ddcprog_status set_up(struct station *station)
{
    struct run *run = station->run;
    enum ddcprog_status status = setup_load(&station->setup, run->options, run->problem);
    adopt_output_options(station);
    if (status)
        return status;
    wire_up_station(station);
    status = check_files(station);
    if (!status)
        status = check_backup_folder(station);
    if (!status)
        status = templates_load(station->templates, &station->setup, run);
    if (!status)
        status = serials_prepare(&station->serials, run->problem);
    if (!status)
        status = preflight_check(station);
    if (!status)
        status = open_scanner(station);
    if (!status)
        status = bays_open(station);
    if (!status)
        status = open_ledger(station);
    return status ? status : preflight_report(station);
}

static enum ddcprog_status report_summary(struct station *station)
{
    const struct board *board = &station->display.board;
    struct report *report = station->run->report;
    unsigned hook_failures = station->on_unit.failures;
    if (station->error)
        return station->error;
    report->json_is_printed = board->passed || board->failed || board->already_done;
    report->changed_part = true;
    char lost[64] = "";
    char commands[128] = "";
    if (station->lost_bays)
        snprintf(lost, sizeof lost, ", %u %s%s out of use", station->lost_bays,
                 station->setup.input_count > 1 ? "bay" : "socket", plural(station->lost_bays));
    if (hook_failures)
        snprintf(commands, sizeof commands, "; --on-unit failed for %u unit%s", hook_failures,
                 plural(hook_failures));
    if (station->on_unit.undelivered)
        snprintf(commands + strlen(commands), sizeof commands - strlen(commands),
                 "; %u undelivered, for --resend", station->on_unit.undelivered);
    report_done(report, "%u passed, %u failed, %u already done%s%s%s%s", board->passed,
                board->failed, board->already_done, lost, commands,
                station->stop_reason ? "; " : "", station->stop_reason ? station->stop_reason : "");
    bool is_short =
        has(station->options, &option_once) && station->left_undone && !station->quota.is_met;
    return board->failed || station->lost_bays || hook_failures || is_short ? DDCPROG_DIFFERS
                                                                            : DDCPROG_OK;
}

static void free_station(struct station *station)
{
    bays_free(station);
    serials_free(&station->serials);
    templates_free(station->templates, station->setup.input_count);
    setup_free(&station->setup);
    close(station->stop_fd);
    close(station->news_fd);
    free(station);
}

static struct station *new_station(struct run *run)
{
    struct station *station = allocated(calloc(1, sizeof *station));
    station->run = run;
    station->options = &station->setup.options;
    station->stop_fd = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
    station->news_fd = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
    station->scanner = (struct scanner){.fd = -1,
                                        .on_stray = show_stray,
                                        .on_stale = show_stale,
                                        .on_typing = show_typing,
                                        .context = station,
                                        .mutex = PTHREAD_MUTEX_INITIALIZER};
    pthread_mutex_init(&station->mutex, NULL);
    pthread_cond_init(&station->resumed, NULL);
    ledger_init(&station->ledger, NULL);
    return station;
}

static enum ddcprog_status run_batch(struct run *run)
{
    struct station *station = new_station(run);
    enum ddcprog_status status = set_up(station);
    bool has_hung_bay = false;
    if (!status && has(station->options, &option_dry_run)) {
        status = station->lost_bays ? DDCPROG_DIFFERS : DDCPROG_OK;
    } else if (!status) {
        station_begin_count(station);
        has_hung_bay = !supervise(station);
        status = report_summary(station);
    }
    scanner_close(&station->scanner);
    ledger_close(&station->ledger);
    /* Its thread cannot be stopped, so nothing that it uses can be freed. */
    if (has_hung_bay)
        _exit((int)report_finish(run->report, status));
    free_station(station);
    return status;
}

const struct command command_batch = {
    .name = "batch",
    .argument = "[TEMPLATE]",
    .summary = "Program many units, each with its own serial, and record them",
    .details = "Give a TEMPLATE and -d once for each socket, up to 32; or --job, for units with "
               "several inputs. Each bay waits for a unit, programs it and waits for its removal. "
               "Ctrl-C finishes the units under way. Exit 1 means that a unit failed.",
    .example = "batch panel.bin -d 1 -d 2 --ledger line.db --serial-start 1000",
    .options = batch_option_groups,
    .run = run_batch,
};
