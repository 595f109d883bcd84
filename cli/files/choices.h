/* SPDX-License-Identifier: MIT */
/* The list from which --pick chooses. */
#ifndef CLI_CHOICES_H
#define CLI_CHOICES_H

#include "base/files.h"
#include "run/run.h"

/* Puts the file's dumps into the hint and the report. `flags` are those that it was parsed with. */
void list_choices(struct run *run, const struct file_data *data, unsigned flags);

#endif
