/* SPDX-License-Identifier: MIT */
/* Runs a factory's own command, with /bin/sh. Whatever it is told goes on its standard input. */
#ifndef CLI_SHELL_H
#define CLI_SHELL_H

#include "base/problem.h"

#define SHELL_OUTPUT_MAX 2048

struct shell_call {
    const char *option; /* its name in messages, such as "--on-unit" */
    const char *command;
    const char *folder; /* to run in; empty for the current one */
    const char *input;
    unsigned patience_s;
    int cancel_fd; /* the command is killed when this becomes readable */

    /* The start of what it printed. A NUL becomes DEL, so that it cannot hide the rest. */
    char output[SHELL_OUTPUT_MAX + 1];
    char errors[SHELL_OUTPUT_MAX + 1];
    bool was_cancelled;
};

/* DDCPROG_OK if the command exited with 0 in time. */
enum ddcprog_status shell_run(struct shell_call *call, struct problem *problem);

#endif
