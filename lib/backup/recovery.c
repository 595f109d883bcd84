/* SPDX-License-Identifier: MIT */
#include "backup/recovery.h"

#include "base/util.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct journal_name {
    char text[SOCKET_ID_MAX + 16];
};

static struct journal_name name_of(const struct ddc_recovery *recovery, enum ddc_job_kind kind)
{
    static const char *const suffixes[JOB_KINDS] = {"", "-lock", "-write-test", "-selftest"};
    struct journal_name name;
    snprintf(name.text, sizeof name.text, "%s%s", recovery->socket_id, suffixes[kind]);
    return name;
}

static bool is_recoverable(const struct ddc_recovery *recovery)
{
    return recovery->job.options->flags & DDCPROG_JOB_RECOVERABLE;
}

static bool has_place_for_journals(const struct ddc_recovery *recovery)
{
    return recovery->folder[0] && recovery->socket_id[0];
}

const struct ddcprog_journal *ddc_recovery_journal(struct ddc_recovery *recovery,
                                                   const struct ddcprog_image *contents)
{
    struct ddc_journal *journal = &recovery->earlier[JOB_WRITE];
    ddc_find_state_folder(recovery->folder, sizeof recovery->folder);
    if (!has_place_for_journals(recovery))
        return NULL;
    ddc_journal_load(journal, recovery->folder, name_of(recovery, JOB_WRITE).text);
    /* The file does not say where the adapter's reach ended, but the new read does. */
    journal->found.is_cut_off = contents->is_cut_off && contents->size == journal->found.size;
    const struct ddc_request nothing = {0};
    recovery->view = (struct ddcprog_journal){
        .found = &journal->found,
        .intended = &journal->intended,
        .backup = journal->backup[0] ? journal->backup : NULL,
        .can_finish = contents->size >= BLOCK &&
                      ddc_first_unexplained(journal, contents, &nothing, false) == contents->size,
    };
    return journal->found.size ? &recovery->view : NULL;
}

void ddc_recovery_begin(struct ddc_recovery *recovery, enum ddc_job_kind kind,
                        const struct ddcprog_job_options *options, struct ddcprog_result *result)
{
    recovery->job = (struct ddc_job_recovery){.kind = kind, .options = options, .result = result};
    recovery->folder[0] = '\0';
    if (is_recoverable(recovery))
        ddc_find_state_folder(recovery->folder, sizeof recovery->folder);
    for (enum ddc_job_kind each = 0; each < JOB_KINDS; each++) {
        struct ddc_journal *journal = &recovery->earlier[each];
        journal->found.size = 0;
        journal->backup[0] = '\0';
        if (has_place_for_journals(recovery))
            ddc_journal_load(journal, recovery->folder, name_of(recovery, each).text);
    }
    if (options->interrupted)
        ddc_journal_set(&recovery->earlier[JOB_WRITE], options->interrupted, options->intended);
}

static bool is_valid_or_blank(const struct ddcprog_image *image)
{
    struct ddc_detail ignored;
    return ddc_is_blank(image->data, image->size) ||
           !ddc_first_fault(image->data, image->size, &ignored);
}

/* Returns whether this job may finish that of the journal, and names its backup in the result. */
static bool compare_with(struct ddc_recovery *recovery, enum ddc_job_kind kind,
                         const struct ddcprog_image *now, const struct ddc_request *request)
{
    struct ddc_journal *journal = &recovery->earlier[kind];
    struct ddcprog_result *result = recovery->job.result;
    if (journal->is_version_1 && request->size)
        memcpy(journal->intended.data + request->offset, request->data, request->size);
    if (!ddc_could_have_left(journal, now->data, 0, now->size))
        return false;
    /* Releases before 1.2 kept the journal of a lock or a test where that of a write goes. */
    bool is_same =
        (kind == recovery->job.kind || kind == JOB_WRITE) && ddc_is_same_request(journal, request);
    size_t unexplained = ddc_first_unexplained(journal, now, request, !request->size);
    bool differs = is_same && unexplained < now->size;
    /* Valid or blank contents get no note of the backup, unless a later block differs. */
    if (!is_valid_or_blank(now) || (differs && unexplained >= BLOCK)) {
        result->differs_from_journal |= differs;
        if (journal->backup[0] && (is_same || !result->earlier_backup))
            result->earlier_backup = journal->backup;
    }
    return is_same && !differs;
}

size_t ddc_recovery_resume(struct ddc_recovery *recovery, const struct ddcprog_image *now,
                           const struct ddc_request *request, struct ddcprog_image *after)
{
    size_t end = 0;
    for (enum ddc_job_kind kind = 0; kind < JOB_KINDS; kind++) {
        recovery->job.finishes[kind] = compare_with(recovery, kind, now, request);
        if (recovery->job.finishes[kind])
            end = max_size(end, ddc_undo_test_bytes(&recovery->earlier[kind], now, request, after));
    }
    return end;
}

static void hold_signals(struct ddc_job_recovery *job)
{
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
    sigset_t set;
    sigemptyset(&set);
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        sigaddset(&set, numbers[i]);
    job->holds_signals = pthread_sigmask(SIG_BLOCK, &set, &job->earlier_mask) == 0;
}

