/* SPDX-License-Identifier: MIT */
#include "commands/command.h"
#include "files/save.h"
#include "repair/copies.h"
#include "run/findings.h"
#include "socket/target.h"

static void note_faults(struct run *run)
{
    if (has(run->options, RANGE_OPTIONS))
        return;
    if (has(run->options, &option_ddc1) && ddcprog_image_check(run->image) &&
        ddcprog_image_error(run->image)->cause == DDCPROG_CAUSE_EXTENSION_MISSING)
        report_note(run->report, "DDC1 carries only the base block; read the extensions over I2C");
    else
        note_findings(run->report, run->image);
    warn_if_cut_off(run, "the file is incomplete");
}

static enum ddcprog_status run_read(struct run *run)
{
    const struct options *options = run->options;
    if (options->file && has(options, &option_output))
        return BAD_INPUT(run->problem, USAGE, "give FILE or -o, not both",
                         "the output is named twice");
    const char *path = options->file ? options->file : option_text(options, &option_output);
    enum ddcprog_status status = target_open(run);
    if (!status)
        status = target_read(run, run->image);
    if (!status)
        status = image_save(run, path);
    if (status)
        return status;
    note_faults(run);
    return image_report_saved(run, "read", path);
}

const struct command command_read = {
    .name = "read",
    .argument = "[FILE]",
    .summary = "Read the EDID from a part",
    .details = "The EDID is read at its true length, however broken; a part that holds none is "
               "read whole. Without FILE, a terminal gets a hex dump and a pipe gets raw bytes.",
    .example = "read -d HDMI-A-1 panel.bin",
    .options = OPTION_GROUPS({"Reading:", OPTION_LIST(RANGE_OPTIONS, &option_ddc1)},
                             {"Output:", OPTION_LIST(&option_output, &option_format)}, SOCKET_GROUP,
                             GENERAL_GROUP),
    .run = run_read,
};
