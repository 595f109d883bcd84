/* SPDX-License-Identifier: MIT */
#include "repair/outcome.h"

#include "repair/options.h"
#include "run/findings.h"

#include <string.h>

static bool lacks_proof(const struct ddcprog_mend *block)
{
    return block->proof != DDCPROG_PROOF_NOT_NEEDED && block->proof != DDCPROG_PROOF_HOLDS;
}

static void warn_unproved(struct repair *repair, size_t index, const struct ddcprog_mend *block)
{
    struct report *report = repair->run->report;
    repair->is_unproved = true;
    if (block->changes || index)
        report_warning(report,
                       "block %zu is unproved: it has the model's bytes from %s, and a checksum "
                       "computed from them",
                       index, block->reference);
    else
        report_warning(report,
                       "block %zu is unproved: it agrees with %s, so only its checksum is new; the "
                       "serial or the date may be wrong, so compare 'ddcprog info' with the label",
                       index, block->reference);
    if (block->loses_serial)
        report_warning(report,
                       "the unit's serial is lost, and no other unit's was put in its "
                       "place; 'ddcprog edit --serial' or --serial-text sets the one on its "
                       "label");
    if (block->loses_date)
        report_warning(report, "the unit's date is lost; 'ddcprog edit --date' sets it");
}

static void report_proofs(struct repair *repair)
{
    static const char *const names[] = {"not-needed", "holds", "fails", "ambiguous",
                                        "no-reference"};
    struct run *run = repair->run;
    json_t *proofs = json_array();
    const struct ddcprog_mend *block;
    for (size_t i = 0; (block = ddcprog_mender_block(repair->mender, i)); i++) {
        json_array_append_new(proofs, json_pack("{sI ss so}", "block", (json_int_t)i, "proof",
                                                names[block->proof], "reference",
                                                json_text(block->reference)));
        if (block->proof == DDCPROG_PROOF_HOLDS)
            report_note(run->report,
                        "block %zu is proved: with %zu byte%s from %s, its stored checksum holds",
                        i, block->changes, plural(block->changes), block->reference);
        else if (lacks_proof(block) && block->is_accepted)
            warn_unproved(repair, i, block);
    }
    report_set(run->report, "proofs", proofs);
}

static void list_proposal(struct run *run, const struct ddcprog_image *proposed)
{
    const struct comparison comparison = {
        "differences",    {"expected", "found"}, {proposed, run->image}, proposed, 0,
        table_stream(run)};
    report_differences(run->report, &comparison);
    fflush(stdout);
}

/* What --fix-checksum would make of the blocks that are still damaged. */
static void report_proposal(struct repair *repair)
{
    struct run *run = repair->run;
    struct ddcprog_image *proposed = allocated(ddcprog_image_new());
    ddcprog_image_repair_like(proposed, repair->mender,
                              DDCPROG_REPAIR_FIX_CHECKSUM | DDCPROG_REPAIR_RAW);
    list_proposal(run, proposed);
    ddcprog_image_free(proposed);
}

/* The first block that the references have left damaged, or NULL. */
static const struct ddcprog_mend *first_unproved(const struct repair *repair, size_t *index)
{
    const struct ddcprog_mend *block = NULL;
    for (*index = 0; repair->mender && (block = ddcprog_mender_block(repair->mender, *index));
         ++*index) {
        if (lacks_proof(block) && !block->is_accepted)
            break;
    }
    return block;
}

static bool has_fault(const struct ddcprog_image *image)
{
    const struct ddcprog_detail *finding;
    for (size_t i = 0; (finding = ddcprog_image_finding(image, i)); i++) {
        if (finding->is_fault)
            return true;
    }
    return false;
}

void report_repair(struct repair *repair)
{
    struct run *run = repair->run;
    if (repair->mender)
        report_proofs(repair);
    if (!has_fault(run->image))
        note_findings(run->report, run->image);
}

