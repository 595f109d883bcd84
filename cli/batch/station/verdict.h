/* SPDX-License-Identifier: MIT */
/* Decides what to do with the parts in a bay, from what they hold and what the ledger has. */
#ifndef CLI_VERDICT_H
#define CLI_VERDICT_H

#include "batch/station/state.h"

enum course {
    COURSE_NEW,     /* it gets a serial */
    COURSE_FINISH,  /* it is programmed under the serial that it has */
    COURSE_CONFIRM, /* it has passed, and holds what it should */
    COURSE_REFUSE,  /* the unit has been failed, and says why */
};

struct verdict {
    enum course course;
    struct known_unit known; /* whom the parts belong to; its id is 0 if nobody */
};

/* Unless the course is new or a refusal, every port's `wanted` is stamped. Fails if the ledger
 * does. */
enum ddcprog_status verdict_reach(struct bay *bay, struct unit *unit, struct verdict *verdict,
                                  struct problem *problem);

#endif
