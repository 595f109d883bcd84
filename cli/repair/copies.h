/* SPDX-License-Identifier: MIT */
/* Points to the kernel's copy or a backup, where run->image is incomplete or damaged. */
#ifndef CLI_COPIES_H
#define CLI_COPIES_H

#include "run/run.h"

/* What to put after the word "valid": something only for an image that is cut off. */
const char *extent_words(const struct ddcprog_image *image);

/* For an image that is cut off, these warn of it or add a finding, and name a whole kernel copy. */
void warn_if_cut_off(struct run *run, const char *consequence);
void point_to_whole_copy(struct run *run);

/* Adds a finding if the backups would prove a repair. */
void point_to_backup(struct run *run);

#endif
