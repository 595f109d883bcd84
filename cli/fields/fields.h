/* SPDX-License-Identifier: MIT */
/* The options that set fields of an EDID. */
#ifndef CLI_FIELDS_H
#define CLI_FIELDS_H

#include "run/run.h"

/* Applies those that were given, from FIELD_OPTIONS. */
enum ddcprog_status fields_apply(const struct options *options, struct ddcprog_image *image,
                                 struct problem *problem);

/* The same for run->image, with a note if the new mode is outside the range limits. */
enum ddcprog_status fields_edit(struct run *run);

#endif
