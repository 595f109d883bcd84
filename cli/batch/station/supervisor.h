/* SPDX-License-Identifier: MIT */
/* The main thread of a station: signals, the scanner, the watchdog and the display. */
#ifndef CLI_SUPERVISOR_H
#define CLI_SUPERVISOR_H

#include "batch/station/state.h"

/* Starts the bays, and returns when they and --on-unit have ended. False if a bay is still hung. */
bool supervise(struct station *station);

#endif
