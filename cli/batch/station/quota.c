/* SPDX-License-Identifier: MIT */
#include "batch/station/quota.h"

#include "batch/ledger/query.h"

/* The ledger is asked every time, since other processes may be at work on the order. */
static enum ddcprog_status recount(struct quota *quota, struct problem *problem)
{
    enum ddcprog_status status =
        quota->count && quota->order
            ? ledger_count_order(quota->ledger, quota->order, &quota->passed, problem)
            : DDCPROG_OK;
    quota->is_met = quota->count && quota->passed >= quota->count;
    return status;
}

enum ddcprog_status quota_check(struct quota *quota, bool *is_met, struct problem *problem)
{
    pthread_mutex_lock(&quota->mutex);
    enum ddcprog_status status = recount(quota, problem);
    *is_met = quota->is_met;
    pthread_mutex_unlock(&quota->mutex);
    return status;
}

enum ddcprog_status quota_take(struct quota *quota, bool *has_slot, struct problem *problem)
{
    pthread_mutex_lock(&quota->mutex);
    enum ddcprog_status status = recount(quota, problem);
    *has_slot = !status && (!quota->count || quota->passed + quota->under_way < quota->count);
    quota->under_way += *has_slot;
    pthread_mutex_unlock(&quota->mutex);
    return status;
}

void quota_give_back(struct quota *quota, bool has_passed)
{
    pthread_mutex_lock(&quota->mutex);
    quota->under_way--;
    quota->passed += has_passed;
    pthread_mutex_unlock(&quota->mutex);
}
