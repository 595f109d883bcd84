/* SPDX-License-Identifier: MIT */
#include "batch/ledger/ledger.h"

#include "batch/ledger/integrity.h"
#include "batch/ledger/locks.h"

struct ledger_request {
    ledger_work *work;
    void *context;
    struct problem *problem;
    enum ddcprog_status status;
    bool is_done;
    struct ledger_request *next;
};

enum ddcprog_status ledger_maintain(struct ledger *ledger, struct problem *problem)
{
    enum ddcprog_status status = DDCPROG_OK;
    /* Whoever is writing makes the same check. */
    if (pthread_mutex_trylock(&ledger->mutex) != 0)
        return status;
    if (lock_take(ledger->fd, LOCK_WRITER)) {
        status = integrity_check(ledger, problem);
        if (!status)
            integrity_checkpoint(ledger, false);
        lock_drop(ledger->fd, LOCK_WRITER);
    }
    pthread_mutex_unlock(&ledger->mutex);
    return status;
}

enum ddcprog_status ledger_consult(struct ledger *ledger, ledger_work *work, void *context,
                                   struct problem *problem)
{
    pthread_mutex_lock(&ledger->mutex);
    /* A savepoint gives one view of the ledger, also inside the transaction of a dry run. */
    ledger_execute(ledger, "SAVEPOINT consult");
    enum ddcprog_status status = work(context, problem);
    ledger_execute(ledger, "RELEASE consult");
    pthread_mutex_unlock(&ledger->mutex);
    return status;
}

static enum ddcprog_status run_transaction(struct ledger *ledger, struct ledger_request *group,
                                           struct problem *problem)
{
    enum ddcprog_status status =
        ledger_run(ledger, ledger_begin(ledger, "BEGIN IMMEDIATE"), NULL, problem);
    for (struct ledger_request *request = group; request && !status; request = request->next) {
        request->status = request->work(request->context, request->problem);
        if (request->status == DDCPROG_BAD_INPUT) {
            status = request->status;
            *problem = *request->problem;
        }
    }
    if (!status)
        status = ledger_run(ledger, ledger_begin(ledger, "COMMIT"), NULL, problem);
    if (status)
        ledger_execute(ledger, "ROLLBACK");
    return status;
}

static void commit_group(struct ledger *ledger, struct ledger_request *group)
{
    struct problem failure;
    pthread_mutex_lock(&ledger->mutex);
    enum ddcprog_status status = lock_wait_for_writers(ledger, &failure);
    if (!status)
        status = integrity_check(ledger, &failure);
    if (!status)
        status = run_transaction(ledger, group, &failure);
    if (!status)
        integrity_checkpoint(ledger, true);
    lock_drop(ledger->fd, LOCK_WRITER);
    pthread_mutex_unlock(&ledger->mutex);
    for (struct ledger_request *request = group; request && status; request = request->next) {
        request->status = status;
        *request->problem = failure;
    }
}

enum ddcprog_status ledger_commit(struct ledger *ledger, ledger_work *work, void *context,
                                  struct problem *problem)
{
    return ledger_commit_queued(ledger, work, NULL, context, problem);
}

enum ddcprog_status ledger_commit_queued(struct ledger *ledger, ledger_work *work,
                                         void (*on_queued)(void *context), void *context,
                                         struct problem *problem)
{
    struct ledger_request own = {.work = work, .context = context, .problem = problem};
    pthread_mutex_lock(&ledger->queue_mutex);
    struct ledger_request **tail = &ledger->queue;
    while (*tail)
        tail = &(*tail)->next;
    *tail = &own;
    if (on_queued)
        on_queued(context);
    while (ledger->is_committing && !own.is_done)
        pthread_cond_wait(&ledger->committed, &ledger->queue_mutex);
    if (!own.is_done) {
        struct ledger_request *group = ledger->queue;
        ledger->queue = NULL;
        ledger->is_committing = true;
        pthread_mutex_unlock(&ledger->queue_mutex);
        commit_group(ledger, group);
        pthread_mutex_lock(&ledger->queue_mutex);
        for (; group; group = group->next)
            group->is_done = true;
        ledger->is_committing = false;
        pthread_cond_broadcast(&ledger->committed);
    }
    pthread_mutex_unlock(&ledger->queue_mutex);
    return own.status;
}
