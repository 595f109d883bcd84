/* SPDX-License-Identifier: MIT */
/* From any contents and position, a start that is called found is one that the checksum proves. */
#include "wire/ddc1.h"

#include "fuzz.h"
#include "image/edid.h"

#define STREAM_BITS (BLOCK * 9)

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* The contents, the position, the ninth bits, and then samples to flip. */
    uint8_t input[BLOCK + 18] = {0};
    uint8_t samples[DDC1_CAPTURE];
    uint8_t block[BLOCK];
    memcpy(input, data, size < sizeof input ? size : sizeof input);
    if (input[BLOCK + 1] & 0x80)
        ddc_set_checksum(input);
    for (size_t i = 0; i < DDC1_CAPTURE; i++) {
        size_t bit = (i + input[BLOCK] + (size_t)input[BLOCK + 1] * 256) % STREAM_BITS;
        size_t byte = bit / 9;
        samples[i] = (bit % 9 == 8 ? input[BLOCK + 2 + byte / 8] >> byte % 8
                                   : input[byte] >> (7 - bit % 9)) &
                     1;
    }
    for (size_t i = sizeof input; i + 1 < size; i += 2)
        samples[(data[i] + (size_t)data[i + 1] * 256) % DDC1_CAPTURE] ^= 1;
    enum ddcprog_ddc1_start start = ddc_ddc1_frame(samples, block);
    REQUIRE(start != DDCPROG_DDC1_FOUND || ddc_sums_with_header(block));
    if (size <= sizeof input) {
        REQUIRE(start != DDCPROG_DDC1_NOT_READ);
        REQUIRE(start != DDCPROG_DDC1_FOUND || !ddc_base_is_valid(input) ||
                memcmp(block, input, BLOCK) == 0);
    }
    return 0;
}
