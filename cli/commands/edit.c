/* SPDX-License-Identifier: MIT */
/* run->other is the image as it was found, and run->image the edited one. */
#include "commands/command.h"
#include "fields/fields.h"
#include "files/load.h"
#include "files/save.h"
#include "options/fields.h"
#include "options/writing.h"
#include "repair/copies.h"
#include "repair/overwrite.h"
#include "run/findings.h"
#include "socket/target.h"
#include "socket/unfinished.h"

#include <string.h>

static enum ddcprog_status edit_to_file(struct run *run)
{
    const char *path = option_text(run->options, &option_output);
    bool has_changes = report_changes(run);
    note_findings(run->report, run->image);
    if (has(run->options, &option_dry_run))
        return report_done(run->report, "dry run: no file was written");
    enum ddcprog_status status = image_save(run, path);
    if (status)
        return status;
    warn_if_cut_off(run, "the file is incomplete");
    return report_done(run->report, "saved the %s in %s",
                       has_changes ? "edited EDID" : "EDID, which already had these values,",
                       is_standard_stream(path) ? "the output" : path);
}

static enum ddcprog_status refuse_invalid(struct run *run)
{
    const struct ddcprog_detail *fault = ddcprog_image_error(run->image);
    problem_set(run->problem, fault->cause, fault->hint,
                "the EDID is not valid, so nothing was written: %s", fault->message);
    run->problem->offset = fault->offset;
    bool lacks_block = fault->cause == DDCPROG_CAUSE_EXTENSION_MISSING ||
                       fault->cause == DDCPROG_CAUSE_EXTENSION_MIRROR;
    if (lacks_block && !run->options->file)
        problem_hint(
            run->problem,
            "the part holds less than its EDID declares: add --fit %d, so that it declares "
            "only what is there",
            fault->offset);
    return DDCPROG_BAD_INPUT;
}

#define SAVE_FOR_KERNEL "add -o to save it in a file, for the kernel's drm.edid_firmware"

/* A part that ends shows block 0 again. The write would find that out too, but only by writing. */
static enum ddcprog_status require_room(struct run *run)
{
    size_t size = ddcprog_image_size(run->other);
    size_t needed = ddcprog_image_size(run->image);
    if (run->options->file || needed <= size || ddcprog_socket_info(run->socket)->part)
        return DDCPROG_OK;
    struct ddcprog_image *beyond = allocated(ddcprog_image_new());
    while (size < needed &&
           (ddcprog_read_range(run->socket, size, DDCPROG_BLOCK_SIZE, beyond)
                ? ddcprog_socket_error(run->socket)->cause != DDCPROG_CAUSE_TOO_SMALL
                : memcmp(ddcprog_image_data(beyond), ddcprog_image_data(run->other),
                         DDCPROG_BLOCK_SIZE) != 0))
        size += DDCPROG_BLOCK_SIZE;
    ddcprog_image_free(beyond);
    if (size >= needed)
        return DDCPROG_OK;
    problem_set(
        run->problem, DDCPROG_CAUSE_TOO_SMALL,
        SAVE_FOR_KERNEL "; or, if the part is larger, name it with -p",
        "the edited EDID needs %zu bytes, and the part seems to hold %zu; nothing was written",
        needed, size);
    run->problem->offset = (int32_t)size;
    return DDCPROG_REFUSED;
}

static enum ddcprog_status edit_part(struct run *run)
{
    const struct options *options = run->options;
    if (!is_raw(options) && ddcprog_image_check(run->image))
        return refuse_invalid(run);
    enum ddcprog_status status = require_room(run);
    if (status)
        return status;
    report_changes(run);
    note_findings(run->report, run->image);
    warn_if_cut_off(run, "it stays as it is");
    report_set(run->report, "size", json_integer((json_int_t)ddcprog_image_size(run->image)));
    struct writing writing;
    bool may_be_partial = is_raw(options) || ddcprog_image_is_cut_off(run->image);
    writing_begin(&writing, run, may_be_partial ? DDCPROG_JOB_RAW : 0);
    status = overwrite(&writing, 0, options->file ? NULL : run->other);
    /* The usual advice, --fit, would only refuse the field that added the block. */
    if (status && run->problem->cause == DDCPROG_CAUSE_TOO_SMALL &&
        ddcprog_image_size(run->image) > ddcprog_image_size(run->other))
        problem_hint(run->problem, SAVE_FOR_KERNEL "; or use a larger part");
    return status ? status : writing_summarise(&writing, "edited the EDID");
}

static enum ddcprog_status fetch(struct run *run)
{
    const struct options *options = run->options;
    if (!has(options, FIELD_OPTIONS))
        return BAD_INPUT(run->problem, USAGE, "'ddcprog edit --help' lists the fields",
                         "'edit' needs a field to set");
    if (options->file && !has(options, &option_output) && !target_device(options))
        return BAD_INPUT(run->problem, USAGE, "add -o to save it in a file, or -d to write a part",
                         "the edited image has nowhere to go");
    enum ddcprog_status status = options->file ? image_load(run) : DDCPROG_OK;
    if (!status && !(options->file && has(options, &option_output)))
        status = target_open(run);
    if (status || options->file)
        return status;
    /* Nobody else may write between the read and the edit. Closing the socket ends the claim. */
    status = target_checked(run, ddcprog_socket_claim(run->socket));
    return status ? status : target_read(run, run->image);
}

/* If this very edit was cut short on this part, it starts again from what it found then. */
static void resume(struct run *run)
{
    const struct ddcprog_journal *journal = journal_to_finish(run);
    struct problem ignored;
    if (journal)
        ddcprog_image_copy(run->image, journal->found);
    bool is_again = journal && !fields_apply(run->options, run->image, &ignored) &&
                    is_same_request(run, journal);
    ddcprog_image_copy(run->image, is_again ? journal->found : run->other);
    if (!is_again)
        note_unfinished_job(run);
}

static enum ddcprog_status run_edit(struct run *run)
{
    enum ddcprog_status status = fetch(run);
    if (status)
        return status;
    ddcprog_image_copy(run->other, run->image);
    if (!run->options->file && !has(run->options, &option_output) &&
        ddcprog_image_check(run->other))
        resume(run);
    status = fields_edit(run);
    if (status)
        return status;
    return has(run->options, &option_output) ? edit_to_file(run) : edit_part(run);
}

const struct command command_edit = {
    .name = "edit",
    .argument = "[FILE]",
    .summary = "Change fields of an EDID",
    .details =
        "The EDID comes from FILE if there is one, else from the part. It goes to the file named "
        "by -o, else to the part, as 'write' would put it there. Each byte that changes is listed. "
        "A new checksum writes 7Fh, which on a 24LCS21, 24LCS21A or 24LCS22A sets the write "
        "protect fuse for ever.",
    .example = "edit -d 3 --add-mode 2560x1440@60",
    .options = OPTION_GROUPS(
        FIELD_GROUP,
        {"Writing:", OPTION_LIST(&option_dry_run, BACKUP_OPTIONS, &option_output, &option_format)},
        {"The file:", OPTION_LIST(FILE_OPTIONS)}, SOCKET_GROUP, GENERAL_GROUP),
    .run = run_edit,
};
