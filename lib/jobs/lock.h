/* SPDX-License-Identifier: MIT */
/*
 * Sets the fuse and proves the result (24LCS21A, section 6.0). The fuse cannot be read, and a part
 * whose VCLK is low refuses writes just as a locked one does. So a refusal proves a lock only
 * if other writes succeeded in this same job.
 */
#ifndef DDC_LOCK_H
#define DDC_LOCK_H

#include "jobs/job.h"

/* Shows that writes succeed, unless those that the job has still to make will show it. */
enum ddcprog_status ddc_make_test_writes(struct ddc_job *job);

/* Locks a part that has just been read back as `after`, and proves it unless told not to. */
enum ddcprog_status ddc_set_fuse(struct ddc_job *job);

/* The whole job, on what the part holds already. */
enum ddcprog_status ddc_lock(struct ddc_job *job);

#endif
