/* SPDX-License-Identifier: MIT */
/* An EDID's identity: its maker, product, serials and date. */
#ifndef CLI_IDENTITY_H
#define CLI_IDENTITY_H

#include "output/report.h"

/* These check the image. The first means a failed read or a blank part, with no fields at all. */
bool is_header_only(struct ddcprog_image *image);
bool has_lost_identity(struct ddcprog_image *image);
bool has_lost_serial(struct ddcprog_image *image);

/* Makes a note, from what to what, if the plan changes the maker, product, serials or date. */
void note_new_identity(struct report *report, const struct ddcprog_plan *plan);

#endif
