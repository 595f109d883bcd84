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

struct parcel {
    struct parcel *next;
    struct ledger *ledger;
    int64_t unit, attempt;
    char name[48];
    char *json;
    const char *outcome;
};

static enum ddcprog_status save_outcome(void *context, struct problem *problem)
{
    const struct parcel *parcel = context;
    return ledger_save_command(parcel->ledger, parcel->unit, parcel->attempt, parcel->outcome,
                               problem);
}

static void relay(const struct courier *courier, char *printed)
{
    for (char *row; (row = strsep(&printed, "\r\n"));) {
        if (row[0])
            courier->tell(courier->context, DDCPROG_CAUSE_NONE, row);
    }
}

static bool deliver(const struct courier *courier, struct parcel *parcel)
{
    struct problem failure;
    struct shell_call call = {.option = "--on-unit",
                              .command = courier->command,
                              .folder = courier->folder,
                              .input = parcel->json,
                              .patience_s = PATIENCE_S,
                              .cancel_fd = courier->cancel_fd};
    bool is_abandoned = poll(&(struct pollfd){courier->cancel_fd, POLLIN, 0}, 1, 0) > 0;
    enum ddcprog_status status = is_abandoned ? BAD_INPUT(&failure, COMMAND_FAILED, "",
                                                          "the command of --on-unit was not run")
                                              : shell_run(&call, &failure);
    relay(courier, call.output);
    relay(courier, call.errors);
    parcel->outcome = status ? failure.message : "ok";
    struct problem unsaved;
    bool is_saved = !ledger_commit(courier->ledger, save_outcome, parcel, &unsaved);
    if (!is_saved)
        courier->tell(courier->context, unsaved.cause, unsaved.message);
    if (status) {
        char text[sizeof parcel->name + sizeof failure.message + 2];
        snprintf(text, sizeof text, "%s: %s", parcel->name, failure.message);
        courier->tell(courier->context, failure.cause, text);
    }
    return !status;
}

static void *work(void *context)
{
    struct courier *courier = context;
    pthread_mutex_lock(&courier->mutex);
    while (courier->first || !courier->is_closing) {
        struct parcel *parcel = courier->first;
        if (!parcel) {
            pthread_cond_wait(&courier->changed, &courier->mutex);
            continue;
        }
        courier->first = parcel->next;
        pthread_mutex_unlock(&courier->mutex);
        bool is_delivered = deliver(courier, parcel);
        free(parcel->json);
        free(parcel);
        pthread_mutex_lock(&courier->mutex);
        courier->failures += !is_delivered;
        courier->pending--;
        eventfd_write(courier->news_fd, 1);
    }
    pthread_mutex_unlock(&courier->mutex);
    return NULL;
}

enum ddcprog_status courier_start(struct courier *courier, struct problem *problem)
{
    if (!courier->command)
        return DDCPROG_OK;
    pthread_mutex_init(&courier->mutex, NULL);
    pthread_cond_init(&courier->changed, NULL);
    courier->cancel_fd = eventfd(0, EFD_CLOEXEC);
    if (courier->cancel_fd >= 0 && pthread_create(&courier->thread, NULL, work, courier) == 0)
        return DDCPROG_OK;
    courier->command = NULL;
    return BAD_INPUT(problem, NO_MEMORY, "raise the limits on processes and open files",
                     "cannot start a thread for --on-unit");
}

void courier_send(struct courier *courier, const struct unit *unit)
{
    if (!courier->command)
        return;
    struct parcel *parcel = allocated(calloc(1, sizeof *parcel));
    *parcel =
        (struct parcel){.ledger = courier->ledger, .unit = unit->id, .attempt = unit->attempt};
    char buffer[DDCPROG_TEXT_MAX + 1];
    const char *serial = serial_spelling(&unit->serial, buffer);
    snprintf(parcel->name, sizeof parcel->name, "unit %lld%s%s", (long long)unit->id,
             serial[0] ? ", serial " : "", serial);
    size_t size;
    FILE *stream = allocated(open_memstream(&parcel->json, &size));
    json_t *object = unit_json(unit);
    json_dumpf(object, stream, JSON_ENSURE_ASCII);
    json_decref(object);
    fputc('\n', stream);
    fclose(stream);
    pthread_mutex_lock(&courier->mutex);
    *(courier->first ? &courier->last->next : &courier->first) = parcel;
    courier->last = parcel;
    courier->pending++;
    pthread_cond_signal(&courier->changed);
    pthread_mutex_unlock(&courier->mutex);
}

unsigned courier_pending(struct courier *courier)
{
    if (!courier->command)
        return 0;
    pthread_mutex_lock(&courier->mutex);
    unsigned pending = courier->pending;
    pthread_mutex_unlock(&courier->mutex);
    return pending;
}

void courier_abandon(struct courier *courier)
{
    if (courier->command)
        eventfd_write(courier->cancel_fd, 1);
}

void courier_finish(struct courier *courier)
{
    if (!courier->command)
        return;
    pthread_mutex_lock(&courier->mutex);
    courier->is_closing = true;
    pthread_cond_signal(&courier->changed);
    pthread_mutex_unlock(&courier->mutex);
    pthread_join(courier->thread, NULL);
    close(courier->cancel_fd);
}
