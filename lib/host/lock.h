/* SPDX-License-Identifier: MIT */
#ifndef DDC_LOCK_H
#define DDC_LOCK_H

#include "detail.h"

/* Takes flock(2) on a device, waiting briefly for another holder. */
enum ddcprog_status ddc_lock_file(int fd, const char *path, struct ddc_detail *error);
void ddc_unlock_file(int fd);

#endif
