/* SPDX-License-Identifier: MIT */
#include "fields/fields.h"
#include "files/load.h"
#include "files/save.h"
#include "run/findings.h"

static enum ddcprog_status run_convert(struct run *run)
{
    const char *path = run->options->text[OPTION_OUTPUT];
    enum ddcprog_status status = image_load(run);
    if (!status)
        status = fields_edit(run);
    if (!status)
        status = image_cut(run, run->options->number[OPTION_OFFSET]);
    if (!status)
        status = image_save(run, path);
    if (status)
        return status;
    if (!is_raw(run->options))
        note_findings(run->report, run->image);
    return image_report_saved(run, "converted", path);
}

const struct command command_convert = {
    "convert",
    "FILE",
    "Turn a dump in any form into bin, hex, ihex, srec or c",
    "FILE is recognised by its contents: binary, Intel HEX, S-records, a C array, or a hex dump "
    "amid other text, as in a log or a mail.",
    OPTS_FILE | OPTS_RANGE | OPTS_FIELDS | OPT(OUTPUT) | OPT(FORMAT),
    run_convert,
};
