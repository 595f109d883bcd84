/* SPDX-License-Identifier: MIT */
/* --count: lets a unit start only while the passed ones and those under way are too few. */
#ifndef CLI_QUOTA_H
#define CLI_QUOTA_H

#include "batch/ledger/ledger.h"

struct quota {
    uint32_t count;    /* 0 for no limit */
    const char *order; /* whose units count, over all runs; NULL to count those of this run */
    struct ledger *ledger;
    pthread_mutex_t mutex; /* for what follows */
    int64_t passed;
    unsigned under_way;
    bool is_met;
};

/* Brings `passed` and `is_met` up to date, and says whether the count is reached. */
enum ddcprog_status quota_check(struct quota *quota, bool *is_met, struct problem *problem);

/* Never waits. A slot that is taken must be given back. */
enum ddcprog_status quota_take(struct quota *quota, bool *has_slot, struct problem *problem);
void quota_give_back(struct quota *quota, bool has_passed);

#endif
