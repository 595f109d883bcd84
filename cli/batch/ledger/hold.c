/* SPDX-License-Identifier: MIT */
#include "batch/ledger/hold.h"

#include "batch/ledger/locks.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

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

void hold_drop(struct hold *hold)
{
    if (hold->unit)
        lock_drop(hold->fd, LOCK_UNITS + hold->unit);
    hold->unit = 0;
}

bool hold_take(struct hold *hold, int64_t unit)
{
    if (hold->unit != unit)
        hold_drop(hold);
    hold->unit = lock_take(hold->fd, LOCK_UNITS + unit) ? unit : 0;
    return hold->unit != 0;
}
