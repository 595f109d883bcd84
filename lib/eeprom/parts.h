/* SPDX-License-Identifier: MIT */
/* The table of parts, as the rest of the library needs it. */
#ifndef DDC_PARTS_H
#define DDC_PARTS_H

#include <ddcprog.h>

#define DDC_MAX_PAGE 16

/* Whether a part answers at all of 0x50 to 0x57. ANSWERS_EITHER is for a row of several makers. */
enum ddc_addressing { ANSWERS_ONE, ANSWERS_ALL, ANSWERS_EITHER };

/* Facts of a row that no datasheet was seen to give. A part is never failed for differing there. */
#define UNCONFIRMED_ADDRESSING 0x1U
#define UNCONFIRMED_RECOVERY 0x2U /* returns_to_ddc1 */
#define UNCONFIRMED_START 0x4U    /* that the DDC1 stream begins at 00h */

struct ddc_part_row {
    struct ddcprog_part part;
    const char *simulated_as; /* a row of sim/chip.c, which keeps facts of its own */
    enum ddc_addressing addressing;
    unsigned unconfirmed;
};

/* What is assumed where no part is named. It has no row. */
extern const struct ddcprog_part ddc_unnamed_part;

/* For a part from ddcprog_part_at() or ddcprog_part_find(). */
static inline const struct ddc_part_row *ddc_part_row(const struct ddcprog_part *part)
{
    return (const struct ddc_part_row *)part;
}

#endif
