/* SPDX-License-Identifier: MIT */
/* What the record of an unfinished job says about the bytes that a part holds now. */
#ifndef DDC_UNFINISHED_H
#define DDC_UNFINISHED_H

#include <ddcprog.h>

/* The byte that tests change. Linux mends one wrong header byte by itself, and so can `repair`. */
#define TEST_OFFSET 0

/* What a job puts there to show that a part which reads as blank is in the socket. */
#define PRESENCE_MARK 0x00

/* The byte that a job inverts in a later block, to see whether that block is memory of its own. */
#define MARK_OFFSET ((size_t)16)

struct ddc_bytes {
    const uint8_t *data;
    size_t size;
};

struct ddc_record {
    struct ddc_bytes found, intended;
};

enum ddcprog_kinship ddc_kinship(struct ddc_bytes now, const struct ddc_record *record);

/*
 * What `now` was before a test write or the write to 7Fh was cut short in it: one of the record's
 * two images, which has the same identity. NULL if that is not what happened.
 */
const struct ddc_bytes *ddc_before_test(struct ddc_bytes now, const struct ddc_record *record);

/*
 * `after` is `now` with a job's own bytes put in. If that job is the one on record again, this
 * puts back in `after` what the first attempt left beside those bytes: a torn page, or a mark.
 */
void ddc_undo_strays(struct ddc_bytes now, const struct ddc_record *record, uint8_t *after);

#endif
