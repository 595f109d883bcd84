/* SPDX-License-Identifier: MIT */
/* Changes to what the bays share. Each call takes the station's mutex. */
#ifndef CLI_STATION_H
#define CLI_STATION_H

#include "batch/station/state.h"

/* Lets the units under way finish, and starts no other. */
void station_stop(struct station *station, const char *reason);
void station_fail(struct station *station, enum ddcprog_status status,
                  const struct problem *problem);

/* A warning, or with no cause, a note. `context` is the station. */
void station_tell(void *context, enum ddcprog_cause cause, const char *text);
void station_say(struct station *station, enum ddcprog_cause cause, const char *format, ...)
    PRINTF_LIKE(3);

/* Sleeps. False, at once, if the station is stopping. */
bool station_pause(const struct station *station, int milliseconds);

/* Stops the station if --count is reached. */
void station_stop_at_count(struct station *station);

/* The same before any bay runs, but a complete order first waits for its failed units. */
void station_begin_count(struct station *station);

/* A bay becomes busy only once a suspension that was asked for is over. `words` may be NULL. */
void bay_set_state(struct bay *bay, enum bay_state state, const char *words);

void bay_give_back_slot(struct bay *bay, bool has_passed);

/* Starts an attempt, with no serial and no outcome yet. */
void bay_init_unit(const struct bay *bay, struct unit *unit);

/* Counts and shows a finished unit and queues it for --on-unit, unless the bay has hung. */
void bay_announce(struct bay *bay, const struct unit *unit);

/* Fails the unit of a bay whose socket has hung. Called from the main thread. */
void bay_give_up(struct bay *bay);

/* The run is stopping, and the unit in the bay was not programmed. */
void bay_leave_undone(struct bay *bay);

/* Takes the bay out of use. With the last one, the run fails. */
void bay_close(struct bay *bay, enum ddcprog_status status, const struct problem *problem);

/* Fails a unit as a hung socket does. */
void fail_as_hung(struct unit *unit);

#endif
