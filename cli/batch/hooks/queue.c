/* SPDX-License-Identifier: MIT */
#include "batch/hooks/queue.h"

#include "batch/hooks/shell.h"
#include "batch/ledger/locks.h"
#include "batch/ledger/save.h"
#include "batch/ledger/undelivered.h"

#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#define TIMEOUT_S 60

struct delivery {
    struct delivery *next;
    struct ledger *ledger;
    struct attempt_key key;
    char name[48];
    char *json; /* NULL for an attempt of an earlier run, until its turn comes */
    const char *outcome;
};

static enum ddcprog_status save_outcome(void *context, struct problem *problem)
{
    const struct delivery *delivery = context;
    return ledger_save_command(delivery->ledger, delivery->key.unit, delivery->key.attempt,
                               delivery->outcome, problem);
}

static void relay(const struct hook_queue *queue, char *printed)
{
    for (char *row; (row = strsep(&printed, "\r\n"));) {
        if (row[0])
            queue->tell(queue->context, DDCPROG_CAUSE_NONE, row);
    }
}

/* Takes `object` over. */
static void set_json(struct delivery *delivery, json_t *object)
{
    const char *text = json_string_value(json_object_get(object, "serial_text"));
    struct serial serial = {.number =
                                (uint32_t)json_integer_value(json_object_get(object, "serial"))};
    char buffer[DDCPROG_TEXT_MAX + 1];
    text = text ? text : serial_spelling(&serial, buffer);
    snprintf(delivery->name, sizeof delivery->name, "unit %lld%s%s", (long long)delivery->key.unit,
             text[0] ? ", serial " : "", text);
    size_t size;
    FILE *stream = allocated(open_memstream(&delivery->json, &size));
    json_dumpf(object, stream, JSON_ENSURE_ASCII);
    json_decref(object);
    fputc('\n', stream);
    fclose(stream);
}

static bool load_json(const struct hook_queue *queue, struct delivery *delivery)
{
    json_t *object;
    struct problem problem;
    if (ledger_attempt_json(queue->ledger, delivery->key, &object, &problem)) {
        queue->tell(queue->context, problem.cause, problem.message);
        return false;
    }
    set_json(delivery, object);
    return true;
}

static bool deliver(const struct hook_queue *queue, struct delivery *delivery)
{
    struct problem failure;
    struct shell_call call = {.option = "--on-unit",
                              .command = queue->command,
                              .folder = queue->folder,
                              .input = delivery->json,
                              .patience_s = TIMEOUT_S,
                              .cancel_fd = queue->cancel_fd};
    bool is_abandoned = poll(&(struct pollfd){queue->cancel_fd, POLLIN, 0}, 1, 0) > 0;
    enum ddcprog_status status = is_abandoned ? BAD_INPUT(&failure, COMMAND_FAILED, "",
                                                          "the command of --on-unit was not run")
                                              : shell_run(&call, &failure);
    relay(queue, call.output);
    relay(queue, call.errors);
    delivery->outcome = status ? failure.message : "ok";
    struct problem unsaved;
    bool is_saved = !ledger_commit(queue->ledger, save_outcome, delivery, &unsaved);
    if (!is_saved)
        queue->tell(queue->context, unsaved.cause, unsaved.message);
    if (status) {
        char text[sizeof delivery->name + sizeof failure.message + 2];
        snprintf(text, sizeof text, "%s: %s", delivery->name, failure.message);
        queue->tell(queue->context, failure.cause, text);
    }
    return !status;
}

static void *work(void *context)
{
    struct hook_queue *queue = context;
    pthread_mutex_lock(&queue->mutex);
    while (queue->first || !queue->is_closing) {
        struct delivery *delivery = queue->first;
        if (!delivery) {
            pthread_cond_wait(&queue->changed, &queue->mutex);
            continue;
        }
        queue->first = delivery->next;
        pthread_mutex_unlock(&queue->mutex);
        bool is_delivered =
            (delivery->json || load_json(queue, delivery)) && deliver(queue, delivery);
        lock_drop(queue->ledger->fd, LOCK_DELIVERIES + delivery->key.first_row);
        free(delivery->json);
        free(delivery);
        pthread_mutex_lock(&queue->mutex);
        queue->failures += !is_delivered;
        queue->pending--;
        eventfd_write(queue->news_fd, 1);
    }
    pthread_mutex_unlock(&queue->mutex);
    return NULL;
}

