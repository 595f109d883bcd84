/* SPDX-License-Identifier: MIT */
#include "batch/station/turns.h"

#include "base/clock.h"

#include <sys/eventfd.h>

/* The contacts of one tray do not close at once, and each bay polls at its own moments. */
#define TOGETHER_MS 200

/* A socket that is silent for this long may have hung, and is not waited for. */
#define STALLED_MS 2000

void turn_join(struct bay *bay)
{
    struct station *station = bay->station;
    pthread_mutex_lock(&station->mutex);
    if (!bay->is_queued) {
        uint64_t now = now_ms();
        if (now >= station->group_closes_ms)
            station->group++;
        /* Once for each bay, or a contact that bounces would keep the group open for ever. */
        if (bay->group != station->group)
            station->group_closes_ms = now + TOGETHER_MS;
        bay->group = station->group;
        bay->is_queued = true;
    }
    pthread_mutex_unlock(&station->mutex);
}

void turns_join_all(struct station *station)
{
    pthread_mutex_lock(&station->mutex);
    for (size_t i = 0; i < station->setup.bay_count; i++)
        station->bays[i].is_queued = station->bays[i].state != BAY_CLOSED;
    pthread_mutex_unlock(&station->mutex);
}

static bool is_before(const struct bay *one, const struct bay *other)
{
    return one->group != other->group ? one->group < other->group : one->index < other->index;
}

static bool is_waited_for(const struct bay *bay, uint64_t now)
{
    uint64_t since = bay_silent_since(bay);
    return bay->is_queued && !(since && now > since + STALLED_MS);
}

static struct bay *first_in_queue(struct station *station)
{
    uint64_t now = now_ms();
    struct bay *first = NULL;
    for (struct bay *bay = station->bays; bay < station->bays + station->setup.bay_count; bay++) {
        if (is_waited_for(bay, now) && (!first || is_before(bay, first)))
            first = bay;
    }
    return first;
}

void turn_leave(struct bay *bay)
{
    struct station *station = bay->station;
    pthread_mutex_lock(&station->mutex);
    bool was_queued = bay->is_queued;
    bay->is_queued = false;
    const struct bay *next = was_queued ? first_in_queue(station) : NULL;
    pthread_mutex_unlock(&station->mutex);
    if (next)
        eventfd_write(next->turn_fd, 1);
}

/* Whether a bay with a lower number could still join this one's group. */
static bool may_be_overtaken(const struct bay *bay)
{
    const struct station *station = bay->station;
    if (bay->group != station->group || now_ms() >= station->group_closes_ms)
        return false;
    for (const struct bay *lower = station->bays; lower < bay; lower++) {
        if (lower->state != BAY_BUSY && lower->state != BAY_CLOSED)
            return true;
    }
    return false;
}

enum turn turn_check(struct bay *bay)
{
    struct station *station = bay->station;
    pthread_mutex_lock(&station->mutex);
    const struct bay *first = first_in_queue(station);
    enum turn turn = TURN_SOON;
    /* Ctrl-Z waits for the busy bays while it holds back the others, which may be first. */
    if (!first || first == bay)
        turn = may_be_overtaken(bay) ? TURN_SOON : TURN_NOW;
    else if (first->state == BAY_SCAN || first->state == BAY_QUEUED || station->is_suspending)
        turn = TURN_LATER;
    pthread_mutex_unlock(&station->mutex);
    return turn;
}
