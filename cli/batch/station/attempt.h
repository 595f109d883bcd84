/* SPDX-License-Identifier: MIT */
/* One attempt at the unit in a bay, from the first look at it to its rows in the ledger. */
#ifndef CLI_ATTEMPT_H
#define CLI_ATTEMPT_H

#include "batch/station/state.h"

/* False if the unit left before anything was spent on it, so that nothing was announced. */
bool attempt_unit(struct bay *bay);

#endif
