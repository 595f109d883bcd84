/* SPDX-License-Identifier: MIT */
/* The meaning of a job file's sections. A problem has its line, but does not name the file. */
#ifndef CLI_SECTIONS_H
#define CLI_SECTIONS_H

#include "batch/config/setup.h"

/* Takes [job] into the setup's options. `template` and `devices` get those keys. */
enum ddcprog_status sections_read_job(struct setup *setup, struct setting *template,
                                      struct setting *devices, struct problem *problem);

/* Each input starts from the setup's options as they are now. */
enum ddcprog_status sections_read_inputs(struct setup *setup, struct problem *problem);

/* Needs the inputs. */
enum ddcprog_status sections_read_bays(struct setup *setup, struct problem *problem);

#endif
