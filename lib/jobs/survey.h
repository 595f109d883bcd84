/* SPDX-License-Identifier: MIT */
/* A job's first look at its part. Each fills `before`, `now`, `after` and `size`. */
#ifndef DDC_SURVEY_H
#define DDC_SURVEY_H

#include "jobs/job.h"

/* Reads the blocks that `image` touches, and for the backup the rest of the EDID. */
enum ddcprog_status ddc_survey_for_write(struct ddc_job *job, size_t offset,
                                         const struct ddcprog_image *image);

/* Reads all of a named part; of another, the first segment and the rest of the EDID. */
enum ddcprog_status ddc_survey_for_erase(struct ddc_job *job);

/* For a lock or a test. Reads the EDID, and at least `size` bytes if the part has them. */
enum ddcprog_status ddc_survey_in_place(struct ddc_job *job, size_t size);

#endif