static void explain_proof(struct problem *problem, const struct options *options, size_t index,
                          const struct ddcprog_mend *block)
{
    const char *why = "no reference has a valid copy of it";
    const char *hint = "find a complete dump of this model";
    if (block->proof != DDCPROG_PROOF_NO_REFERENCE && !block->reference[0]) {
        why = "the nearest references give different results";
        hint = "name the one dump that you trust most as the reference";
    } else if (block->proof == DDCPROG_PROOF_AMBIGUOUS) {
        why = "the reference changes more bytes than a checksum can confirm";
        hint = "find a dump that is nearer to this unit, or accept this one's bytes unproved with "
               "--fix-checksum";
    } else if (block->proof == DDCPROG_PROOF_FAILS && !block->changes) {
        why =
            "the model's bytes are right, so the damage is in the serial, the date or the checksum";
        hint = "if 'ddcprog info' shows the serial on the label, accept it with --fix-checksum; if "
               "the reference is this very unit's, 'ddcprog write' puts it back whole";
    } else if (block->proof == DDCPROG_PROOF_FAILS) {
        why = "the stored checksum does not confirm the reference's bytes";
        hint = "find a dump that is nearer to this unit, or accept this one's bytes unproved with "
               "--fix-checksum";
    }
    size_t used = strlen(problem->message);
    snprintf(problem->message + used, sizeof problem->message - used,
             "; block %zu is unproved, since %s", index, why);
    problem->cause = DDCPROG_CAUSE_UNPROVED;
    /* Given --fix-checksum, only an impossible date can have kept a reference's bytes out. */
    if (!block->reference[0] || !has(options, &option_fix_checksum))
        problem_hint(problem, "%s", hint);
    else if (!index)
        problem_hint(problem, "the unit's date is impossible, so it gets a new checksum only with "
                              "--raw; 'ddcprog edit --date' can then set it");
}

/* The library cannot tell an image that was read from a part from one that a log cut short. */
static void advise_on_absence(struct run *run, const struct ddcprog_detail *fault)
{
    if (fault->cause == DDCPROG_CAUSE_EXTENSION_MISSING && !run->options->file &&
        !has(run->options, &option_drop_bad_extensions))
        problem_hint(run->problem, "write a complete dump, or add --drop-bad-extensions");
}

enum ddcprog_status explain_remaining_fault(struct repair *repair, const char *outcome)
{
    struct run *run = repair->run;
    const struct ddcprog_detail *fault = ddcprog_image_error(run->image);
    if (!report_stream(run->report))
        report_faults(run->report, run->image);
    problem_set(run->problem, fault->cause, fault->hint, "%s: %s", outcome, fault->message);
    run->problem->offset = fault->offset;
    advise_on_absence(run, fault);
    size_t index;
    const struct ddcprog_mend *block = first_unproved(repair, &index);
    bool is_absent = fault->cause == DDCPROG_CAUSE_EXTENSION_MISSING &&
                     (size_t)fault->offset >= ddcprog_image_size(run->image);
    if (block && !is_absent) {
        explain_proof(run->problem, run->options, index, block);
        report_proposal(repair);
    } else if (block && block->reference[0] && run->options->file &&
               !has(run->options, &option_fix_checksum)) {
        problem_hint(run->problem, "%s; or add the reference's block unproved with --fix-checksum",
                     fault->hint);
    }
    return DDCPROG_DIFFERS;
}

bool offer_unproved_change(struct repair *repair, bool has_changes)
{
    struct run *run = repair->run;
    struct ddcprog_image *proposed = allocated(ddcprog_image_new());
    ddcprog_image_copy(proposed, run->image);
    bool is_offered = !ddcprog_image_repair(proposed, DDCPROG_REPAIR_FIX_CHECKSUM) &&
                      !ddcprog_image_equal(proposed, run->image);
    if (is_offered && has_changes) {
        report_note(run->report, "with --fix-checksum, the offset of the timings is corrected too");
    } else if (is_offered) {
        list_proposal(run, proposed);
        problem_set(run->problem, DDCPROG_CAUSE_CTA_OVERRUN,
                    "add --fix-checksum to make the listed change",
                    "nothing was written: another offset makes the data blocks fit, but it needs a "
                    "new checksum, so it is unproved");
    }
    ddcprog_image_free(proposed);
    return is_offered && !has_changes;
}

const char *unproved_suffix(const struct repair *repair)
{
    return repair->is_unproved ? " (unproved)" : "";
}
