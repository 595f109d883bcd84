/* SPDX-License-Identifier: MIT */
#include "job.h"

#include "signals.h"
#include "target.h"

#include <string.h>
#include <strings.h>
#include <unistd.h>

const char *lock_state_name(enum ddcprog_lock_state state)
{
    static const char *const names[] = {"not-tried", "fuse-only", "proved", "refusing", "open"};
    return (size_t)state < COUNT_OF(names) ? names[state] : "unknown";
}

unsigned lock_flags(const struct options *options)
{
    if (has(options, OPT(FUSE_ONLY)))
        return DDCPROG_JOB_LOCK | DDCPROG_JOB_FUSE_ONLY;
    return has(options, OPT(LOCK)) ? DDCPROG_JOB_LOCK : 0;
}

static bool may_have_fuse(const struct run *run)
{
    const struct ddcprog_part *part = ddcprog_socket_info(run->socket)->part;
    return !part || part->wp == DDCPROG_WP_FUSED_LOW;
}

static const char *question(const struct job *job, const struct ddcprog_plan *plan)
{
    if (job->options.flags & DDCPROG_JOB_WRITE_TEST)
        return "Change a few bytes, and put them back, on the part";
    if (job->options.flags & DDCPROG_JOB_LOCK)
        return plan->pages ? "Write and lock the part" : "Lock the part";
    return plan->is_blank ? "Write the blank part" : "Overwrite the part";
}

static bool user_agrees(const struct job *job, const struct ddcprog_plan *plan)
{
    struct run *run = job->run;
    bool arms_wp = plan->writes_fuse && may_have_fuse(run);
    if (has(run->options, OPT(YES)) || !isatty(STDIN_FILENO) || (plan->is_blank && !arms_wp))
        return true;
    if (arms_wp)
        fprintf(stderr,
                "This writes 7Fh, which%s arms the WP pin for good:\nwith WP low, the part will "
                "take no further write.\n",
                ddcprog_socket_info(run->socket)->part ? "" : " on a 24LCS21 or its like");
    fprintf(stderr, "%s at ", question(job, plan));
    put_text(stderr, run->device);
    fputs("? [y/N] ", stderr);
    fflush(stderr);
    char answer[64];
    if (!fgets(answer, sizeof answer, stdin))
        return false;
    answer[strcspn(answer, " \r\n")] = '\0';
    return strcasecmp(answer, "y") == 0 || strcasecmp(answer, "yes") == 0;
}

static enum ddcprog_status prepare(struct job *job, const struct ddcprog_plan *plan)
{
    struct run *run = job->run;
    if (!user_agrees(job, plan)) {
        problem_set(run->problem, DDCPROG_CAUSE_CANCELLED, "answer y to go ahead, or use -y",
                    "cancelled; nothing was written");
        return DDCPROG_REFUSED;
    }
    signals_hold();
    bool is_test = job->options.flags & DDCPROG_JOB_WRITE_TEST;
    if (has(run->options, OPT(NO_BACKUP)) || (plan->is_blank && !is_test))
        return DDCPROG_OK;
    return backup_save(&job->backup, plan->before, run->options->text[OPTION_BACKUP], run->problem);
}

static enum ddcprog_status before_write(void *context, const struct ddcprog_plan *plan)
{
    struct job *job = context;
    target_clear_progress(job->run);
    job->was_planned = true;
    job->planned_pages = plan->pages;
    job->plans_fuse = plan->writes_fuse;
    if (job->options.flags & DDCPROG_JOB_DRY_RUN)
        return DDCPROG_OK;
    enum ddcprog_status status = prepare(job, plan);
    job->was_stopped = status != DDCPROG_OK;
    job->run->report->changed_part = !job->was_stopped;
    return status;
}

void job_begin(struct job *job, struct run *run, unsigned flags)
{
    *job = (struct job){.run = run};
    backup_begin(&job->backup, run->device, ddcprog_socket_info(run->socket));
    job->options = (struct ddcprog_job_options){
        .struct_size = sizeof job->options,
        .flags = flags | (has(run->options, OPT(DRY_RUN)) ? DDCPROG_JOB_DRY_RUN : 0),
        .before_write = before_write,
        .context = job,
        .interrupted = job->backup.interrupted,
    };
}

