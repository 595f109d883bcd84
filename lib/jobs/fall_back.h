/* SPDX-License-Identifier: MIT */
/* Puts a part back after a failure, and says what that failure was. */
#ifndef DDC_FALL_BACK_H
#define DDC_FALL_BACK_H

#include "jobs/job.h"

/* Puts `contents` back. Returns `status` and keeps the error, or else returns DDCPROG_DAMAGED. */
enum ddcprog_status ddc_fall_back(struct ddc_job *job, const struct ddcprog_image *contents,
                                  enum ddcprog_status status);

/* Ends a write that failed with `status`: finds out why, and puts the earlier contents back. */
enum ddcprog_status ddc_give_up(struct ddc_job *job, enum ddcprog_status status);

/* Describes a part that ignored writes to `offset`: it is write-protected, or may be absent. */
enum ddcprog_status ddc_explain_refusal(struct ddc_job *job, size_t offset);

/* Ends the hint for a write-protected part, if that may be in a monitor. */
void ddc_add_service_menu_hint(const struct ddc_device *device, struct ddc_detail *detail);

#endif
