/* SPDX-License-Identifier: MIT */
#include "host/exclusive.h"

#include "base/util.h"
#include "host/clock.h"

#include <string.h>
#include <sys/file.h>

#define TIMEOUT MS(2000)
#define INTERVAL MS(5)

enum ddcprog_status ddc_take_exclusive(int fd, const char *path, struct ddc_detail *error)
{
    struct ddc_clock clock = ddc_host_clock();
    for (uint64_t waited = 0; flock(fd, LOCK_EX | LOCK_NB) != 0; waited += INTERVAL) {
        if (errno != EWOULDBLOCK && errno != EINTR)
            return FAIL(error, UNREACHABLE, IN_USE, "cannot lock %s: %s", path, strerror(errno));
        if (waited >= TIMEOUT)
            return FAIL(
                error, UNREACHABLE, IN_USE,
                "%s is in use by another program\nwait for it to finish; 'lslocks' names it", path);
        ddc_wait(&clock, INTERVAL);
    }
    return DDCPROG_OK;
}

void ddc_drop_exclusive(int fd)
{
    flock(fd, LOCK_UN);
}
