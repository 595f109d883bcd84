/* SPDX-License-Identifier: MIT */
/* Mistakes in the bays' sockets and lines that show in their spelling, before anything is opened.
 */
#ifndef CLI_WIRING_H
#define CLI_WIRING_H

#include "batch/config/setup.h"

/* Refuses a socket or a GPIO line that is named twice. */
enum ddcprog_status wiring_check(const struct setup *setup, struct problem *problem);

/* Describes two sockets as the same, at the line of the later. */
enum ddcprog_status wiring_refuse_twins(const struct setup *setup, const struct setting *earlier,
                                        const struct setting *later, struct problem *problem);

#endif
