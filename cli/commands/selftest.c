/* SPDX-License-Identifier: MIT */
#include "commands/command.h"
#include "options/writing.h"
#include "socket/target.h"
#include "socket/writing.h"

static const struct {
    const char *name, *label;
    enum colour colour;
} results[] = {
    [DDCPROG_CHECK_SKIPPED] = {"skipped", "skipped", COLOUR_YELLOW},
    [DDCPROG_CHECK_PASS] = {"pass", "pass   ", COLOUR_GREEN},
    [DDCPROG_CHECK_FAIL] = {"fail", "FAIL   ", COLOUR_RED},
};

/* `counts` has an entry for each result. */
static void report_checks(struct run *run, unsigned *counts)
{
    FILE *stream = report_stream(run->report);
    json_t *list = json_array();
    const struct ddcprog_check *check;
    for (size_t i = 0; (check = ddcprog_socket_check(run->socket, i)); i++) {
        counts[check->result]++;
        json_array_append_new(list, json_pack("{ss ss so}", "name", check->name, "result",
                                              results[check->result].name, "message",
                                              json_text(check->message)));
        if (!stream)
            continue;
        put_coloured(stream, results[check->result].colour, results[check->result].label);
        fprintf(stream, "  %-17s ", check->name);
        put_text(stream, check->message);
        fputc('\n', stream);
    }
    report_set(run->report, "checks", list);
    json_t *names = json_array();
    for (size_t i = 0; ddcprog_socket_could_be(run->socket, i); i++)
        json_array_append_new(names, json_string(ddcprog_socket_could_be(run->socket, i)->name));
    report_set(run->report, "could_be", names);
}

/* So that the output is a whole report of the hardware. */
static void print_setting(const struct run *run)
{
    FILE *stream = report_stream(run->report);
    const struct ddcprog_socket_info *info = ddcprog_socket_info(run->socket);
    if (!stream)
        return;
    fprintf(stream, "ddcprog %s on ", ddcprog_version());
    put_text(stream, run->device);
    fputs(info->bus->adapter[0] ? ", adapter: " : "", stream);
    put_text(stream, info->bus->adapter);
    fprintf(stream, ", part named: %s\n", info->part ? info->part->name : "none");
}

static enum ddcprog_status run_selftest(struct run *run)
{
    enum ddcprog_status status = target_open(run);
    if (status)
        return status;
    struct writing writing;
    writing_begin(&writing, run, 0);
    writing.is_test = true;
    status = writing_end(&writing, ddcprog_selftest(run->socket, &writing.options));
    if (status > DDCPROG_DIFFERS)
        return status;
    unsigned counts[COUNT_OF(results)] = {0};
    print_setting(run);
    report_checks(run, counts);
    if (status)
        return status;
    if (ddcprog_socket_result(run->socket)->may_be_swapped)
        report_warning(run->report,
                       "the wires to VCLK and WP both work, but may be swapped; to tell, test a "
                       "new part, or give the socket power and sda lines");
    return report_done(run->report, "%u checks passed, %u skipped, none failed; every byte is back",
                       counts[DDCPROG_CHECK_PASS], counts[DDCPROG_CHECK_SKIPPED]);
}

const struct command command_selftest = {
    .name = "selftest",
    .summary = "Test each wire of a fixture, and identify its part",
    .details =
        "It takes a backup, changes a few bytes, puts them back and never writes 7Fh. A check that "
        "the wiring does not allow is skipped, with the reason. Exit 1 means that a check failed.",
    .example = "selftest -d 1,vclk=GPIO17,wp=GPIO27",
    .options = OPTION_GROUPS({"The test:", OPTION_LIST(BACKUP_OPTIONS, &option_output)},
                             SOCKET_GROUP, GENERAL_GROUP),
    .run = run_selftest,
};
