/* SPDX-License-Identifier: MIT */
/* Reports the outcome of a repair: its proofs, and the faults that remain. */
#ifndef CLI_REPAIR_OUTCOME_H
#define CLI_REPAIR_OUTCOME_H

#include "repair/apply.h"

/* Says what was proved and what was not. */
void report_repair(struct repair *repair);

/* Describes the fault that remains, and what a reference has there. Returns DDCPROG_DIFFERS. */
enum ddcprog_status explain_remaining_fault(struct repair *repair, const char *outcome);

/*
 * For a result with no fault: offers the change that --fix-checksum would still make, to the offset
 * of a CTA block's timings. Returns whether that is all there is to repair, which is then the
 * problem.
 */
bool offer_unproved_change(struct repair *repair, bool has_changes);

/* " (unproved)" or nothing, for the closing message of a success. */
const char *unproved_suffix(const struct repair *repair);

#endif
