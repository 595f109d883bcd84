/* SPDX-License-Identifier: MIT */
/* Finds out whether a part is writable, on the header's page, and puts every byte back. */
#ifndef DDC_WRITE_TEST_H
#define DDC_WRITE_TEST_H

#include "jobs/job.h"

enum ddcprog_status ddc_write_test(struct ddc_job *job);

#endif
