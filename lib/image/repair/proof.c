/* SPDX-License-Identifier: MIT */
/*
 * Units of one model often differ in ways that keep the sum, such as descriptors in another order,
 * and any other difference passes a checksum once in 256 times. So the checksum alone is too weak.
 */
#include "image/repair/proof.h"

/* On real monitors, changes in more places than this mostly were differences between units. */
#define MAX_PLACES 3

/* The smallest page of any part. A power loss during a write can corrupt a whole page. */
#define PAGE 8

static size_t count_changes(const uint8_t *damaged, const uint8_t *repaired, size_t size)
{
    size_t count = 0;
    for (size_t at = 0; at < size; at++)
        count += damaged[at] != repaired[at];
    return count;
}

/* The end of the damage that starts at `at`: a run of 00h or FFh, a corrupted page, or one byte. */
static size_t end_of_place(const uint8_t *damaged, const uint8_t *repaired, size_t at)
{
    size_t end = at + 1;
    size_t page = at - at % PAGE;
    bool is_wiped = damaged[at] == 0 || damaged[at] == 0xff;
    while (is_wiped && end < BLOCK && damaged[end] == damaged[at])
        end++;
    /* One byte of a corrupted page may be right by chance. */
    if (end < page + PAGE && count_changes(damaged + page, repaired + page, PAGE) >= PAGE - 1)
        return page + PAGE;
    return end;
}

/* Whether some of the places, taken together, leave the sum as it is. */
static bool has_needless_part(const uint8_t *sum_changes, size_t count)
{
    for (unsigned subset = 1; subset < 1U << count; subset++) {
        unsigned sum = 0;
        for (size_t i = 0; i < count; i++)
            sum += subset >> i & 1 ? sum_changes[i] : 0U;
        if (sum % 256 == 0)
            return true;
    }
    return false;
}

bool ddc_is_smallest_explanation(const uint8_t *damaged, const uint8_t *repaired, size_t index)
{
    uint8_t sum_changes[MAX_PLACES];
    size_t count = 0;
    for (size_t at = index ? 0 : EDID_HEADER_SIZE; at < BLOCK;) {
        if (damaged[at] == repaired[at]) {
            at++;
            continue;
        }
        if (count == MAX_PLACES)
            return false;
        size_t size = end_of_place(damaged, repaired, at) - at;
        sum_changes[count++] =
            (uint8_t)(ddc_sum(repaired + at, size) - ddc_sum(damaged + at, size));
        at += size;
    }
    return !has_needless_part(sum_changes, count);
}
