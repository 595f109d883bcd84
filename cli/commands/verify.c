/* SPDX-License-Identifier: MIT */
#include "commands/command.h"
#include "fields/fields.h"
#include "files/load.h"
#include "options/fields.h"
#include "run/findings.h"
#include "socket/target.h"

#include <string.h>

static const struct option_spec option_blank = {
    .name = "blank",
    .help = "expect FFh throughout, in place of FILE",
    .excludes = OPTION_LIST(&option_ddc1, &option_pick, FIELD_OPTIONS),
};

static enum ddcprog_status load_expected(struct run *run)
{
    const struct options *options = run->options;
    if (!options->file == !has(options, &option_blank))
        return BAD_INPUT(run->problem, USAGE, "give one of them",
                         "'verify' compares with either a FILE or --blank");
    if (!options->file)
        return DDCPROG_OK;
    enum ddcprog_status status = image_load(run);
    if (!status)
        status = fields_edit(run);
    return status ? status : image_cut(run, 0);
}

static enum ddcprog_status read_for_blank(struct run *run)
{
    static uint8_t blank[DDCPROG_MAX_SIZE];
    enum ddcprog_status status = target_read_blank(run, run->other);
    if (status)
        return status;
    if (ddcprog_socket_result(run->socket)->may_be_absent) {
        problem_set(run->problem, DDCPROG_CAUSE_UNSUPPORTED,
                    "use another adapter to show that a part is blank",
                    "on this adapter, a blank part cannot be told from an empty socket");
        return DDCPROG_UNREACHABLE;
    }
    size_t size = ddcprog_image_size(run->other);
    memset(blank, 0xff, size);
    ddcprog_image_set(run->image, blank, size);
    if (!has(run->options, &option_length))
        return DDCPROG_OK;
    /* Reading a range takes FFh on trust in places, and verifying does not. */
    return target_checked(run,
                          ddcprog_verify(run->socket, option_number(run->options, &option_offset),
                                         run->image, run->other));
}

static enum ddcprog_status read_for_stream(struct run *run)
{
    enum ddcprog_status status = target_read(run, run->other);
    size_t size = ddcprog_image_size(run->other);
    if (status || ddcprog_image_size(run->image) <= size)
        return status;
    report_warning(run->report, "DDC1 carries only the base block; the rest was not compared");
    return ddcprog_image_set(run->image, ddcprog_image_data(run->image), size);
}

/* A list of bytes does not say that one side is no longer a monitor's EDID. */
static void note_loss(struct run *run, struct ddcprog_image *image, const char *side)
{
    ddcprog_image_check(image);
    const struct ddcprog_detail *finding;
    for (size_t i = 0; (finding = ddcprog_image_finding(image, i)); i++) {
        if (finding->cause == DDCPROG_CAUSE_IDENTITY_LOST ||
            finding->cause == DDCPROG_CAUSE_BROKEN_OFF || finding->cause == DDCPROG_CAUSE_SLIPPED)
            report_note(run->report, "in the %s, %s", side, finding->message);
    }
}

static size_t list_differences(struct run *run)
{
    size_t offset = option_number(run->options, &option_offset);
    const struct ddcprog_image *layout = NULL;
    if (ddcprog_image_edid(run->other)->contents == DDCPROG_CONTENTS_EDID)
        layout = run->other;
    if (ddcprog_image_edid(run->image)->contents == DDCPROG_CONTENTS_EDID || offset)
        layout = run->image;
    const struct comparison comparison = {
        "differences",
        {"expected", "found"},
        {run->image, run->other},
        layout,
        offset,
        has(run->options, &option_quiet) && !has(run->options, &option_output)
            ? NULL
            : report_stream(run->report),
    };
    return report_differences(run->report, &comparison);
}

static enum ddcprog_status report_blank(struct run *run, size_t size)
{
    const struct ddcprog_part *part = ddcprog_socket_info(run->socket)->part;
    size_t end = option_number(run->options, &option_offset) + size;
    if (target_blank_reach(run, end) < end)
        return report_done(run->report,
                           "%zu byte%s read as blank, which is sure only below offset 256", size,
                           plural(size));
    if (part && part->size == size)
        return report_done(run->report, "the part is blank: all %zu bytes", size);
    if (!part && !has(run->options, RANGE_OPTIONS))
        report_warning(
            run->report,
            "without -p, the part's size is not known, and a larger one may hold data further on");
    return report_done(run->report,
                       "the part is blank as far as it was read: %zu byte%s from offset %u", size,
                       plural(size), option_number(run->options, &option_offset));
}

static enum ddcprog_status run_verify(struct run *run)
{
    const struct options *options = run->options;
    enum ddcprog_status status = load_expected(run);
    if (!status)
        status = target_open(run);
    if (!status && has(options, &option_blank, &option_ddc1))
        status = has(options, &option_blank) ? read_for_blank(run) : read_for_stream(run);
    else if (!status)
        status =
            target_checked(run, ddcprog_verify(run->socket, option_number(options, &option_offset),
                                               run->image, run->other));
    if (status > DDCPROG_DIFFERS)
        return status;
    size_t size = ddcprog_image_size(run->image);
    report_set(run->report, "size", json_integer((json_int_t)size));
    size_t count = list_differences(run);
    if (!option_number(options, &option_offset)) {
        note_loss(run, run->other, "part");
        note_loss(run, run->image, "file");
    }
    if (count && !status)
        problem_set(run->problem,
                    has(options, &option_ddc1) ? DDCPROG_CAUSE_DDC1_MISMATCH
                                               : DDCPROG_CAUSE_MISMATCH,
                    "", "the part %s in %zu of %zu bytes",
                    options->file ? "differs" : "is not blank", count, size);
    if (count || status)
        return DDCPROG_DIFFERS;
    if (!options->file)
        return report_blank(run, size);
    target_warn_if_blank_unproved(run, run->other);
    return report_done(run->report, "the part matches: %zu byte%s", size, plural(size));
}

const struct command command_verify = {
    .name = "verify",
    .argument = "[FILE]",
    .summary = "Compare a part with a file, or check that it is blank",
    .details = "Each differing byte is shown with the EDID field that it is in. Exit 1 means a "
               "difference.",
    .example = "verify -d 3 panel.bin",
    .options =
        OPTION_GROUPS({"Comparing:", OPTION_LIST(&option_blank, &option_ddc1, &option_output)},
                      {"The file:", OPTION_LIST(FILE_OPTIONS, RANGE_OPTIONS)}, FIELD_GROUP,
                      SOCKET_GROUP, GENERAL_GROUP),
    .run = run_verify,
};
