/* SPDX-License-Identifier: MIT */
#include "socket/writing.h"

#include "options/writing.h"
#include "output/advice.h"
#include "run/question.h"
#include "socket/signals.h"
#include "socket/target.h"

#include <string.h>

#define INPUT_OFFSET 0x14
#define INPUT_IS_DIGITAL 0x80

const char *lock_state_name(enum ddcprog_lock_state state)
{
    static const char *const names[] = {"not-tried", "fuse-only", "proved", "refusing", "open"};
    return (size_t)state < COUNT_OF(names) ? names[state] : "unknown";
}

unsigned lock_flags(const struct options *options)
{
    return (has(options, &option_lock, &option_fuse_only) ? DDCPROG_JOB_LOCK : 0) |
           (has(options, &option_fuse_only) ? DDCPROG_JOB_FUSE_ONLY : 0) |
           (has(options, &option_require_proof) ? DDCPROG_JOB_REQUIRE_PROOF : 0);
}

unsigned recovery_flags(const struct options *options)
{
    return DDCPROG_JOB_RECOVERABLE | (has(options, &option_no_backup) ? DDCPROG_JOB_NO_BACKUP : 0);
}

bool may_have_fuse(const struct run *run)
{
    const struct ddcprog_part *part = ddcprog_socket_info(run->socket)->part;
    return !part || part->wp == DDCPROG_WP_FUSED_LOW;
}

static const char *question(const struct writing *writing, const struct ddcprog_plan *plan)
{
    if (writing->is_test)
        return "Change a few bytes, and put them back, on the part at";
    if (writing->options.flags & DDCPROG_JOB_LOCK)
        return plan->pages ? "Write and lock the part at" : "Lock the part at";
    return plan->is_blank ? "Write the blank part at" : "Overwrite the part at";
}

static bool user_agrees(const struct writing *writing, const struct ddcprog_plan *plan)
{
    struct run *run = writing->run;
    bool sets_fuse = plan->writes_fuse && may_have_fuse(run);
    if (!may_ask(run->options) || (plan->is_blank && !sets_fuse && !writing->is_test))
        return true;
    if (sets_fuse)
        fprintf(stderr,
                "This writes 7Fh, which%s sets the fuse for ever:\nwith WP low, the part will "
                "be write-protected.\n",
                ddcprog_socket_info(run->socket)->part ? "" : " on a 24LCS21 or its like");
    return user_agrees_to(question(writing, plan), run->device);
}

static enum ddcprog_cause first_fault(const struct ddcprog_image *image)
{
    struct ddcprog_image *copy = allocated(ddcprog_image_new());
    ddcprog_image_set(copy, ddcprog_image_data(image), ddcprog_image_size(image));
    enum ddcprog_cause cause =
        ddcprog_image_check(copy) ? ddcprog_image_error(copy)->cause : DDCPROG_CAUSE_NONE;
    ddcprog_image_free(copy);
    return cause == DDCPROG_CAUSE_TRAILING_DATA ? DDCPROG_CAUSE_NONE : cause;
}

static void warn_if_made_invalid(struct run *run, const struct ddcprog_plan *plan)
{
    if (!plan->pages || plan->is_blank || first_fault(plan->before))
        return;
    enum ddcprog_cause fault = first_fault(plan->after);
    if (fault == DDCPROG_CAUSE_BAD_CHECKSUM)
        report_warning(run->report,
                       "the EDID on the part is valid, and this write breaks its checksum; "
                       "'ddcprog repair --fix-checksum' makes the checksum fit afterwards");
    else if (fault && fault != DDCPROG_CAUSE_BLANK)
        report_warning(run->report,
                       "the EDID on the part is valid, and will not be after this write (%s)",
                       ddcprog_cause_name(fault));
}

static bool is_analog_edid(const struct ddcprog_image *image)
{
    return !first_fault(image) && !(ddcprog_image_data(image)[INPUT_OFFSET] & INPUT_IS_DIGITAL);
}

/* A part that is analog already is that of a VGA monitor, behind an adapter. */
static void warn_if_analog(struct run *run, const struct ddcprog_plan *plan)
{
    const struct ddcprog_bus *bus = ddcprog_socket_info(run->socket)->bus;
    if (!is_digital_connector(bus) || !is_analog_edid(plan->after) || is_analog_edid(plan->before))
        return;
    report_warning(run->report,
                   "this EDID is for an analog input, and %s is a digital connector: unless a VGA "
                   "adapter is plugged in there, the monitor may show no picture; use the EDID of "
                   "this input",
                   bus->connector);
}

