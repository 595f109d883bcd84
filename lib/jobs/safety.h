/* SPDX-License-Identifier: MIT */
/* The safety checks before a write. `force` lifts each of them, but for a missing fuse. */
#ifndef DDC_SAFETY_H
#define DDC_SAFETY_H

#include "jobs/job.h"

enum ddcprog_status ddc_require_safe_bus(struct ddc_device *device);

/* Refuses to overwrite a memory module, or what may be no monitor's EEPROM. */
enum ddcprog_status ddc_require_safe_contents(struct ddc_job *job);

/* For a lock: the part named must have a fuse, and what it is to hold must be valid. */
enum ddcprog_status ddc_require_fuse(struct ddc_device *device);
enum ddcprog_status ddc_require_valid_edid(struct ddc_job *job);

#endif
