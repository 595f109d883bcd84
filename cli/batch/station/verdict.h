/* SPDX-License-Identifier: MIT */
/* Decides what to do with the parts in a bay, from what they hold and what the ledger has. */
#ifndef CLI_VERDICT_H
#define CLI_VERDICT_H

#include "batch/station/state.h"

enum action {
    ACTION_NEW,     /* it gets a serial */
    ACTION_FINISH,  /* it is programmed under the serial that it has */
    ACTION_CONFIRM, /* it has passed, and holds what it should */
    ACTION_REFUSE,  /* the unit has been failed, and says why */
};

struct verdict {
    enum action action;
    struct known_unit known; /* the unit that the parts belong to; its id is 0 for none */
};

/*
 * Unless the action is new or a refusal, every port's `wanted` is stamped. A unit that has a twin
 * is new until its label is confirmed. Fails only if the ledger does.
 */
enum ddcprog_status verdict_reach(struct bay *bay, struct unit *unit, bool is_label_confirmed,
                                  struct verdict *verdict, struct problem *problem);

#endif
