/* SPDX-License-Identifier: MIT */
/*
 * What a journal says about the bytes that a part holds now. It supplies no byte to write, with
 * one exception: the same request puts back the test bytes of its first attempt, if every other
 * byte is as the journal has it.
 */
#ifndef DDC_RESUME_H
#define DDC_RESUME_H

#include "backup/journal.h"

/* The byte that tests change. Linux corrects one wrong header byte, and so can a repair. */
#define TEST_OFFSET 0

/* The bits that a test flips. Neither 00h nor FFh, which a faulty bus reads, becomes the other. */
#define TEST_BITS 0x55

/* What a job puts in the test byte to show that a part which reads as blank is in the socket. */
#define PRESENCE_MARK 0x00

/* The byte that a job inverts in a later block, to see whether that block is memory of its own. */
#define MARK_OFFSET ((size_t)16)

/* What a self-test puts in a blank byte at 80h, for the same purpose. */
#define UPPER_TEST_VALUE 0xaa

/* The bytes that a job was asked to write. A lock or a test has none, and so a size of 0. */
struct ddc_request {
    const uint8_t *data;
    size_t offset, size;
};

static inline bool ddc_is_requested(const struct ddc_request *request, size_t at)
{
    return at >= request->offset && at - request->offset < request->size;
}

bool ddc_is_same_request(const struct ddc_journal *journal, const struct ddc_request *request);

/*
 * The first byte of `now`, outside `request`, that is not as found, as intended or a test byte.
 * The size of `now` if there is none. With `is_in_place`, the job was a lock or a test.
 */
size_t ddc_first_unexplained(const struct ddc_journal *journal, const struct ddcprog_image *now,
                             const struct ddc_request *request, bool is_in_place);

/* Puts back in `after` the test bytes of that job. Returns the offset after the last, or 0. */
size_t ddc_undo_test_bytes(const struct ddc_journal *journal, const struct ddcprog_image *now,
                           const struct ddc_request *request, struct ddcprog_image *after);

/* Whether the job can have left the `size` bytes at `now` from `offset` on, power loss and all. */
bool ddc_could_have_left(const struct ddc_journal *journal, const uint8_t *now, size_t offset,
                         size_t size);

#endif
