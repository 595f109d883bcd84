/* SPDX-License-Identifier: MIT */
/* Opens the bays' sockets and lines. No part is touched. */
#ifndef CLI_OPENING_H
#define CLI_OPENING_H

#include "batch/station/state.h"

/* A bay that cannot be reached is left out. One that is described wrongly stops the run. */
enum ddcprog_status bays_open(struct station *station);

/* Needed after a failure too, and only once the ledger is closed. */
void bays_free(struct station *station);

#endif
