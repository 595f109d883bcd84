/* SPDX-License-Identifier: MIT */
/* Sees units come and go. The waits are false if the station stops or the bay closes first. */
#ifndef CLI_WATCH_H
#define CLI_WATCH_H

#include "batch/station/state.h"

/* How often a socket is asked whether its part is there. */
#define POLL_MS 50

bool watch_for_arrival(struct bay *bay);

/* The verdict goes with the first input that leaves; the wait ends with the last. */
bool watch_for_departure(struct bay *bay);

/* Waits for a press of the start line. `has_unit` says that the last unit is still to leave. */
bool watch_for_start(struct bay *bay, bool has_unit);

/* To be called before a handler is told that the bay is ready, so that its next start counts. */
void watch_arm(struct bay *bay);

/* Polls a unit that is waiting: false if any part has gone or is another. */
bool watch_is_still_there(struct bay *bay);

/* Closes the bay if the port's last error is one that no change of part will cure. */
bool watch_closes_bay(struct port *port, enum ddcprog_status status);

#endif
