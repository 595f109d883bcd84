/* SPDX-License-Identifier: MIT */
/* The checks before the first unit, and what that unit would get. --dry-run ends after these. */
#ifndef CLI_PREFLIGHT_H
#define CLI_PREFLIGHT_H

#include "batch/station/state.h"

/* Stamps sample serials, to find a bad format, a bad date or a template with no free slot. */
enum ddcprog_status preflight_check(struct station *station);

/* Needs the ledger and the bays. Under --dry-run, also fills in the report. */
enum ddcprog_status preflight_report(struct station *station);

#endif
