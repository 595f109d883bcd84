/* SPDX-License-Identifier: MIT */
/* The checks of a part's pages, size and addresses. Only the byte at 00h and a blank one at 80h
 * change. */
#ifndef DDC_GEOMETRY_H
#define DDC_GEOMETRY_H

#include "jobs/job.h"
#include "jobs/selftest/checks.h"

enum ddcprog_status ddc_check_page(struct ddc_job *job, struct ddc_checks *checks);

/* These two look for the changed test byte elsewhere. */
enum ddcprog_status ddc_check_size(struct ddc_job *job, struct ddc_checks *checks);
void ddc_check_addresses(struct ddc_job *job, struct ddc_checks *checks);

#endif
