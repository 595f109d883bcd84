/* SPDX-License-Identifier: MIT */
/* How a command is declared. */
#ifndef CLI_COMMAND_H
#define CLI_COMMAND_H

#include "run/run.h"

struct command {
    const char *name;
    const char *argument; /* "FILE", "[FILE]" or NULL */
    const char *summary;
    const char *details;
    const char *example;                /* a command line, without the name of the program */
    const struct option_group *options; /* its own first */
    enum ddcprog_status (*run)(struct run *run);
};

extern const struct command command_read, command_write, command_verify, command_erase,
    command_lock, command_parts, command_list, command_info, command_diagnose, command_repair,
    command_convert, command_create, command_edit, command_backups, command_batch, command_log,
    command_selftest;

#endif
