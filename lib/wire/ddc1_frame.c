/* SPDX-License-Identifier: MIT */
/* Finds the bytes in a DDC1 capture. The ninth bit is undefined on some parts, so it is never used.
 */
#include "image/edid.h"
#include "util.h"
#include "wire/ddc1.h"

#include <string.h>

/* Decodes one pass from `first`, wrapping within the pass that starts at `window`. */
static void decode_pass(const uint8_t *window, size_t first, uint8_t *block, size_t size)
{
    for (size_t at = 0; at < size; at++) {
        unsigned value = 0;
        for (size_t bit = 0; bit < 8; bit++)
            value = value << 1 | (window[(first + at * 9 + bit) % DDC1_PASS] & 1U);
        block[at] = (uint8_t)value;
    }
}

static bool decode_twice(const uint8_t *window, size_t first, uint8_t *block)
{
    uint8_t again[BLOCK];
    decode_pass(window, first, block, BLOCK);
    decode_pass(window + DDC1_PASS, first, again, BLOCK);
    return memcmp(block, again, BLOCK) == 0;
}

bool ddc_ddc1_decode(const uint8_t *samples, size_t first, uint8_t *block)
{
    return decode_twice(samples + first, 0, block);
}

/* The checksum holds for every rotation by whole bytes, so it proves nothing without the rest. */
static bool is_proved(const uint8_t *block)
{
    return ddc_sums_with_header(block) && block[EDID_VERSION] == 1 &&
           ddc_edid_evidence(block, BLOCK) >= 2 * EDID_LIKELY;
}

struct search {
    size_t best, proved;
    unsigned best_score;
};

static struct search search_starts(const uint8_t *window)
{
    struct search search = {0};
    for (size_t first = 0; first < DDC1_PASS; first++) {
        uint8_t block[BLOCK];
        decode_pass(window, first, block, BLOCK);
        bool proved = is_proved(block);
        unsigned score = ddc_edid_evidence(block, BLOCK) + (proved ? 100 : 0);
        search.proved += proved;
        if (score > search.best_score) {
            search.best = first;
            search.best_score = score;
        }
    }
    return search;
}

enum ddcprog_ddc1_start ddc_ddc1_frame(const uint8_t *samples, uint8_t *block)
{
    const uint8_t *window = samples + DDC1_LEAD_IN;
    struct search search = search_starts(window);
    if (search.best_score >= 2 * EDID_LIKELY) {
        if (!decode_twice(window, search.best, block))
            return DDCPROG_DDC1_NOT_READ;
        return search.proved == 1 ? DDCPROG_DDC1_FOUND : DDCPROG_DDC1_ASSUMED;
    }
    /* No EDID: assume a part fresh from power-up, or else from its transition mode. */
    const size_t starts[] = {DDC1_SYNC_CLOCKS, DDC1_RECOVERY_CLOCKS, DDC1_LEAD_IN};
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        if (ddc_ddc1_decode(samples, starts[i], block))
            return DDCPROG_DDC1_ASSUMED;
    }
    return DDCPROG_DDC1_NOT_READ;
}
