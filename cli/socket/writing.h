/* SPDX-License-Identifier: MIT */
/* What surrounds every write: its options, the question before it and the report after it. */
#ifndef CLI_WRITING_H
#define CLI_WRITING_H

#include "run/run.h"

struct writing {
    struct run *run;
    struct ddcprog_job_options options; /* for the library call */
    bool is_test;                       /* it is to leave the contents as they are */
    bool was_planned;
    unsigned planned_pages;
    bool plans_fuse;
};

const char *lock_state_name(enum ddcprog_lock_state state);

/* The library's flags for --lock, --fuse-only and --require-proof. */
unsigned lock_flags(const struct options *options);

/* Those for the journal, held signals and, but for --no-backup, the backup. */
unsigned recovery_flags(const struct options *options);

/* Whether the part is unnamed, or one with a fuse. */
bool may_have_fuse(const struct run *run);

/* Prepares writing->options, on a socket that is open. --dry-run is added to `flags`. */
void writing_begin(struct writing *writing, struct run *run, unsigned flags);

/* Takes the library call's status, and reports the result or the error. */
enum ddcprog_status writing_end(struct writing *writing, enum ddcprog_status status);

/* Sets the closing message of a job that succeeded. `done` says what was written. */
enum ddcprog_status writing_summarise(const struct writing *writing, const char *done);

#endif
