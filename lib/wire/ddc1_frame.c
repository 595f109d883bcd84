/* SPDX-License-Identifier: MIT */
/* Finds the bytes in a DDC1 capture. The ninth bit is undefined on some parts, so goes unused. */
#include "base/util.h"
#include "image/edid.h"
#include "wire/ddc1.h"

#include <string.h>

/* The byte that starts at sample `first`, wrapping within the pass that starts at `window`. */
static uint8_t byte_at(const uint8_t *window, size_t first)
{
    unsigned value = 0;
    for (size_t bit = 0; bit < 8; bit++)
        value = value << 1 | (window[(first + bit) % DDC1_PASS] & 1U);
    return (uint8_t)value;
}

static void decode_pass(const uint8_t *window, size_t first, uint8_t *block)
{
    for (size_t at = 0; at < BLOCK; at++)
        block[at] = byte_at(window, first + at * 9);
}

static bool decode_twice(const uint8_t *window, size_t first, uint8_t *block)
{
    uint8_t again[BLOCK];
    decode_pass(window, first, block);
    decode_pass(window + DDC1_PASS, first, again);
    return memcmp(block, again, BLOCK) == 0;
}

size_t ddc_ddc1_opening_silence(const uint8_t *samples, size_t count)
{
    const uint8_t *low = memchr(samples, 0, count);
    return low ? (size_t)(low - samples) : count;
}

bool ddc_ddc1_decode(const uint8_t *samples, size_t first, uint8_t *block)
{
    return decode_twice(samples + first, 0, block);
}

/* The checksum holds for every rotation by whole bytes, so it proves nothing without the rest. */
bool ddc_ddc1_is_valid_edid(const uint8_t *block)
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
    /* Each of the nine framings, laid out twice so that every rotation is a slice. */
    uint8_t framings[9][2 * BLOCK];
    for (size_t bit = 0; bit < 9; bit++) {
        decode_pass(window, bit, framings[bit]);
        memcpy(framings[bit] + BLOCK, framings[bit], BLOCK);
    }
    for (size_t first = 0; first < DDC1_PASS; first++) {
        const uint8_t *block = framings[first % 9] + first / 9;
        bool proved = ddc_ddc1_is_valid_edid(block);
        unsigned score = ddc_edid_evidence(block, BLOCK) + (proved ? 100 : 0);
        search.proved += proved;
        if (score > search.best_score) {
            search.best = first;
            search.best_score = score;
        }
    }
    return search;
}

/* An EDID that the part holds, even out of place, has its bytes on multiples of nine clocks. */
static bool shows_edid_between_bytes(const uint8_t *samples)
{
    struct search search = search_starts(samples + DDC1_LEAD_IN);
    return search.best_score >= 2 * EDID_LIKELY && (DDC1_LEAD_IN + search.best) % 9 != 0;
}

enum ddcprog_ddc1_start ddc_ddc1_frame_from_power_up(const uint8_t *samples, uint8_t *block)
{
    /* A part that really lost power leaves SDA alone during the sync clocks. */
    if (!ddc_all_equal(samples, DDC1_SYNC_CLOCKS, 1))
        return ddc_ddc1_frame(samples, block);
    bool agrees = ddc_ddc1_decode(samples, DDC1_SYNC_CLOCKS, block);
    /* A lost clock, or an inverted VCLK, makes every bit come late. */
    if (ddc_edid_evidence(block, BLOCK) < 2 * EDID_LIKELY && shows_edid_between_bytes(samples))
        return ddc_ddc1_frame(samples, block);
    return agrees ? DDCPROG_DDC1_POWER_UP : DDCPROG_DDC1_NOT_READ;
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
