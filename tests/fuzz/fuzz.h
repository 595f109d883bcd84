/* SPDX-License-Identifier: MIT */
#ifndef TEST_FUZZ_H
#define TEST_FUZZ_H

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define REQUIRE(condition) ((condition) ? (void)0 : abort())

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A terminated copy, to be freed. */
static inline char *text_of(const uint8_t *data, size_t size)
{
    return memcpy(calloc(size + 1, 1), data, size);
}

#endif
