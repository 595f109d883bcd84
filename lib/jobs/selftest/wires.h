/* SPDX-License-Identifier: MIT */
/* The checks of whether writes are stored, and of the pins that decide it. */
#ifndef DDC_WIRES_H
#define DDC_WIRES_H

#include "jobs/job.h"
#include "jobs/selftest/checks.h"

/* Changes the test byte. If writes are stored at all, it is left changed. */
enum ddcprog_status ddc_check_writes(struct ddc_job *job, struct ddc_checks *checks);

/* `named` may be NULL. */
enum ddcprog_status ddc_check_vclk(struct ddc_job *job, struct ddc_checks *checks,
                                   const struct ddcprog_part *named);
enum ddcprog_status ddc_check_wp(struct ddc_job *job, struct ddc_checks *checks,
                                 const struct ddcprog_part *named);

/*
 * A low VCLK and a protecting WP both show only as refused writes. This corrects the checks of the
 * two by what else is known: the stream, and whether the fuse is set. It goes after all of them.
 */
void ddc_tell_vclk_from_wp(const struct ddc_job *job, struct ddc_checks *checks,
                           const struct ddcprog_part *named);

#endif
