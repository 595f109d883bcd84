/* SPDX-License-Identifier: MIT */
/* Where an adapter hides NACKs, an empty socket and a poor contact both read as a blank part. */
#ifndef DDC_PRESENCE_H
#define DDC_PRESENCE_H

#include "jobs/job.h"

/* For the end of a job, forced or not. */
enum ddcprog_status ddc_check_presence(struct ddc_job *job);

#endif