/* The lock tells other processes that the attempt is pending here, and not left over. */
static void enqueue(struct hook_queue *queue, struct attempt_key key, json_t *object)
{
    struct delivery *delivery = allocated(calloc(1, sizeof *delivery));
    *delivery = (struct delivery){.ledger = queue->ledger, .key = key};
    lock_take(queue->ledger->fd, LOCK_DELIVERIES + key.first_row);
    if (object)
        set_json(delivery, object);
    pthread_mutex_lock(&queue->mutex);
    *(queue->first ? &queue->last->next : &queue->first) = delivery;
    queue->last = delivery;
    queue->pending++;
    pthread_cond_signal(&queue->changed);
    pthread_mutex_unlock(&queue->mutex);
}

static void enqueue_again(void *queue, struct attempt_key key)
{
    enqueue(queue, key, NULL);
}

static enum ddcprog_status start_thread(struct hook_queue *queue, struct problem *problem)
{
    pthread_mutex_init(&queue->mutex, NULL);
    pthread_cond_init(&queue->changed, NULL);
    queue->cancel_fd = eventfd(0, EFD_CLOEXEC);
    if (queue->cancel_fd >= 0 && pthread_create(&queue->thread, NULL, work, queue) == 0)
        return DDCPROG_OK;
    queue->command = NULL;
    return BAD_INPUT(problem, NO_MEMORY, "raise the limits on processes and open files",
                     "cannot start a thread for --on-unit");
}

enum ddcprog_status hook_queue_start(struct hook_queue *queue, struct problem *problem)
{
    enum ddcprog_status status = queue->command ? start_thread(queue, problem) : DDCPROG_OK;
    if (!status)
        status = ledger_list_undelivered(queue->ledger, queue->resends ? enqueue_again : NULL,
                                         queue, &queue->undelivered, problem);
    if (status || !queue->undelivered)
        return status;
    char text[160];
    snprintf(text, sizeof text, "%u unit%s undelivered: --on-unit failed or never ended; %s",
             queue->undelivered, queue->undelivered == 1 ? " is" : "s are",
             queue->resends ? "it is run again first" : "--resend runs it again");
    queue->tell(queue->context, queue->resends ? DDCPROG_CAUSE_NONE : DDCPROG_CAUSE_COMMAND_FAILED,
                text);
    return DDCPROG_OK;
}

void hook_queue_add(struct hook_queue *queue, const struct unit *unit)
{
    if (queue->command)
        enqueue(queue, (struct attempt_key){unit->id, unit->attempt, unit->inputs[0].row},
                unit_json(unit));
}

unsigned hook_queue_pending(struct hook_queue *queue)
{
    if (!queue->command)
        return 0;
    pthread_mutex_lock(&queue->mutex);
    unsigned pending = queue->pending;
    pthread_mutex_unlock(&queue->mutex);
    return pending;
}

void hook_queue_abandon(struct hook_queue *queue)
{
    if (queue->command)
        eventfd_write(queue->cancel_fd, 1);
}

void hook_queue_finish(struct hook_queue *queue)
{
    if (queue->command) {
        pthread_mutex_lock(&queue->mutex);
        queue->is_closing = true;
        pthread_cond_signal(&queue->changed);
        pthread_mutex_unlock(&queue->mutex);
        pthread_join(queue->thread, NULL);
        close(queue->cancel_fd);
    }
    struct problem ignored;
    ledger_list_undelivered(queue->ledger, NULL, NULL, &queue->undelivered, &ignored);
}
