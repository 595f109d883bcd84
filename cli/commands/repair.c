/* SPDX-License-Identifier: MIT */
/* run->other is the image as it was found, and run->image the repaired one. */
#include "commands/command.h"
#include "files/save.h"
#include "options/writing.h"
#include "output/advice.h"
#include "repair/apply.h"
#include "repair/copies.h"
#include "repair/dump.h"
#include "repair/options.h"
#include "repair/outcome.h"
#include "repair/overwrite.h"
#include "run/findings.h"
#include "socket/target.h"
#include "socket/unfinished.h"

static enum ddcprog_status repair_to_file(struct run *run, struct repair *repair)
{
    const char *path = option_text(run->options, &option_output);
    enum ddcprog_status verdict = apply_repair(repair, run->other);
    if (verdict > DDCPROG_DIFFERS)
        return verdict;
    bool has_changes = report_changes(run) || repair->was_voted;
    report_repair(repair);
    if (!verdict && offer_unproved_change(repair, has_changes))
        return DDCPROG_DIFFERS;
    if (verdict && !has_changes)
        return explain_remaining_fault(repair, "this cannot be repaired, and no file was written");
    if (has(run->options, &option_dry_run))
        return verdict ? explain_remaining_fault(
                             repair, "dry run: no file was written, and a fault would remain")
                       : report_done(run->report, "dry run: no file was written");
    enum ddcprog_status status = image_save(run, path);
    if (status)
        return status;
    if (verdict)
        return explain_remaining_fault(repair, "the result is saved, but a fault remains");
    warn_if_cut_off(run, "the file is incomplete");
    const char *name = is_standard_stream(path) ? "the output" : path;
    if (has_changes)
        report_done(run->report, "saved the repaired EDID in %s%s", name, unproved_suffix(repair));
    else
        report_done(run->report, "saved the EDID, which is valid%s, in %s",
                    extent_words(run->image), name);
    if (!ddcprog_image_is_cut_off(run->image))
        advise_override(run->device ? ddcprog_socket_info(run->socket)->bus : NULL, run->problem);
    return DDCPROG_OK;
}

/* If this very repair was cut short on this part, it starts again from what it found then. */
static enum ddcprog_status repair_or_resume(struct run *run, struct repair *repair)
{
    const struct ddcprog_journal *journal = journal_to_finish(run);
    enum ddcprog_status verdict = journal ? apply_repair(repair, journal->found) : DDCPROG_OK;
    if (journal && (verdict > DDCPROG_DIFFERS || is_same_request(run, journal)))
        return verdict;
    ddcprog_mender_free(repair->mender);
    *repair = (struct repair){
        .run = run, .was_voted = repair->was_voted, .is_from_log = repair->is_from_log};
    verdict = apply_repair(repair, run->other);
    if (verdict)
        note_unfinished_job(run);
    return !verdict && unproved_suffix(repair)[0] ? refuse_to_hide_unfinished_job(run) : verdict;
}

/* A repair that leaves a fault must not write 7Fh, or the fuse could make that fault permanent. */
static bool may_write_in_part(const struct run *run)
{
    return !run->options->file && ddcprog_image_data(run->image)[DDCPROG_FUSE_OFFSET] ==
                                      ddcprog_image_data(run->other)[DDCPROG_FUSE_OFFSET];
}

static enum ddcprog_status repair_part(struct run *run, struct repair *repair)
{
    bool is_from_file = run->options->file;
    struct writing writing;
    writing_begin(&writing, run, DDCPROG_JOB_RAW);
    enum ddcprog_status verdict = repair_or_resume(run, repair);
    if (verdict > DDCPROG_DIFFERS)
        return verdict;
    bool has_changes = report_changes(run);
    report_repair(repair);
    if (!verdict && offer_unproved_change(repair, has_changes || is_from_file))
        return DDCPROG_DIFFERS;
    if (!(has_changes || is_from_file) || (verdict && !may_write_in_part(run))) {
        return verdict
                   ? explain_remaining_fault(repair, "a fault would remain, so nothing was written")
                   : report_done(run->report, "the EDID is valid%s; nothing was written",
                                 extent_words(run->image));
    }
    warn_if_cut_off(run, "it stays as it is");
    enum ddcprog_status status = overwrite(&writing, 0, is_from_file ? NULL : run->other);
    if (status || verdict)
        return status ? status : explain_remaining_fault(repair, "these changes leave a fault");
    char done[64];
    snprintf(done, sizeof done, "%s%s",
             is_from_file ? "programmed the file's EDID" : "repaired the EDID",
             unproved_suffix(repair));
    return writing_summarise(&writing, done);
}

static enum ddcprog_status check_usage(struct run *run)
{
    const struct options *options = run->options;
    const char *like = option_text(options, &option_like);
    const char *path = option_text(options, &option_output);
    if (options->file && !path && !target_device(options))
        return BAD_INPUT(run->problem, USAGE, "add -o to save it in a file, or -d to write a part",
                         "the repaired image has nowhere to go");
    if (like && options->file && is_standard_stream(like) && is_standard_stream(options->file))
        return BAD_INPUT(run->problem, USAGE, "save one of them in a file",
                         "standard input cannot be both the dump and the reference");
    if (like && !is_standard_stream(path) && is_same_file(like, path))
        return BAD_INPUT(run->problem, USAGE, "write to another file",
                         "writing %s would destroy the reference", path);
    return DDCPROG_OK;
}

static enum ddcprog_status run_repair(struct run *run)
{
    const struct options *options = run->options;
    bool is_to_file = has(options, &option_output);
    struct repair repair = {.run = run};
    enum ddcprog_status status = check_usage(run);
    if (!status && options->file)
        status = load_damaged_dump(run, &repair.was_voted, &repair.is_from_log);
    if (!status && !(options->file && is_to_file))
        status = target_open(run);
    /* Nobody else may write between the read and the repair. Closing the socket ends the claim. */
    if (!status && !options->file)
        status = target_checked(run, ddcprog_socket_claim(run->socket));
    if (!status && !options->file)
        status = target_read(run, run->image);
    if (status)
        return status;
    ddcprog_image_copy(run->other, run->image);
    status = is_to_file ? repair_to_file(run, &repair) : repair_part(run, &repair);
    ddcprog_mender_free(repair.mender);
    return status;
}

const struct command command_repair = {
    .name = "repair",
    .argument = "[FILE]",
    .summary = "Repair a damaged EDID",
    .details = "The EDID comes from FILE if there is one, else from the part. It goes to the file "
               "named by -o, else to the part. By default a change is made only if the stored "
               "checksum then holds: restoring the header, or taking the model's bytes from --like "
               "while the unit keeps its serial and date. Several bad reads in FILE are put to a "
               "vote. Exit 1 means that a fault remains.",
    .example = "repair -d 3 --like other-unit.bin",
    .options = OPTION_GROUPS(
        {"Repairs:", OPTION_LIST(&option_like, &option_fix_checksum, &option_drop_bad_extensions)},
        {"Writing:", OPTION_LIST(&option_dry_run, BACKUP_OPTIONS, &option_output, &option_format)},
        {"The file:", OPTION_LIST(FILE_OPTIONS)}, SOCKET_GROUP, GENERAL_GROUP),
    .run = run_repair,
};
