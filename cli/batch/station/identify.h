/* SPDX-License-Identifier: MIT */
/* Says whose part it is, from what it holds and what the ledger has. */
#ifndef CLI_IDENTIFY_H
#define CLI_IDENTIFY_H

#include "batch/config/template.h"
#include "batch/ledger/query.h"

enum match {
    MATCH_NONE,      /* blank, or nothing that a unit of this model would hold */
    MATCH_EXACT,     /* it holds an image that the known unit was given */
    MATCH_DAMAGED,   /* it is the known unit, damaged or half written */
    MATCH_AMBIGUOUS, /* it is damaged, and could be either of two units */
    MATCH_FOREIGN,   /* it is of this model, with a serial that this ledger did not give it */
};

struct identity {
    enum match match;
    struct known_unit known; /* for MATCH_EXACT and MATCH_DAMAGED; otherwise its id is 0 */
};

/* `held` has a base block at least. Fails only if the ledger does. */
enum ddcprog_status identify(struct ledger *ledger, const struct template *template,
                             struct ddcprog_image *held, struct identity *identity,
                             struct problem *problem);

#endif
