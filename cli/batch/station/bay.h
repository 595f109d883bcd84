/* SPDX-License-Identifier: MIT */
/* The thread of one bay: it waits for a unit, programs it, and waits for its removal. */
#ifndef CLI_BAY_H
#define CLI_BAY_H

/* A thread's start. `context` is the bay. */
void *bay_run(void *context);

#endif