static enum ddcprog_status before_write(void *context, const struct ddcprog_plan *plan)
{
    struct writing *writing = context;
    target_clear_progress(writing->run);
    writing->was_planned = true;
    writing->planned_pages = plan->pages;
    writing->plans_fuse = plan->writes_fuse;
    warn_if_made_invalid(writing->run, plan);
    warn_if_analog(writing->run, plan);
    if (writing->options.flags & DDCPROG_JOB_DRY_RUN)
        return DDCPROG_OK;
    if (!user_agrees(writing, plan))
        return DDCPROG_REFUSED;
    /* The library holds signals until the job ends, and this until its outcome has been printed. */
    signals_hold();
    writing->run->report->changed_part = true;
    return DDCPROG_OK;
}

void writing_begin(struct writing *writing, struct run *run, unsigned flags)
{
    *writing = (struct writing){.run = run, .is_test = flags & DDCPROG_JOB_WRITE_TEST};
    writing->options = (struct ddcprog_job_options){
        .struct_size = sizeof writing->options,
        .flags = flags | recovery_flags(run->options) |
                 (has(run->options, &option_dry_run) ? DDCPROG_JOB_DRY_RUN : 0) |
                 (may_ask(run->options) ? 0 : DDCPROG_JOB_UNATTENDED),
        .before_write = before_write,
        .context = writing,
        .backup_path = option_text(run->options, &option_backup),
    };
}

static void report_backups(struct run *run, enum ddcprog_status status)
{
    const struct ddcprog_result *result = ddcprog_socket_result(run->socket);
    report_set(run->report, "backup", json_text(result->backup));
    if (result->backup)
        report_note(run->report, "the earlier contents are saved in %s", result->backup);
    if (result->differs_from_journal)
        report_warning(
            run->report,
            "this command did not finish last time, and bytes that it does not write have "
            "changed since: this is another part, or a power loss corrupted them; they "
            "stay as they are, and that run's backup is %s",
            result->earlier_backup ? result->earlier_backup
                                   : "none, as the part was blank or none was wanted");
    else if (result->earlier_backup)
        report_note(run->report,
                    "an earlier job on this socket did not finish; if this is the same part, %s "
                    "holds what it had before that",
                    result->earlier_backup);
    if (status == DDCPROG_BAD_INPUT && run->problem->cause == DDCPROG_CAUSE_FILE) {
        run->report->changed_part = false;
        problem_add_hint(run->problem,
                         "--backup names another file, and --no-backup goes on without one");
    }
    /* After a change of part, the library's hint is about finding the right one. */
    if (status != DDCPROG_DAMAGED || run->problem->cause == DDCPROG_CAUSE_PART_CHANGED)
        return;
    if (result->backup)
        advise_restore(run->socket, run->device, has(run->options, &option_force), run->problem);
    else
        problem_hint(run->problem,
                     "no backup was taken: check the part's contacts, and write it again");
}

static void report_result(const struct writing *writing)
{
    struct report *report = writing->run->report;
    const struct ddcprog_result *result = ddcprog_socket_result(writing->run->socket);
    report_set(report, "dry_run", json_boolean(writing->options.flags & DDCPROG_JOB_DRY_RUN));
    report_set(report, "pages_planned", json_integer(writing->planned_pages));
    report_set(report, "fuse_planned", json_boolean(writing->plans_fuse));
    report_set(report, "pages_written", json_integer(result->pages_written));
    report_set(report, "retries", json_integer(result->retries));
    report_set(report, "write_cycle_us",
               result->write_cycle_us ? json_integer(result->write_cycle_us) : json_null());
    report_set(report, "fuse_written", json_boolean(result->fuse_written));
    report_set(report, "lock", json_string(lock_state_name(result->lock)));
    report_set(report, "may_be_volatile", json_boolean(result->may_be_volatile));
    if (result->may_be_volatile)
        report_warning(
            report,
            "the writes succeeded with no write cycle, so they may have gone to a scaler's RAM "
            "and may not outlast the power; unplug the monitor's mains, then verify");
    report_verbose(report, "%u writes, %u retries, write cycle %u us, 7Fh %s",
                   result->pages_written, result->retries, result->write_cycle_us,
                   result->fuse_written ? "written" : "not written");
}

