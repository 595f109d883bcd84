/* SPDX-License-Identifier: MIT */
/* Where an adapter hides NACKs, an empty socket and a poor contact both read as a blank part. */
#ifndef DDC_PRESENCE_H
#define DDC_PRESENCE_H

#include "jobs/job.h"

/* Whether `size` bytes that were read could be what an empty socket gives on this adapter. */
bool ddc_may_be_absent(struct ddc_device *device, const uint8_t *data, size_t size);

/*
 * For the start of the writes. While a blank part may be absent, the only write is PRESENCE_MARK to
 * TEST_OFFSET, which harms no EDID that may be there after all.
 */
void ddc_suspect_absence(struct ddc_job *job);

/*
 * Reads the part again, which is there if the mark shows. DDCPROG_DAMAGED if the part holds
 * what it did not at first, and so what no backup has: then nothing more may be written.
 */
enum ddcprog_status ddc_confirm_presence(struct ddc_job *job);

/* For the end of a job, forced or not. */
enum ddcprog_status ddc_check_presence(struct ddc_job *job);

#endif
