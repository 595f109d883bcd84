/* SPDX-License-Identifier: MIT */
/* Gets a unit its serial, and commits that before any byte is written. */
#ifndef CLI_ISSUE_H
#define CLI_ISSUE_H

#include "batch/station/waits.h"

/* Whether each label is read off the unit's chassis, and so says which unit is in the bay. */
bool issue_reads_chassis_labels(const struct station *station);

/*
 * `earlier` is the unit whose image a part holds, or has the id 0. If it has passed and the label
 * is its own, nothing is issued and unit->id stays 0.
 */
enum wait issue_serial(struct bay *bay, struct unit *unit, const struct known_unit *earlier);

/* Stamps every port's `wanted` with the unit's serial. */
enum ddcprog_status issue_stamp(struct bay *bay, const struct serial *serial,
                                struct problem *problem);

/* Stops the station if no serial is left. Never waits for one. */
void issue_stop_if_spent(struct station *station);

#endif
