/* SPDX-License-Identifier: MIT */
#include "job.h"
#include "target.h"

static enum ddcprog_status run_erase(struct run *run)
{
    enum ddcprog_status status = target_open(run);
    if (status)
        return status;
    struct job job;
    job_begin(&job, run, 0);
    status = job_end(&job, ddcprog_erase(run->socket, &job.options));
    if (!status && !job.was_planned)
        return report_done(run->report, "the part is already blank; nothing was written");
    return status ? status : job_summarise(&job, "erased the part");
}

const struct command command_erase = {
    "erase",
    NULL,
    "Fill a part with FFh",
    "This is a write like any other, with the same guards and backup. Unless 7Fh is FFh already, "
    "it "
    "arms the WP pin of a 24LCS21 or 24LCS21A.",
    OPTS_SOCKET | OPTS_BACKUP | OPT(DRY_RUN),
    run_erase,
};
