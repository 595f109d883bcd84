/* SPDX-License-Identifier: MIT */
#include "batch/hooks/queue.h"

#include "batch/hooks/shell.h"
#include "batch/ledger/save.h"

#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#define PATIENCE_S 60

struct delivery {
    struct delivery *next;
    struct ledger *ledger;
    int64_t unit, attempt;
    char name[48];
    char *json;
    const char *outcome;
};

static enum ddcprog_status save_outcome(void *context, struct problem *problem)
{
    const struct delivery *delivery = context;
    return ledger_save_command(delivery->ledger, delivery->unit, delivery->attempt,
                               delivery->outcome, problem);
}

static void relay(const struct hook_queue *queue, char *printed)
{
    for (char *row; (row = strsep(&printed, "\r\n"));) {
        if (row[0])
            queue->tell(queue->context, DDCPROG_CAUSE_NONE, row);
    }
}

static bool deliver(const struct hook_queue *queue, struct delivery *delivery)
{
    struct problem failure;
    struct shell_call call = {.option = "--on-unit",
                              .command = queue->command,
                              .folder = queue->folder,
                              .input = delivery->json,
                              .patience_s = PATIENCE_S,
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
        bool is_delivered = deliver(queue, delivery);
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

enum ddcprog_status hook_queue_start(struct hook_queue *queue, struct problem *problem)
{
    if (!queue->command)
        return DDCPROG_OK;
    pthread_mutex_init(&queue->mutex, NULL);
    pthread_cond_init(&queue->changed, NULL);
    queue->cancel_fd = eventfd(0, EFD_CLOEXEC);
    if (queue->cancel_fd >= 0 && pthread_create(&queue->thread, NULL, work, queue) == 0)
        return DDCPROG_OK;
    queue->command = NULL;
    return BAD_INPUT(problem, NO_MEMORY, "raise the limits on processes and open files",
                     "cannot start a thread for --on-unit");
}

void hook_queue_add(struct hook_queue *queue, const struct unit *unit)
{
    if (!queue->command)
        return;
    struct delivery *delivery = allocated(calloc(1, sizeof *delivery));
    *delivery =
        (struct delivery){.ledger = queue->ledger, .unit = unit->id, .attempt = unit->attempt};
    char buffer[DDCPROG_TEXT_MAX + 1];
    const char *serial = serial_spelling(&unit->serial, buffer);
    snprintf(delivery->name, sizeof delivery->name, "unit %lld%s%s", (long long)unit->id,
             serial[0] ? ", serial " : "", serial);
    size_t size;
    FILE *stream = allocated(open_memstream(&delivery->json, &size));
    json_t *object = unit_json(unit);
    json_dumpf(object, stream, JSON_ENSURE_ASCII);
    json_decref(object);
    fputc('\n', stream);
    fclose(stream);
    pthread_mutex_lock(&queue->mutex);
    *(queue->first ? &queue->last->next : &queue->first) = delivery;
    queue->last = delivery;
    queue->pending++;
    pthread_cond_signal(&queue->changed);
    pthread_mutex_unlock(&queue->mutex);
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
    if (!queue->command)
        return;
    pthread_mutex_lock(&queue->mutex);
    queue->is_closing = true;
    pthread_cond_signal(&queue->changed);
    pthread_mutex_unlock(&queue->mutex);
    pthread_join(queue->thread, NULL);
    close(queue->cancel_fd);
}
