/* SPDX-License-Identifier: MIT */
/* A candidate for a repaired block: a reference's block, with the unit's own bytes put into it. */
#ifndef DDC_CANDIDATE_H
#define DDC_CANDIDATE_H

#include "image/edid.h"

struct ddc_candidate {
    uint8_t block[DDCPROG_BLOCK_SIZE]; /* with the checksum that the unit stores */
    size_t changes;                    /* bytes that differ from the unit's, the header aside */
    bool checksum_holds;               /* and nothing else speaks against the block */
    bool is_proved; /* besides, the change is the smallest explanation of the damage */
    bool loses_serial, loses_date;
};

/* `own` is the unit's block, or NULL for an extension that it lacks. `model` must be valid. */
void ddc_make_candidate(const uint8_t *own, const uint8_t *model, size_t index,
                        struct ddc_candidate *candidate);

/* Whether two base blocks are of one model, allowing for damage to the unit's maker and product. */
bool ddc_is_same_model(const uint8_t *own, const uint8_t *model);

/* Whether one is for an analog input and one for a digital input, allowing for damage likewise. */
bool ddc_is_other_input(const uint8_t *own, const uint8_t *model);

/* Marks the bytes of a block that name the unit: serials, container ids and the date. */
void ddc_mark_identity(const uint8_t *block, size_t index, bool *is_own);

/* Marks all that differ from unit to unit: those, and the checksums. */
void ddc_mark_own_bytes(const uint8_t *block, size_t index, bool *is_own);

#endif
