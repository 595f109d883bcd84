/* SPDX-License-Identifier: MIT */
#include "batch/station/ports.h"

#include "base/clock.h"

struct port_task {
    void (*work)(struct port *port, void *context);
    struct port *port;
    void *context;
    pthread_t thread;
};

void port_enter(struct port *port)
{
    port->busy_since_ms = now_ms();
}

enum ddcprog_status port_leave(struct port *port, enum ddcprog_status status)
{
    port->busy_since_ms = 0;
    return status;
}

void port_heartbeat(void *context, enum ddcprog_phase phase, size_t done, size_t total)
{
    (void)phase, (void)done, (void)total;
    port_enter(context);
}

struct ddcprog_image *port_seen(struct port *port)
{
    if (!port->seen)
        port->seen = allocated(ddcprog_image_new());
    return port->seen;
}

bool port_is_lost(const struct port *port, enum ddcprog_status status)
{
    enum ddcprog_cause cause = ddcprog_socket_error(port->socket)->cause;
    return status && cause != DDCPROG_CAUSE_NO_ANSWER && cause != DDCPROG_CAUSE_STUCK_LINE &&
           cause != DDCPROG_CAUSE_IN_USE;
}

static void *run_task(void *context)
{
    const struct port_task *task = context;
    task->work(task->port, task->context);
    return NULL;
}

void ports_run(struct bay *bay, void (*work)(struct port *port, void *context), void *context)
{
    struct port_task tasks[MAX_INPUTS];
    size_t count = bay->port_count;
    for (size_t i = 1; i < count; i++) {
        tasks[i] = (struct port_task){.work = work, .port = &bay->ports[i], .context = context};
        /* The inputs wait for each other, so they cannot take turns in one thread. */
        if (pthread_create(&tasks[i].thread, NULL, run_task, &tasks[i]) != 0)
            allocated(NULL);
    }
    work(&bay->ports[0], context);
    for (size_t i = 1; i < count; i++)
        pthread_join(tasks[i].thread, NULL);
}

/* Most parts are blank, and one block is enough to see that. */
static enum ddcprog_status read_part(struct port *port, struct ddcprog_image *into)
{
    enum ddcprog_status status = ddcprog_socket_claim(port->socket);
    port->is_claimed = !status;
    if (!status)
        status = ddcprog_read_range(port->socket, 0, DDCPROG_BLOCK_SIZE, into);
    const struct ddcprog_edid *edid = ddcprog_image_edid(into);
    if (!status && edid->contents == DDCPROG_CONTENTS_EDID &&
        edid->declared_size > DDCPROG_BLOCK_SIZE)
        status = ddcprog_read(port->socket, into);
    return status;
}

static void read_input(struct port *port, struct ddcprog_image *into, struct unit_input *input)
{
    port_enter(port);
    input->status = port_leave(port, read_part(port, into));
    if (input->status)
        problem_from(&input->problem, NULL, ddcprog_socket_error(port->socket));
}

static void read_first(struct port *port, void *unit)
{
    struct unit_input *input = &((struct unit *)unit)->inputs[port->index];
    read_input(port, port->held, input);
    port->has_answered = input->status == DDCPROG_OK;
}

static void read_again(struct port *port, void *unit)
{
    struct unit_input *input = &((struct unit *)unit)->inputs[port->index];
    read_input(port, port_seen(port), input);
    if (input->status || ddcprog_image_equal(port->seen, port->held))
        return;
    input->status = DDCPROG_REFUSED;
    problem_set(&input->problem, DDCPROG_CAUSE_PART_CHANGED,
                "leave one part in the socket until it passes or fails",
                "the part was exchanged while it waited; nothing was written");
}

static bool are_all_inputs_read(struct unit *unit)
{
    for (size_t i = 0; i < unit->input_count; i++) {
        if (unit->inputs[i].status) {
            unit_fail(unit, i);
            return false;
        }
    }
    return true;
}

bool ports_read(struct bay *bay, struct unit *unit)
{
    ports_run(bay, read_first, unit);
    bay->read_ms = now_ms();
    return bay->knows_parts = are_all_inputs_read(unit);
}

bool ports_read_again(struct bay *bay, struct unit *unit)
{
    ports_release(bay);
    ports_run(bay, read_again, unit);
    bay->read_ms = now_ms();
    return are_all_inputs_read(unit);
}

void ports_release(struct bay *bay)
{
    for (struct port *port = bay->ports; port < bay->ports + bay->port_count; port++) {
        if (port->is_claimed)
            ddcprog_socket_release(port->socket);
        port->is_claimed = false;
    }
}
