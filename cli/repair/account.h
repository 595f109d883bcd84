/* SPDX-License-Identifier: MIT */
/* What a repair has to say of its result. */
#ifndef CLI_ACCOUNT_H
#define CLI_ACCOUNT_H

#include "repair/mend.h"

/* Says what was proved and what was not. */
void mend_report(struct mend *mend);

/* Describes the fault that remains, and what a reference has there. Returns DDCPROG_DIFFERS. */
enum ddcprog_status mend_explain(struct mend *mend, const char *outcome);

/*
 * For a result with no fault: offers the change that --fix-checksum would still make, to the offset
 * of a CTA block's timings. Returns whether that is all there is to repair, which is then the
 * problem.
 */
bool offer_unproved_change(struct mend *mend, bool has_changes);

/* What the closing message of a success must add. */
const char *mend_caveat(const struct mend *mend);

#endif
