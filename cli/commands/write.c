/* SPDX-License-Identifier: MIT */
#include "commands/command.h"
#include "fields/fields.h"
#include "files/load.h"
#include "options/fields.h"
#include "options/writing.h"
#include "repair/overwrite.h"
#include "run/findings.h"
#include "socket/target.h"
#include "socket/writing.h"

static enum ddcprog_status run_write(struct run *run)
{
    const struct options *options = run->options;
    if (has(options, &option_require_proof) && !has(options, &option_lock))
        return BAD_INPUT(run->problem, USAGE, "add --lock",
                         "--require-proof is about a lock, and none was asked for");
    enum ddcprog_status status = image_load(run);
    /* These options may drop what is invalid. */
    if (!status && !has(options, &option_fit, &option_drop_block))
        status = image_require_valid(run);
    if (!status)
        status = fields_edit(run);
    if (!status)
        status = image_require_valid(run);
    if (!status && !is_raw(options))
        note_findings(run->report, run->image);
    if (!status)
        status = image_cut(run, 0);
    if (!status)
        status = target_open(run);
    if (status)
        return status;
    size_t size = ddcprog_image_size(run->image);
    report_set(run->report, "size", json_integer((json_int_t)size));
    struct writing writing;
    bool checks_ddc1 = has(options, &option_check_ddc1);
    writing_begin(&writing, run,
                  lock_flags(options) | (checks_ddc1 ? DDCPROG_JOB_CHECK_DDC1 : 0) |
                      (is_raw(options) ? DDCPROG_JOB_RAW : 0));
    status = overwrite(&writing, option_number(options, &option_offset), NULL);
    if (!status && checks_ddc1 && !has(options, &option_dry_run))
        report_note(run->report, "the DDC1 stream equals what I2C reads");
    char done[64];
    snprintf(done, sizeof done, "programmed %zu byte%s", size, plural(size));
    return status ? status : writing_summarise(&writing, done);
}

const struct command command_write = {
    .name = "write",
    .argument = "FILE",
    .summary = "Program a part, and verify it",
    .details = "The earlier contents are backed up, only pages that differ are written, and 7Fh "
               "goes last. On a 24LCS21, 24LCS21A or 24LCS22A, any write to 7Fh sets the write "
               "protect fuse for ever. With --offset, the file's first byte goes to that offset.",
    .example = "write -d 3 -p 24LCS21A panel.bin --serial 1042",
    .options = OPTION_GROUPS({"Writing:", OPTION_LIST(LOCK_OPTIONS, &option_check_ddc1,
                                                      &option_dry_run, BACKUP_OPTIONS)},
                             {"The file:", OPTION_LIST(FILE_OPTIONS, RANGE_OPTIONS)}, FIELD_GROUP,
                             SOCKET_GROUP, GENERAL_GROUP),
    .run = run_write,
};
