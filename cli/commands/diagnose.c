/* SPDX-License-Identifier: MIT */
#include "commands/command.h"
#include "options/writing.h"
#include "output/advice.h"
#include "repair/copies.h"
#include "run/findings.h"
#include "socket/target.h"
#include "socket/writing.h"

static const struct option_spec option_write_test = {
    .name = "write-test",
    .help = "also try some writes, and put every byte back",
};

#define FIRST_ADDRESS 0x50U
#define ADDRESSES 8U

static void report_size_and_addresses(struct report *report, const struct ddcprog_result *result)
{
    FILE *stream = report_stream(report);
    json_t *addresses = json_array();
    if (stream && result->part_size)
        fprintf(stream, "Size:      %zu bytes seen; only a write could show more\n",
                result->part_size);
    for (unsigned i = 0; i < ADDRESSES; i++) {
        if (!(result->addresses_answered >> i & 1))
            continue;
        if (stream)
            fprintf(stream, "%s 0x%02x",
                    json_array_size(addresses) ? "" : "Answers:  ", FIRST_ADDRESS + i);
        json_array_append_new(addresses, json_integer(FIRST_ADDRESS + i));
    }
    if (stream && result->addresses_answered)
        fputc('\n', stream);
    report_set(report, "addresses", addresses);
    report_set(report, "part_size",
               result->part_size ? json_integer((json_int_t)result->part_size) : json_null());
}

static enum ddcprog_status examine(struct run *run)
{
    if (!has(run->options, &option_write_test))
        return target_checked(run, ddcprog_diagnose(run->socket, NULL, run->image));
    struct writing writing;
    writing_begin(&writing, run, DDCPROG_JOB_WRITE_TEST);
    return writing_end(&writing, ddcprog_diagnose(run->socket, &writing.options, run->image));
}

static enum ddcprog_status run_diagnose(struct run *run)
{
    enum ddcprog_status status = target_open(run);
    if (status)
        return status;
    status = examine(run);
    if (status <= DDCPROG_DIFFERS)
        target_warn_if_blank_unproved(run, run->image);
    report_size_and_addresses(run->report, ddcprog_socket_result(run->socket));
    report_set(run->report, "findings", json_array());
    size_t faults = 0;
    const struct ddcprog_detail *finding;
    for (size_t i = 0; (finding = ddcprog_socket_finding(run->socket, i)); i++) {
        struct ddcprog_detail advised = *finding;
        char hint[sizeof run->problem->hint];
        advise_for_connector(ddcprog_socket_info(run->socket)->bus, finding, hint, sizeof hint);
        advised.hint = hint;
        report_finding(run->report, &advised);
        if (finding->is_fault && !faults++ && status == DDCPROG_DIFFERS)
            problem_hint(run->problem, "%s", hint);
    }
    if (status == DDCPROG_DIFFERS)
        point_to_backup(run);
    if (!status || (status == DDCPROG_DIFFERS && report_stream(run->report)))
        report_done(run->report, "%zu fault%s found", faults, plural(faults));
    return status;
}

const struct command command_diagnose = {
    .name = "diagnose",
    .summary = "Say what is wrong with a part, and what to do next",
    .details = "Nothing is written without --write-test, which takes a backup and never touches "
               "7Fh. Exit 1 means a fault.",
    .example = "diagnose -d HDMI-A-1",
    .options = OPTION_GROUPS(
        {"Diagnosis:", OPTION_LIST(&option_write_test, &option_backup, &option_output)},
        SOCKET_GROUP, GENERAL_GROUP),
    .run = run_diagnose,
};