static void note_lock_limits(struct run *run, enum ddcprog_lock_state lock)
{
    unsigned wired = ddcprog_socket_info(run->socket)->wired_pins;
    if (lock == DDCPROG_LOCK_REFUSING)
        report_warning(
            run->report,
            "no lock is proved: the part may be locked already, but VCLK low would explain the "
            "refusal too, with the fuse still clear; check that VCLK (pin 7) is high, or wire WP%s",
            ddcprog_socket_info(run->socket)->part
                ? ""
                : "; a 24C01 or 24C02 has no fuse, and refuses while its WP (pin 7) is high");
    if (lock == DDCPROG_LOCK_PROVED && (wired & DDCPROG_PIN_BIT(DDCPROG_PIN_WP)))
        report_note(run->report,
                    "WP was held low by a line whose level does not outlast this "
                    "process: the part stays locked only where WP (pin 3) is tied low");
}

enum ddcprog_status writing_end(struct writing *writing, enum ddcprog_status status)
{
    struct run *run = writing->run;
    const struct ddcprog_result *result = ddcprog_socket_result(run->socket);
    if (target_checked(run, status) && run->problem->cause == DDCPROG_CAUSE_CANCELLED)
        problem_set(run->problem, DDCPROG_CAUSE_CANCELLED, "answer y to go ahead, or use -y",
                    "cancelled; nothing was written");
    report_result(writing);
    report_backups(run, status);
    if ((!status || status == DDCPROG_UNLOCKED) && result->pages_written)
        advise_reread(ddcprog_socket_info(run->socket)->bus, run->report);
    if (!status)
        note_lock_limits(run, result->lock);
    if (!status && !writing->was_planned && !ddcprog_socket_info(run->socket)->part &&
        result->part_size < result->reach && strcmp(run->options->command, "write") == 0)
        report_warning(run->report,
                       "only %zu bytes were seen to be memory; what reads right beyond them may be "
                       "a mirror, or nothing",
                       result->part_size);
    if (result->may_be_absent && status != DDCPROG_UNREACHABLE && status != DDCPROG_DAMAGED)
        report_warning(run->report, "this adapter hides a missing answer, so a part that left the "
                                    "socket during the last write would also read as blank");
    return status;
}

static const char *lock_words(const struct run *run)
{
    enum ddcprog_lock_state lock = ddcprog_socket_result(run->socket)->lock;
    if (lock == DDCPROG_LOCK_PROVED)
        return "locked: the part accepted writes until 7Fh was written, and refuses them now";
    if (lock == DDCPROG_LOCK_REFUSING)
        return "the part refused a test write";
    if (lock != DDCPROG_LOCK_FUSE_ONLY)
        return "";
    return ddcprog_socket_info(run->socket)->part
               ? "7Fh is written, without a proof: the part is locked once WP is tied low"
               : "7Fh is written, without a proof: that sets the fuse of a 24LCS21, 24LCS21A or "
                 "24LCS22A, and does nothing on any other part";
}

static enum ddcprog_status summarise_plan(const struct writing *writing)
{
    bool locks = writing->options.flags & DDCPROG_JOB_LOCK;
    char writes[48] = "";
    if (writing->planned_pages || !locks)
        snprintf(writes, sizeof writes, "make %u write%s%s", writing->planned_pages,
                 plural(writing->planned_pages), locks ? " and " : "");
    return report_done(writing->run->report, "dry run: this would %s%s%s", writes,
                       locks ? "lock the part" : "",
                       writing->plans_fuse && may_have_fuse(writing->run)
                           ? "; the write to 7Fh would set the fuse for ever"
                           : "");
}

enum ddcprog_status writing_summarise(const struct writing *writing, const char *done)
{
    struct report *report = writing->run->report;
    const struct ddcprog_result *result = ddcprog_socket_result(writing->run->socket);
    const char *locked = lock_words(writing->run);
    if (writing->options.flags & DDCPROG_JOB_DRY_RUN)
        return summarise_plan(writing);
    if (!done)
        return report_done(report, "%s", locked);
    if (!writing->planned_pages) {
        target_warn_if_blank_unproved(writing->run, writing->run->image);
        return report_done(report, "the part already holds these bytes; %s",
                           locked[0] ? locked : "nothing was written");
    }
    return report_done(report, "%s in %u write%s, and read back right%s%s", done,
                       result->pages_written, plural(result->pages_written), locked[0] ? "; " : "",
                       locked);
}
