/* SPDX-License-Identifier: MIT */
/* What makes a job recoverable: the backup, the journal and held signals, in the order of use. */
#ifndef DDC_RECOVERY_H
#define DDC_RECOVERY_H

#include "backup/backup.h"
#include "backup/resume.h"
#include "backup/state_folder.h"

#include <signal.h>

/* A socket has a journal for each kind, so that a lock or a test leaves that of a write alone. */
enum ddc_job_kind { JOB_WRITE, JOB_LOCK, JOB_WRITE_TEST, JOB_SELFTEST, JOB_KINDS };

/* One for each socket. It serves one job at a time. */
struct ddc_recovery {
    char socket_id[SOCKET_ID_MAX]; /* empty if the socket cannot be recognised again */
    char folder[STATE_FOLDER_MAX];
    char backup[PATH_MAX];
    struct ddc_job_recovery {
        enum ddc_job_kind kind;
        const struct ddcprog_job_options *options;
        struct ddcprog_result *result;
        bool finishes[JOB_KINDS]; /* the job of that journal */
        bool has_own_journal;
        bool holds_signals;
        sigset_t earlier_mask;
    } job;
    struct ddcprog_journal view;
    struct ddc_journal earlier[JOB_KINDS];
};

/* For ddcprog_socket_journal(). */
const struct ddcprog_journal *ddc_recovery_journal(struct ddc_recovery *recovery,
                                                   const struct ddcprog_image *contents);

/* Loads the earlier journals, or takes the caller's. The socket must be claimed from here on. */
void ddc_recovery_begin(struct ddc_recovery *recovery, enum ddc_job_kind kind,
                        const struct ddcprog_job_options *options, struct ddcprog_result *result);

/*
 * Compares the part with those journals. If this job finishes an earlier one, its test bytes are
 * put back in `after`. Returns the offset that follows the last of them, or 0.
 */
size_t ddc_recovery_resume(struct ddc_recovery *recovery, const struct ddcprog_image *now,
                           const struct ddc_request *request, struct ddcprog_image *after);

/* For just before the first write: holds signals, saves the backup and stores the journal. */
enum ddcprog_status ddc_recovery_prepare(struct ddc_recovery *recovery,
                                         const struct ddcprog_image *before,
                                         const struct ddcprog_image *after,
                                         struct ddc_detail *error);

/* Brings the journals up to date. `is_done` says that the part holds what the job meant it to. */
void ddc_recovery_end(struct ddc_recovery *recovery, enum ddcprog_status status, bool is_done);

/* For when the socket is at rest. A signal that came meanwhile takes effect now. */
void ddc_recovery_release_signals(struct ddc_recovery *recovery);

#endif
