/* SPDX-License-Identifier: MIT */
#include "batch/station/programming.h"

#include "batch/config/options.h"
#include "batch/station/ports.h"
#include "batch/station/station.h"
#include "output/advice.h"
#include "socket/writing.h"

#include <time.h>

/* The inputs of a unit wait here for each other, before any of them writes 7Fh. */
struct barrier {
    struct unit *unit;
    bool was_fused;
    pthread_mutex_t mutex; /* for what follows */
    pthread_cond_t changed;
    size_t awaited; /* inputs that have not been read back right yet */
    bool is_cancelled;
};

struct input_job {
    struct port *port;
    struct barrier *barrier;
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
    struct barrier *barrier = job->barrier;
    port_leave(job->port, DDCPROG_OK);
    pthread_mutex_lock(&barrier->mutex);
    barrier->awaited--;
    barrier->is_cancelled |= job->port->bay->is_hung;
    pthread_cond_broadcast(&barrier->changed);
    while (barrier->awaited && !barrier->is_cancelled) {
        const struct timespec soon = {.tv_sec = time(NULL) + 2};
        pthread_cond_timedwait(&barrier->changed, &barrier->mutex, &soon);
        barrier->is_cancelled |= barrier->awaited && job->port->bay->is_hung;
    }
    bool is_cancelled = barrier->is_cancelled;
    pthread_mutex_unlock(&barrier->mutex);
    port_enter(job->port);
    return is_cancelled ? DDCPROG_REFUSED : DDCPROG_OK;
}

/* Once all have reached the barrier, the others go on, whatever becomes of this one. */
static void cancel(struct barrier *barrier)
{
    pthread_mutex_lock(&barrier->mutex);
    barrier->is_cancelled |= barrier->awaited != 0;
    pthread_cond_broadcast(&barrier->changed);
    pthread_mutex_unlock(&barrier->mutex);
}

static void note_outcome(const struct input_job *job, struct unit_input *input)
{
    const struct port *port = job->port;
    const struct ddcprog_result *result = ddcprog_socket_result(port->socket);
    input->retries = result->retries;
    input->write_cycle_us = result->write_cycle_us;
    input->lock = result->lock;
    /* --fuse-only needs a write to succeed, which none does once the product has tied WP low. */
    if (input->status == DDCPROG_PROTECTED && job->barrier->was_fused &&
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

/* A dead VCLK refuses writes just as a lock does, so only the ledger can tell whether a refusal is
 * one. */
static void check_success(const struct port *port, struct unit_input *input)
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
                    "the writes succeeded with no write cycle, so they may have gone to RAM");
    }
    if (!input->status && input->problem.message[0])
        station_say(port->bay->station, DDCPROG_CAUSE_UNPROVED, "%s: %s; %s", port->device,
                    input->problem.message, input->problem.hint);
}

static void program_input(struct port *port, void *barrier)
{
    struct input_job job = {.port = port, .barrier = barrier};
    struct unit_input *input = &job.barrier->unit->inputs[port->index];
    unsigned flags = port->job_flags | recovery_flags(&port->template->input->options);
    /* A locked part can only refuse writes, so the proof that the ledger holds must do. */
    if (input->past_lock == PAST_LOCK_PROVED && ddcprog_image_equal(port->held, port->wanted))
        flags &= ~(unsigned)DDCPROG_JOB_REQUIRE_PROOF;
    struct ddcprog_job_options options = {.struct_size = sizeof options,
                                          .flags = flags | DDCPROG_JOB_UNATTENDED,
                                          .before_write = before_write,
                                          .context = &job,
                                          .expected = port->held,
                                          .before_fuse = before_fuse};
    port_enter(port);
    input->status = port_leave(port, ddcprog_program(port->socket, 0, port->wanted, &options));
    if (input->status)
        cancel(barrier);
    note_outcome(&job, input);
    if (!input->status)
        check_success(port, input);
}

bool program_unit(struct bay *bay, struct unit *unit, bool was_fused)
{
    struct barrier barrier = {
        unit, was_fused, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, bay->port_count,
        false};
    ports_run(bay, program_input, &barrier);
    const struct unit_input *failed = NULL;
    for (const struct unit_input *input = unit->inputs; input < unit->inputs + unit->input_count;
         input++) {
        if (input->status && (!failed || failed->problem.cause == DDCPROG_CAUSE_CANCELLED))
            failed = input;
    }
    if (failed)
        unit_fail(unit, (size_t)(failed - unit->inputs));
    return !failed;
}
