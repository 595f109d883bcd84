/* SPDX-License-Identifier: MIT */
/* A hold is a lock on one byte of the ledger's file, so it ends with a killed process. */
#include "batch/ledger/hold.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

/* Far beyond the bytes that SQLite locks. */
#define FIRST_BYTE (INT64_C(1) << 40)

enum ddcprog_status hold_open(struct hold *hold, const char *ledger_path, struct problem *problem)
{
    *hold = (struct hold){.fd = open(ledger_path, O_RDWR | O_CLOEXEC | O_NOCTTY)};
    if (hold->fd >= 0)
        return DDCPROG_OK;
    return BAD_INPUT(problem, FILE, "check its permissions, and the limit on open files",
                     "cannot open the ledger %s: %s", ledger_path, strerror(errno));
}

void hold_close(struct hold *hold)
{
    if (hold->fd >= 0)
        close(hold->fd);
    hold->fd = -1;
}

static bool set_lock(const struct hold *hold, int64_t unit, short type)
{
    struct flock lock = {
        .l_type = type, .l_whence = SEEK_SET, .l_start = FIRST_BYTE + unit, .l_len = 1};
    return fcntl(hold->fd, F_OFD_SETLK, &lock) == 0;
}

void hold_drop(struct hold *hold)
{
    if (hold->unit)
        set_lock(hold, hold->unit, F_UNLCK);
    hold->unit = 0;
}

bool hold_take(struct hold *hold, int64_t unit)
{
    if (hold->unit != unit)
        hold_drop(hold);
    hold->unit = set_lock(hold, unit, F_WRLCK) ? unit : 0;
    return hold->unit != 0;
}
