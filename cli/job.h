/* SPDX-License-Identifier: MIT */
/* What surrounds every write: the question, the backup, held signals and the account of it. */
#ifndef CLI_JOB_H
#define CLI_JOB_H

#include "backup.h"
#include "command.h"

struct job {
    struct run *run;
    struct ddcprog_job_options options; /* for the library call */
    struct backup backup;
    bool was_planned;
    bool was_stopped; /* by this side, which has then described the problem */
    unsigned planned_pages;
    bool plans_fuse;
};

const char *lock_state_name(enum ddcprog_lock_state state);

/* The library's flags for --lock and --fuse-only. */
unsigned lock_flags(const struct options *options);

/* Prepares job->options, on a socket that is open. --dry-run is added to `flags`. */
void job_begin(struct job *job, struct run *run, unsigned flags);

/* Takes the library call's status, and reports the result or the error. */
enum ddcprog_status job_end(struct job *job, enum ddcprog_status status);

/* Sets the closing message of a job that succeeded. `done` says what was written. */
enum ddcprog_status job_summarise(const struct job *job, const char *done);

#endif
