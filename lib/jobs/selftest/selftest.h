/* SPDX-License-Identifier: MIT */
/* Tests a fixture's wires, and identifies its part from how that behaves. */
#ifndef DDC_SELFTEST_H
#define DDC_SELFTEST_H

#include "jobs/job.h"
#include "jobs/selftest/checks.h"

/* The device must be set up for an unnamed part, so that `named`, which may be NULL, affects no
 * test.
 */
enum ddcprog_status ddc_selftest(struct ddc_job *job, struct ddc_checks *checks,
                                 const struct ddcprog_part *named);

#endif
