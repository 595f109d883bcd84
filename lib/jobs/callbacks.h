/* SPDX-License-Identifier: MIT */
/* The two points at which a job waits for its caller, who may exchange the part meanwhile. */
#ifndef DDC_CALLBACKS_H
#define DDC_CALLBACKS_H

#include "jobs/job.h"

/* Calls before_write. But for a dry run, it then saves the backup, makes sure that the part is the
 * same, and enables writes. */
enum ddcprog_status ddc_ask_to_write(struct ddc_job *job, bool rewrites_fuse);

/* Calls before_fuse. */
enum ddcprog_status ddc_ask_to_fuse(struct ddc_job *job);

#endif
