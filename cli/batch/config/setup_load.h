/* SPDX-License-Identifier: MIT */
/* Lays the command line over the job file, and checks what results. */
#ifndef CLI_SETUP_LOAD_H
#define CLI_SETUP_LOAD_H

#include "batch/config/setup.h"

/* `setup` must be zeroed, and needs setup_free() after a failure too. */
enum ddcprog_status setup_load(struct setup *setup, const struct options *command_line,
                               struct problem *problem);

#endif
