/* SPDX-License-Identifier: MIT */
/* The reads and writes that jobs are made of. Each keeps `now` and the observations up to date. */
#ifndef DDC_STEPS_H
#define DDC_STEPS_H

#include "jobs/job.h"

/* The most that may be sent in one write, by what is known of the part. */
size_t ddc_longest_write(const struct ddc_job *job);

/* How many tries a write gets before it counts as refused. */
unsigned ddc_tries_due(const struct ddc_job *job);

/* Reads a range of one block into `now`. `expected` is what should be there. */
enum ddcprog_status ddc_step_read(struct ddc_job *job, size_t offset, size_t size,
                                  const uint8_t *expected);

/* Reads all that a write to `offset` could have disturbed, expecting `contents` from offset 0. */
enum ddcprog_status ddc_step_read_page(struct ddc_job *job, size_t offset, const uint8_t *contents);

/* Writes once. Fails only if the adapter will not; what the part refuses, a read must show. */
enum ddcprog_status ddc_step_send(struct ddc_job *job, size_t offset, const uint8_t *data,
                                  size_t size);

/* Writes once within a page, and reads that page back. `is_stored` says whether any of it changed.
 */
enum ddcprog_status ddc_step_write(struct ddc_job *job, size_t offset, const uint8_t *data,
                                   size_t size, bool *is_stored);

/* The same for one byte, but reads back only that and its neighbour: the caller reads the rest. */
enum ddcprog_status ddc_step_write_byte(struct ddc_job *job, size_t offset, uint8_t value);

/* Tries to change one byte, and leaves it changed if that succeeded. */
enum ddcprog_status ddc_step_try_change(struct ddc_job *job, size_t offset, unsigned tries,
                                        bool *is_stored);

#endif
