/* SPDX-License-Identifier: MIT */
#include "commands/command.h"
#include "options/writing.h"
#include "socket/target.h"
#include "socket/writing.h"

static enum ddcprog_status run_lock(struct run *run)
{
    enum ddcprog_status status = target_open(run);
    if (status)
        return status;
    struct writing writing;
    writing_begin(&writing, run, DDCPROG_JOB_LOCK | lock_flags(run->options));
    status = writing_end(&writing, ddcprog_lock(run->socket, &writing.options));
    return status ? status : writing_summarise(&writing, NULL);
}

const struct command command_lock = {
    .name = "lock",
    .summary = "Set the fuse, and prove that the part refuses a write",
    .details =
        "The write protect fuse cannot be cleared. Once it is set, the part is write-protected "
        "while its WP pin is low. Exit 8 means that it is still writable.",
    .example = "lock -d 1,vclk=GPIO17 -p 24LCS21A --require-proof",
    .options = OPTION_GROUPS({"Locking:", OPTION_LIST(&option_require_proof, &option_fuse_only,
                                                      &option_dry_run, BACKUP_OPTIONS)},
                             SOCKET_GROUP, GENERAL_GROUP),
    .run = run_lock,
};
