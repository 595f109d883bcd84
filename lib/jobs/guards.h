/* SPDX-License-Identifier: MIT */
/* Reasons not to write to a target. `force` lifts each of them, but for a missing fuse. */
#ifndef DDC_GUARDS_H
#define DDC_GUARDS_H

#include "jobs/job.h"

enum ddcprog_status ddc_guard_bus(struct ddc_device *device);

/* Judges what was read. */
enum ddcprog_status ddc_guard_contents(struct ddc_job *job);

/* For a lock: the part named must have a fuse, and what it is to hold must be sound. */
enum ddcprog_status ddc_guard_fuse(struct ddc_device *device);
enum ddcprog_status ddc_guard_lockable(struct ddc_job *job);

#endif
