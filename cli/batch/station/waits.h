/* SPDX-License-Identifier: MIT */
/* What a unit may wait for. Meanwhile its sockets are free, and afterwards they are read again. */
#ifndef CLI_WAITS_H
#define CLI_WAITS_H

#include "batch/station/state.h"

enum wait {
    WAIT_OVER,
    WAIT_STOPPED, /* the station is stopping, and the unit is left alone */
    WAIT_MOVED,   /* a part left or changed; the unit has failed, and nothing was spent on it */
};

/* For the units before it to get their serials. The caller passes the turn on: turn_leave(). */
enum wait wait_for_turn(struct bay *bay, struct unit *unit);

/* For a place among the units that --count allows. */
enum wait wait_for_slot(struct bay *bay, struct unit *unit);

/* Each gives a label, into LABEL_MAX + 2 characters. The caller gives the scanner up. */
enum wait wait_for_scan(struct bay *bay, struct unit *unit, char *label);

/*
 * From a piped list or --serial-command. After WAIT_OVER the caller holds the serials' mutex, and
 * gives it back once the label is on record, so that the ledger has the labels in their order.
 */
enum wait wait_for_label(struct bay *bay, struct unit *unit, char *label);

#endif
