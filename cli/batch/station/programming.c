/* SPDX-License-Identifier: MIT */
#include "batch/station/programming.h"

#include "batch/config/options.h"
#include "batch/station/ports.h"
#include "batch/station/station.h"
#include "output/advice.h"
#include "socket/writing.h"

#include <time.h>

struct meeting {
    struct unit *unit;
    bool was_fused;
    pthread_mutex_t mutex; /* for what follows */
    pthread_cond_t changed;
    size_t awaited; /* inputs that have not been read back right yet */
    bool is_off;
};

struct input_job {
    struct port *port;
    struct meeting *meeting;
};

/* The place of a hung bay in the count has gone to another. */
static enum ddcprog_status before_write(void *context, const struct ddcprog_plan *plan)
{
    const struct input_job *job = context;
    (void)plan;
    return job->port->bay->is_hung ? DDCPROG_UNREACHABLE : DDCPROG_OK;
}

/* An input that hangs never comes, so the wait ends now and then to look for that. */
static enum ddcprog_status before_fuse(void *context)
{
    const struct input_job *job = context;
    struct meeting *meeting = job->meeting;
    port_leave(job->port, DDCPROG_OK);
    pthread_mutex_lock(&meeting->mutex);
    meeting->awaited--;
    meeting->is_off |= job->port->bay->is_hung;
    pthread_cond_broadcast(&meeting->changed);
    while (meeting->awaited && !meeting->is_off) {
        const struct timespec soon = {.tv_sec = time(NULL) + 2};
        pthread_cond_timedwait(&meeting->changed, &meeting->mutex, &soon);
        meeting->is_off |= meeting->awaited && job->port->bay->is_hung;
    }
    bool is_off = meeting->is_off;
    pthread_mutex_unlock(&meeting->mutex);
    port_enter(job->port);
    return is_off ? DDCPROG_REFUSED : DDCPROG_OK;
}

/* Once all have met, the others go on, whatever becomes of this one. */
static void call_off(struct meeting *meeting)
{
    pthread_mutex_lock(&meeting->mutex);
    meeting->is_off |= meeting->awaited != 0;
    pthread_cond_broadcast(&meeting->changed);
    pthread_mutex_unlock(&meeting->mutex);
}

static void note_outcome(const struct input_job *job, struct unit_input *input)
{
    const struct port *port = job->port;
    const struct ddcprog_result *result = ddcprog_socket_result(port->socket);
    input->retries = result->retries;
    input->write_cycle_us = result->write_cycle_us;
    input->lock = result->lock;
    /* --fuse-only needs a write to take, which none does once the product has tied WP low. */
    if (input->status == DDCPROG_PROTECTED && job->meeting->was_fused &&
        (port->job_flags & DDCPROG_JOB_FUSE_ONLY) &&
        ddcprog_image_equal(port->held, port->wanted)) {
        input->status = DDCPROG_OK;
        input->lock = DDCPROG_LOCK_REFUSING;
    }
    if (input->status)
        problem_from(&input->problem, NULL, ddcprog_socket_error(port->socket));
    if (input->status == DDCPROG_BAD_INPUT && input->problem.cause == DDCPROG_CAUSE_FILE)
        problem_add_hint(&input->problem, "--no-backup goes on without one");
    if (input->status == DDCPROG_DAMAGED && result->backup)
        advise_restore(port->socket, port->device,
                       has(&port->template->input->options, &option_force), &input->problem);
}

/* A dead VCLK refuses writes just as a lock does, so only the ledger can speak for a refusal. */
static void weigh_success(const struct port *port, struct unit_input *input)
{
    const struct ddcprog_result *result = ddcprog_socket_result(port->socket);
    bool only_refuses = result->lock == DDCPROG_LOCK_REFUSING;
    const char *hint = "check VCLK (pin 7), and prove the lock in a socket with a wp line";
    input->has_unproved_lock = only_refuses && input->past_lock != PAST_LOCK_PROVED;
    input->may_be_volatile = result->may_be_volatile;
    if (only_refuses && input->past_lock == PAST_LOCK_FAILED) {
        input->status = DDCPROG_REFUSED;
        problem_set(&input->problem, DDCPROG_CAUSE_UNPROVED, hint,
                    "the part's last lock failed; it now refuses writes, but VCLK low would "
                    "explain that too");
    } else if (input->has_unproved_lock) {
        problem_set(
            &input->problem, DDCPROG_CAUSE_NONE, hint,
            "no lock is proved: the part refuses writes, but VCLK low would explain that too");
    } else if (input->may_be_volatile) {
        problem_set(&input->problem, DDCPROG_CAUSE_NONE, "cut the unit's power, then verify it",
                    "the writes took with no write cycle, so they may have gone to RAM");
    }
    if (!input->status && input->problem.message[0])
        station_say(port->bay->station, DDCPROG_CAUSE_UNPROVED, "%s: %s; %s", port->device,
                    input->problem.message, input->problem.hint);
}

static void program_input(struct port *port, void *meeting)
{
    struct input_job job = {.port = port, .meeting = meeting};
    struct unit_input *input = &job.meeting->unit->inputs[port->index];
    unsigned flags = port->job_flags | recovery_flags(&port->template->input->options);
    struct ddcprog_job_options options = {.struct_size = sizeof options,
                                          .flags = flags | DDCPROG_JOB_UNATTENDED,
                                          .before_write = before_write,
                                          .context = &job,
                                          .expected = port->held,
                                          .before_fuse = before_fuse};
    port_enter(port);
    input->status = port_leave(port, ddcprog_program(port->socket, 0, port->wanted, &options));
    if (input->status)
        call_off(meeting);
    note_outcome(&job, input);
    if (!input->status)
        weigh_success(port, input);
}

bool program_unit(struct bay *bay, struct unit *unit, bool was_fused)
{
    struct meeting meeting = {
        unit, was_fused, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, bay->port_count,
        false};
    ports_run(bay, program_input, &meeting);
    const struct unit_input *culprit = NULL;
    for (const struct unit_input *input = unit->inputs; input < unit->inputs + unit->input_count;
         input++) {
        if (input->status && (!culprit || culprit->problem.cause == DDCPROG_CAUSE_CANCELLED))
            culprit = input;
    }
    if (culprit)
        unit_fail(unit, (size_t)(culprit - unit->inputs));
    return !culprit;
}
