/* SPDX-License-Identifier: MIT */
#include "job.h"
#include "target.h"

static enum ddcprog_status run_lock(struct run *run)
{
    enum ddcprog_status status = target_open(run);
    if (status)
        return status;
    struct job job;
    job_begin(&job, run, DDCPROG_JOB_LOCK | lock_flags(run->options));
    status = job_end(&job, ddcprog_lock(run->socket, &job.options));
    return status ? status : job_summarise(&job, NULL);
}

const struct command command_lock = {
    "lock",
    NULL,
    "Set the fuse, and prove that the part refuses a write",
    "The fuse cannot be cleared, and only makes the WP pin count: the part is protected while WP "
    "is low. Exit 8 means that it still takes writes.",
    OPTS_SOCKET | OPTS_BACKUP | OPT(FUSE_ONLY) | OPT(DRY_RUN),
    run_lock,
};
