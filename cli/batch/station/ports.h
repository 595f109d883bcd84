/* SPDX-License-Identifier: MIT */
/* The sockets of a bay, used in parallel and watched in case one hangs. */
#ifndef CLI_PORTS_H
#define CLI_PORTS_H

#include "batch/station/state.h"

/* The progress callback of a port's socket. `context` is the port. */
void port_heartbeat(void *context, enum ddcprog_phase phase, size_t done, size_t total);

/* Around a library call. port_leave() passes the call's status on. */
void port_enter(struct port *port);
enum ddcprog_status port_leave(struct port *port, enum ddcprog_status status);

/* Room for a later read, to compare with `held`. A tray of blank parts never needs it. */
struct ddcprog_image *port_seen(struct port *port);

/* Whether the socket's last error is one that no change of part will cure. */
bool port_is_lost(const struct port *port, enum ddcprog_status status);

/* Runs `work` for every port at once, and returns when all have ended. */
void ports_run(struct bay *bay, void (*work)(struct port *port, void *context), void *context);

/*
 * Claims the sockets and reads each part into `held`. False, with the unit failed, if one could not
 * be read. The claims keep others away between the read and the write.
 */
bool ports_read(struct bay *bay, struct unit *unit);

/* Likewise after a wait, but also false if a part is no longer what `held` has. */
bool ports_read_again(struct bay *bay, struct unit *unit);
void ports_release(struct bay *bay);

#endif
