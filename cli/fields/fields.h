/* SPDX-License-Identifier: MIT */
/* The options that set fields of an EDID. */
#ifndef CLI_FIELDS_H
#define CLI_FIELDS_H

#include "run/run.h"

/* Applies those that were given, from FIELD_OPTIONS. */
enum ddcprog_status fields_apply(const struct options *options, struct ddcprog_image *image,
                                 struct problem *problem);

/* The same for run->image, with notes on what else had to change and on what is lost. */
enum ddcprog_status fields_edit(struct run *run);

/* The same for a new EDID, where it is no news that other bytes change to suit a field. */
enum ddcprog_status fields_create(struct run *run);

#endif
