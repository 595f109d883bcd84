/* SPDX-License-Identifier: MIT */
/* One block of a reference, with a unit's own bytes put into it. */
#ifndef DDC_CANDIDATE_H
#define DDC_CANDIDATE_H

#include "image/edid.h"

struct ddc_candidate {
    uint8_t block[DDCPROG_BLOCK_SIZE]; /* with the checksum that the unit stores */
    size_t changes;                    /* bytes that differ from the unit's, the header aside */
    bool is_proved;
    bool loses_serial, loses_date;
};

/* `own` is the unit's block, or NULL for an extension that it lacks. `model` must be sound. */
void ddc_make_candidate(const uint8_t *own, const uint8_t *model, size_t index,
                        struct ddc_candidate *candidate);

/* Whether two base blocks are of one model, allowing for damage to the unit's maker and product. */
bool ddc_is_same_model(const uint8_t *own, const uint8_t *model);

/* Marks the bytes of a block that name the unit: serials, container ids and the date. */
void ddc_mark_identity(const uint8_t *block, size_t index, bool *is_own);

/* Marks all that differ from unit to unit: those, and the checksums. */
void ddc_mark_own_bytes(const uint8_t *block, size_t index, bool *is_own);

#endif
