/* SPDX-License-Identifier: MIT */
#include "fields/fields.h"
#include "files/load.h"
#include "repair/overwrite.h"
#include "run/findings.h"
#include "socket/target.h"
#include "socket/writing.h"

static enum ddcprog_status run_write(struct run *run)
{
    const struct options *options = run->options;
    enum ddcprog_status status = image_load(run);
    /* --fit may drop what is unsound. */
    if (!status && !has(options, OPT(FIT)))
        status = image_require_sound(run);
    if (!status)
        status = fields_edit(run);
    if (!status)
        status = image_require_sound(run);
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
    bool checks_ddc1 = has(options, OPT(CHECK_DDC1));
    writing_begin(&writing, run,
                  lock_flags(options) | (checks_ddc1 ? DDCPROG_JOB_CHECK_DDC1 : 0) |
                      (is_raw(options) ? DDCPROG_JOB_RAW : 0));
    status = overwrite(&writing, options->number[OPTION_OFFSET], NULL);
    if (!status && checks_ddc1 && !has(options, OPT(DRY_RUN)))
        report_note(run->report, "the DDC1 stream equals what I2C reads");
    char done[64];
    snprintf(done, sizeof done, "programmed %zu byte%s", size, plural(size));
    return status ? status : writing_summarise(&writing, done);
}

const struct command command_write = {
    "write",
    "FILE",
    "Program a part, and verify it",
    "The earlier contents are backed up, only pages that differ are written, and 7Fh goes last. "
    "On a 24LCS21 or 24LCS21A, any write to 7Fh arms the WP pin for good. With --offset, the "
    "file's first byte goes to that offset.",
    OPTS_SOCKET | OPTS_FILE | OPTS_RANGE | OPTS_BACKUP | OPTS_FIELDS | OPT(LOCK) | OPT(FUSE_ONLY) |
        OPT(DRY_RUN) | OPT(CHECK_DDC1),
    run_write,
};
