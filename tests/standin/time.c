/* SPDX-License-Identifier: MIT */
/* Each thread has a virtual CLOCK_MONOTONIC of its own, so that a test never waits. */
#include "standin.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <time.h>

#define SECOND 1000000000U
#define COST_OF_A_LOOK 250 /* so that a loop that watches the clock comes to an end */

#ifdef __USE_TIME_BITS64
#define ABI_NAME(plain, wide) (__TIMESIZE == 32 ? (wide) : (plain))
#else
#define ABI_NAME(plain, wide) (plain)
#endif

static _Thread_local uint64_t virtual_now = SECOND;
static int (*real_gettime)(clockid_t, struct timespec *);
static int (*real_sleep)(clockid_t, int, const struct timespec *, struct timespec *);
static bool real_time;

__attribute__((constructor)) static void find_real_clock(void)
{
    *(void **)&real_gettime = dlsym(RTLD_NEXT, ABI_NAME("clock_gettime", "__clock_gettime64"));
    *(void **)&real_sleep =
        dlsym(RTLD_NEXT, ABI_NAME("clock_nanosleep", "__clock_nanosleep_time64"));
    real_time = getenv("STANDIN_REAL_TIME") != NULL;
}

bool is_real_time(void)
{
    return real_time;
}

static struct timespec to_timespec(uint64_t moment)
{
    return (struct timespec){.tv_sec = (time_t)(moment / SECOND),
                             .tv_nsec = (long)(moment % SECOND)};
}

uint64_t time_now(void)
{
    struct timespec now;
    if (!real_time)
        return virtual_now += COST_OF_A_LOOK;
    real_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * SECOND + (uint64_t)now.tv_nsec;
}

/* An adapter's interrupt has no timer slack; the program's own sleeps keep theirs. */
void time_reach(uint64_t moment)
{
    if (time_now() >= moment)
        return;
    virtual_now = moment;
    if (!real_time)
        return;
    const struct timespec end = to_timespec(moment);
    prctl(PR_SET_TIMERSLACK, 1UL);
    real_sleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &end, NULL);
    prctl(PR_SET_TIMERSLACK, 0UL);
}

int clock_gettime(clockid_t clock, struct timespec *now)
{
    if (!real_gettime)
        find_real_clock();
    if (clock != CLOCK_MONOTONIC || real_time)
        return real_gettime(clock, now);
    *now = to_timespec(time_now());
    return 0;
}

int clock_nanosleep(clockid_t clock, int flags, const struct timespec *end, struct timespec *left)
{
    if (clock != CLOCK_MONOTONIC || real_time || flags != TIMER_ABSTIME)
        return real_sleep(clock, flags, end, left);
    time_reach((uint64_t)end->tv_sec * SECOND + (uint64_t)end->tv_nsec);
    return 0;
}