static void report_result(const struct job *job)
{
    struct report *report = job->run->report;
    const struct ddcprog_result *result = ddcprog_socket_result(job->run->socket);
    report_set(report, "dry_run", json_boolean(job->options.flags & DDCPROG_JOB_DRY_RUN));
    report_set(report, "pages_planned", json_integer(job->planned_pages));
    report_set(report, "fuse_planned", json_boolean(job->plans_fuse));
    report_set(report, "pages_written", json_integer(result->pages_written));
    report_set(report, "retries", json_integer(result->retries));
    report_set(report, "write_cycle_us",
               result->write_cycle_us ? json_integer(result->write_cycle_us) : json_null());
    report_set(report, "fuse_written", json_boolean(result->fuse_written));
    report_set(report, "lock", json_string(lock_state_name(result->lock)));
    report_set(report, "backup", json_text(job->backup.path));
    if (job->backup.path[0])
        report_note(report, "the earlier contents are saved in %s", job->backup.path);
    report_verbose(report, "%u writes, %u retries, write cycle %u us, 7Fh %s",
                   result->pages_written, result->retries, result->write_cycle_us,
                   result->fuse_written ? "written" : "not written");
}

static void note_kernel_copy(struct run *run)
{
    const struct ddcprog_bus *bus = ddcprog_socket_info(run->socket)->bus;
    if (bus->connector[0])
        report_note(run->report,
                    "the kernel still holds the old EDID: replug the monitor, or run 'echo detect "
                    "| sudo tee /sys/class/drm/%s/status' (amdgpu needs the replug)",
                    bus->connector);
    else if (bus->kind == DDCPROG_BUS_DISPLAY)
        report_note(run->report, "the kernel still holds the old EDID: replug the monitor");
}

static void note_lock_limits(struct run *run, enum ddcprog_lock_state lock)
{
    unsigned wired = ddcprog_socket_info(run->socket)->wired_pins;
    if (lock == DDCPROG_LOCK_REFUSING)
        report_warning(run->report, "without a vclk line, the refusal may be VCLK low, with the "
                                    "fuse still clear; check that VCLK (pin 7) is high");
    if (lock == DDCPROG_LOCK_PROVED && (wired & DDCPROG_PIN_BIT(DDCPROG_PIN_WP)))
        report_note(run->report,
                    "WP was held low by a line whose level does not outlast this "
                    "process: the part stays locked only where WP (pin 3) is tied low");
}

enum ddcprog_status job_end(struct job *job, enum ddcprog_status status)
{
    struct run *run = job->run;
    const struct ddcprog_result *result = ddcprog_socket_result(run->socket);
    if (!job->was_stopped)
        target_checked(run, status);
    report_result(job);
    if (status == DDCPROG_DAMAGED)
        backup_explain_restore(&job->backup, has(run->options, OPT(FORCE)), run->problem);
    if ((!status || status == DDCPROG_UNLOCKED) && result->pages_written)
        note_kernel_copy(run);
    if (!status)
        note_lock_limits(run, result->lock);
    bool has_finished = run->report->changed_part || (!status && !job->was_planned);
    backup_end(&job->backup, has_finished && status != DDCPROG_DAMAGED &&
                                 !(job->options.flags & DDCPROG_JOB_DRY_RUN));
    return status;
}

static const char *lock_words(enum ddcprog_lock_state lock)
{
    if (lock == DDCPROG_LOCK_PROVED)
        return "locked: 7Fh is written, and a test write was refused";
    if (lock == DDCPROG_LOCK_REFUSING)
        return "the part refused a test write";
    return lock == DDCPROG_LOCK_FUSE_ONLY
               ? "7Fh is written, without a proof: the part is locked once WP is tied low"
               : "";
}

static enum ddcprog_status summarise_plan(const struct job *job)
{
    bool locks = job->options.flags & DDCPROG_JOB_LOCK;
    char writes[48] = "";
    if (job->planned_pages || !locks)
        snprintf(writes, sizeof writes, "make %u write%s%s", job->planned_pages,
                 plural(job->planned_pages), locks ? " and " : "");
    return report_done(job->run->report, "dry run: this would %s%s%s", writes,
                       locks ? "lock the part" : "",
                       job->plans_fuse && may_have_fuse(job->run)
                           ? "; the write to 7Fh would arm the WP pin for good"
                           : "");
}

enum ddcprog_status job_summarise(const struct job *job, const char *done)
{
    struct report *report = job->run->report;
    const struct ddcprog_result *result = ddcprog_socket_result(job->run->socket);
    const char *locked = lock_words(result->lock);
    if (job->options.flags & DDCPROG_JOB_DRY_RUN)
        return summarise_plan(job);
    if (!done)
        return report_done(report, "%s", locked);
    if (!job->planned_pages)
        return report_done(report, "the part already holds these bytes; %s",
                           locked[0] ? locked : "nothing was written");
    return report_done(report, "%s in %u write%s, and read back right%s%s", done,
                       result->pages_written, plural(result->pages_written), locked[0] ? "; " : "",
                       locked);
}
