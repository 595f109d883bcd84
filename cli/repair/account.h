/* SPDX-License-Identifier: MIT */
/* What a repair has to say of its result. */
#ifndef CLI_ACCOUNT_H
#define CLI_ACCOUNT_H

#include "repair/mend.h"

/* Says what was proved and what was not. */
void mend_report(struct mend *mend);

/* Describes the fault that remains, and what a reference has there. Returns DDCPROG_DIFFERS. */
enum ddcprog_status mend_explain(struct mend *mend, const char *outcome);

/* What the closing message of a success must add. */
const char *mend_caveat(const struct mend *mend);

#endif
