/* SPDX-License-Identifier: MIT */
/* What a command is given to work with. */
#ifndef CLI_RUN_H
#define CLI_RUN_H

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

#endif
