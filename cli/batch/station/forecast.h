/* SPDX-License-Identifier: MIT */
/* What the next unit would get: tried before the start, said at it, and all that --dry-run does. */
#ifndef CLI_FORECAST_H
#define CLI_FORECAST_H

#include "batch/station/state.h"

/* Stamps samples, so that a bad format or date, or a template with no slot, stops the run at once.
 */
enum ddcprog_status forecast_rehearse(struct station *station);

/* Needs the ledger and the bays. Under --dry-run, also fills in the report. */
enum ddcprog_status forecast_announce(struct station *station);

#endif
