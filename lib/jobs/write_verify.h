/* SPDX-License-Identifier: MIT */
/*
 * Brings a part to the wanted contents: write what differs, read back, and retry. These return
 * DDCPROG_DIFFERS, with the offset in the error, if a byte cannot be stored.
 */
#ifndef DDC_WRITE_VERIFY_H
#define DDC_WRITE_VERIFY_H

#include "jobs/job.h"

/* The writes that would turn `now` into `after`. */
unsigned ddc_count_writes(const struct ddc_job *job);

/* The span of a page that differs from `want`, leaving out 7Fh. Returns its length. */
size_t ddc_differing_span(const struct ddc_job *job, const uint8_t *want, size_t page,
                          size_t *first);

/* Every byte but 7Fh. Ends with a read of everything, unless nothing had to be written. */
enum ddcprog_status ddc_write_all_but_fuse(struct ddc_job *job, const uint8_t *want);

/* The same, and then 7Fh, alone. */
enum ddcprog_status ddc_write_and_verify(struct ddc_job *job, const uint8_t *want);

#endif
