/* SPDX-License-Identifier: MIT */
#include "commands/command.h"
#include "fields/fields.h"
#include "files/load.h"
#include "files/save.h"
#include "options/fields.h"
#include "run/findings.h"

static enum ddcprog_status run_convert(struct run *run)
{
    const char *path = option_text(run->options, &option_output);
    enum ddcprog_status status = image_load(run);
    if (!status)
        status = fields_edit(run);
    if (!status)
        status = image_cut(run, option_number(run->options, &option_offset));
    if (!status)
        status = image_save(run, path);
    if (status)
        return status;
    if (!is_raw(run->options))
        note_findings(run->report, run->image);
    return image_report_saved(run, "converted", path);
}

const struct command command_convert = {
    .name = "convert",
    .argument = "FILE",
    .summary = "Turn a dump in any form into bin, hex, ihex, srec or c",
    .details =
        "FILE is recognised by its contents: binary, Intel HEX, S-records, a C array, or a "
        "hex dump amid other text, as in a log or a mail. The EDIDs inside a firmware image are "
        "listed for --pick.",
    .example = "convert Xorg.0.log -o panel.bin",
    .options = OPTION_GROUPS({"Output:", OPTION_LIST(&option_output, &option_format)},
                             {"The file:", OPTION_LIST(FILE_OPTIONS, RANGE_OPTIONS)}, FIELD_GROUP,
                             GENERAL_GROUP),
    .run = run_convert,
};
