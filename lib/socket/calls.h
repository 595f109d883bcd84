/* SPDX-License-Identifier: MIT */
/* What begins and ends every public call on a socket. */
#ifndef DDC_CALLS_H
#define DDC_CALLS_H

#include "socket/socket.h"

/* Forgets the last call. Fails on a closed socket. */
enum ddcprog_status ddc_begin(struct ddcprog_socket *socket);

/* ddc_begin(), then ddc_claim(). */
enum ddcprog_status ddc_enter(struct ddcprog_socket *socket, unsigned uses);

/* Releases the claim and returns `status`. */
enum ddcprog_status ddc_leave(struct ddcprog_socket *socket, enum ddcprog_status status);

enum ddcprog_status ddc_check_range(struct ddcprog_socket *socket, size_t offset, size_t size,
                                    size_t limit);

#endif
