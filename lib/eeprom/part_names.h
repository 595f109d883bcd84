/* SPDX-License-Identifier: MIT */
/* From what a person types, or reads off a chip, to a row of the table of parts. */
#ifndef DDC_PART_NAMES_H
#define DDC_PART_NAMES_H

#include "base/detail.h"

/* For a name that ddcprog_part_find() does not know. Returns DDCPROG_BAD_INPUT. */
enum ddcprog_status ddc_explain_unknown_part(const char *name, struct ddc_detail *error);

#endif
