/* SPDX-License-Identifier: MIT */
/*
 * The order in which new units get their serials: as they arrived, and by bay among those that
 * arrived together. Each call takes the station's mutex.
 */
#ifndef CLI_TURNS_H
#define CLI_TURNS_H

#include "batch/station/state.h"

enum turn {
    TURN_NOW,
    TURN_SOON,  /* the bays before it are only reading their parts, or may still be loaded */
    TURN_LATER, /* one of them waits for a scan, a serial or a place in the count */
};

/* Queues the bay at the first sign of a unit, unless it is queued already. */
void turn_join(struct bay *bay);

/* Queues every open bay as one group, for --once. */
void turns_join_all(struct station *station);

/* Takes the bay out of the queue, if it is in it, and wakes the next through its `turn_fd`. */
void turn_leave(struct bay *bay);

enum turn turn_check(struct bay *bay);

#endif
