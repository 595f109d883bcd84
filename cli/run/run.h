/* SPDX-License-Identifier: MIT */
/* A command, and what each is given to work with. */
#ifndef CLI_COMMAND_H
#define CLI_COMMAND_H

#include "output/report.h"

/* main() makes and frees all of these. */
struct run {
    const struct options *options;
    struct report *report;
    struct problem *problem; /* the report's outcome */
    struct ddcprog_socket *socket;
    const char *device;          /* the socket's string, once it is open */
    struct ddcprog_image *image; /* what the command is about */
    struct ddcprog_image *other; /* what it is compared with */
    bool shows_progress;
};

struct command {
    const char *name;
    const char *argument; /* "FILE", "[FILE]" or NULL */
    const char *summary;
    const char *details;
    uint64_t options;
    enum ddcprog_status (*run)(struct run *run);
};

extern const struct command command_read, command_write, command_verify, command_erase,
    command_lock, command_parts, command_list, command_info, command_diagnose, command_repair,
    command_convert, command_create, command_edit, command_backups, command_batch, command_log,
    command_selftest;

#endif
