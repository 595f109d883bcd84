/* SPDX-License-Identifier: MIT */
/* The life of one bay: wait for a unit, do it, and wait for it to go. */
#ifndef CLI_BAY_H
#define CLI_BAY_H

/* A thread's start. `context` is the bay. */
void *bay_run(void *context);

#endif
