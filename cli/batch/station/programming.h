/* SPDX-License-Identifier: MIT */
/* Writes the inputs of a unit side by side. No 7Fh is written until all have been read back right.
 */
#ifndef CLI_PROGRAMMING_H
#define CLI_PROGRAMMING_H

#include "batch/station/state.h"

/*
 * Brings each part from `held` to `wanted`, and sets each input's outcome. False, with the unit
 * failed, unless all succeed. `was_fused` says that the ledger has these parts as locked before.
 */
bool program_unit(struct bay *bay, struct unit *unit, bool was_fused);

#endif
