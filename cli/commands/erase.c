/* SPDX-License-Identifier: MIT */
#include "commands/command.h"
#include "options/writing.h"
#include "socket/target.h"
#include "socket/writing.h"

#include <string.h>

#define FIRST_ADDRESS 0x50U

static void warn_of_what_is_left(struct run *run)
{
    const struct ddcprog_result *result = ddcprog_socket_result(run->socket);
    /* An erase stops after one block only where the part has been seen to end. */
    if (!ddcprog_socket_info(run->socket)->part && result->reach > DDCPROG_BLOCK_SIZE)
        report_warning(run->report,
                       "without -p, the erase reaches only the first %zu bytes; a larger part, "
                       "such as a CAT24C208, keeps the rest",
                       result->reach);
    char addresses[64] = "";
    for (unsigned i = 0; i < 8; i++) {
        if (result->addresses_unblank >> i & 1)
            snprintf(addresses + strlen(addresses), sizeof "0x50, ", " 0x%02x", FIRST_ADDRESS + i);
    }
    if (addresses[0])
        report_warning(run->report,
                       "there is still data at%s: other parts, or the rest of a 24C04 to 24C16; "
                       "addr= in the socket chooses an address",
                       addresses);
}

static enum ddcprog_status run_erase(struct run *run)
{
    enum ddcprog_status status = target_open(run);
    if (status)
        return status;
    struct writing writing;
    writing_begin(&writing, run, 0);
    status = writing_end(&writing, ddcprog_erase(run->socket, &writing.options));
    if (status)
        return status;
    const struct ddcprog_result *result = ddcprog_socket_result(run->socket);
    const struct ddcprog_part *part = ddcprog_socket_info(run->socket)->part;
    size_t size = writing.was_planned ? result->reach : target_blank_reach(run, result->reach);
    bool is_whole = part && part->size == size && !result->addresses_unblank;
    report_set(run->report, "size", json_integer((json_int_t)size));
    warn_of_what_is_left(run);
    if (result->fuse_written && may_have_fuse(run))
        report_warning(run->report,
                       "the erase wrote 7Fh, which%s sets the fuse for ever: the part is not as "
                       "new, and is write-protected whenever WP (pin 3) is low",
                       part ? "" : " on a 24LCS21 or its like");
    const char *reach = is_whole ? "all" : "the first";
    if (!writing.was_planned)
        return report_done(run->report, "%s %zu bytes are already blank; nothing was written",
                           reach, size);
    char done[64];
    snprintf(done, sizeof done, "erased %s %zu bytes", reach, size);
    return writing_summarise(&writing, done);
}

const struct command command_erase = {
    .name = "erase",
    .summary = "Fill a part with FFh",
    .details =
        "Name the part with -p to be sure that all of it is erased. This is a write like any "
        "other, "
        "with the same safety checks and backup. Unless 7Fh is FFh already, it sets the fuse of "
        "a 24LCS21, 24LCS21A or 24LCS22A.",
    .example = "erase -d 3 -p 24LCS21A",
    .options = OPTION_GROUPS({"Writing:", OPTION_LIST(&option_dry_run, BACKUP_OPTIONS)},
                             SOCKET_GROUP, GENERAL_GROUP),
    .run = run_erase,
};