void ddc_recovery_release_signals(struct ddc_recovery *recovery)
{
    if (recovery->job.holds_signals)
        pthread_sigmask(SIG_SETMASK, &recovery->job.earlier_mask, NULL);
    recovery->job.holds_signals = false;
}

static int save_in_folder(struct ddc_recovery *recovery, const struct ddcprog_image *contents)
{
    ddc_name_backup(recovery->backup, recovery->folder,
                    recovery->socket_id[0] ? recovery->socket_id : "attached", contents);
    struct ddc_file_owner owner = ddc_act_as_owner_of(recovery->folder);
    int number = ddc_make_folder(recovery->folder);
    if (!number)
        number = ddc_save_backup(recovery->backup, contents);
    ddc_act_as(owner);
    return number;
}

static enum ddcprog_status save_backup(struct ddc_recovery *recovery,
                                       const struct ddcprog_image *contents,
                                       struct ddc_detail *error)
{
    const char *path = recovery->job.options->backup_path;
    if (path)
        snprintf(recovery->backup, sizeof recovery->backup, "%s", path);
    int number =
        path ? ddc_save_backup(recovery->backup, contents) : save_in_folder(recovery, contents);
    if (number)
        return FAIL(error, BAD_INPUT, FILE,
                    "cannot save a backup in %s: %s; nothing was written\nmake room, or %s",
                    path ? path : recovery->folder,
                    number == EINVAL ? "not a regular file" : strerror(number),
                    path ? "name a file that you can write"
                         : "set XDG_STATE_HOME to a folder that you can write");
    recovery->job.result->backup = recovery->backup;
    return DDCPROG_OK;
}

static void store_journal(struct ddc_recovery *recovery, const struct ddcprog_image *found,
                          const struct ddcprog_image *intended, const char *backup)
{
    struct ddc_file_owner owner = ddc_act_as_owner_of(recovery->folder);
    if (ddc_make_folder(recovery->folder) == 0)
        ddc_journal_store(recovery->folder, name_of(recovery, recovery->job.kind).text, found,
                          intended, backup);
    ddc_act_as(owner);
}

static bool needs_own_journal(const struct ddc_recovery *recovery,
                              const struct ddcprog_image *before, const struct ddcprog_image *after)
{
    enum ddc_job_kind kind = recovery->job.kind;
    /* A job that finishes another keeps that journal, which names the first backup. */
    if (recovery->job.finishes[kind] && (kind != JOB_WRITE || !is_valid_or_blank(before)))
        return false;
    /* A write that only locks has its own image to put a test byte back from. */
    return kind != JOB_WRITE || !ddcprog_image_equal(before, after);
}

enum ddcprog_status ddc_recovery_prepare(struct ddc_recovery *recovery,
                                         const struct ddcprog_image *before,
                                         const struct ddcprog_image *after,
                                         struct ddc_detail *error)
{
    struct ddc_job_recovery *job = &recovery->job;
    if (!is_recoverable(recovery))
        return DDCPROG_OK;
    hold_signals(job);
    /* A test is to leave even a blank part as it is, so it saves one too. */
    bool is_test = job->kind == JOB_WRITE_TEST || job->kind == JOB_SELFTEST;
    bool needs_backup = !(job->options->flags & DDCPROG_JOB_NO_BACKUP) &&
                        (is_test || !ddc_is_blank(before->data, before->size));
    enum ddcprog_status status = needs_backup ? save_backup(recovery, before, error) : DDCPROG_OK;
    if (status || !has_place_for_journals(recovery) || !needs_own_journal(recovery, before, after))
        return status;
    char *backup = needs_backup ? realpath(recovery->backup, NULL) : NULL;
    store_journal(recovery, before, after, backup ? backup : "");
    free(backup);
    job->has_own_journal = true;
    return DDCPROG_OK;
}

void ddc_recovery_end(struct ddc_recovery *recovery, enum ddcprog_status status, bool is_done)
{
    struct ddc_job_recovery *job = &recovery->job;
    for (enum ddc_job_kind kind = 0; kind < JOB_KINDS && has_place_for_journals(recovery); kind++) {
        const struct ddc_journal *earlier = &recovery->earlier[kind];
        bool is_own = kind == job->kind && job->has_own_journal;
        bool is_settled = is_done && (job->kind == JOB_WRITE || job->finishes[kind]);
        /* A refusal may be about contents that only this backup can explain. */
        if (status == DDCPROG_REFUSED && !job->result->earlier_backup && earlier->backup[0])
            job->result->earlier_backup = earlier->backup;
        if (status == DDCPROG_DAMAGED)
            continue;
        /* A job that has changed nothing leaves the journals as it found them. */
        if (is_own && earlier->found.size && !is_settled)
            store_journal(recovery, &earlier->found,
                          earlier->is_version_1 ? NULL : &earlier->intended, earlier->backup);
        else if (is_own || (earlier->found.size && is_settled))
            ddc_journal_remove(recovery->folder, name_of(recovery, kind).text);
    }
}
