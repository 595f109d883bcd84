/* SPDX-License-Identifier: MIT */
/* Real EDIDs break the standard in many ways, so these tests reject only the impossible. */
#include "image/check/plausible.h"

#include "image/edid.h"
#include "image/extension.h"
#include "image/timing.h"

#include <string.h>

/* Fixed, since a bench computer may not know the date. */
#define LAST_CREDIBLE_YEAR 2060U
#define LAST_WEEK 54U
#define MODEL_YEAR 0xff

#define IMPOSSIBLE(finding, at, format, ...)                                                       \
    ((finding) ? (ddc_describe(finding, DDCPROG_CAUSE_IMPOSSIBLE, format, __VA_ARGS__),            \
                  (finding)->view.offset = (int32_t)(at), true)                                    \
               : true)

size_t ddc_broken_off_at(const uint8_t *block)
{
    size_t at = EDID_EXTENSIONS;
    while (at > EDID_HEADER_SIZE && block[at - 1] == 0xff)
        at--;
    return at + EDID_DESCRIPTOR_SIZE <= EDID_EXTENSIONS ? at : 0;
}

bool ddc_is_header_only(const uint8_t *block)
{
    size_t at = ddc_broken_off_at(block);
    return at && at < EDID_SERIAL;
}

static bool starts_descriptor(const uint8_t *bytes)
{
    if (!ddc_all_equal(bytes, 3, 0) || bytes[3] < TAG_NAME || bytes[4])
        return false;
    return bytes[3] == TAG_RANGE ? bytes[5] && bytes[5] <= bytes[6]
                                 : ddc_is_printable(bytes[5]) && ddc_is_printable(bytes[6]);
}

size_t ddc_slipped_descriptor(const uint8_t *block)
{
    for (size_t at = EDID_DESCRIPTORS + 1; at + 7 <= BLOCK; at++) {
        if ((at - EDID_DESCRIPTORS) % EDID_DESCRIPTOR_SIZE && starts_descriptor(block + at))
            return at;
    }
    return 0;
}

size_t ddc_wiped_until(const uint8_t *block)
{
    uint8_t value = block[EDID_MAKER];
    size_t end = EDID_MAKER;
    while (end < BLOCK && block[end] == value)
        end++;
    return (value == 0 || value == 0xff) && end >= EDID_SERIAL ? end : 0;
}

bool ddc_has_impossible_date(const uint8_t *block, struct ddc_detail *finding)
{
    unsigned week = block[EDID_WEEK];
    unsigned year = EDID_FIRST_YEAR + (unsigned)block[EDID_YEAR];
    if (week > LAST_WEEK && week != MODEL_YEAR)
        return IMPOSSIBLE(finding, EDID_WEEK, "the date is impossible: week %u of %u", week, year);
    return year > LAST_CREDIBLE_YEAR &&
           IMPOSSIBLE(finding, EDID_YEAR, "the date is impossible: the year is %u", year);
}

/* A sync that outlasts the blanking is a common mistake of makers, which drivers accept. */
static bool is_possible_axis(const struct ddc_axis *axis)
{
    return axis->active && axis->blank && axis->front <= axis->blank && axis->sync <= axis->blank;
}

static bool is_possible_timing(const uint8_t *descriptor)
{
    bool is_filler = descriptor[0] == 1 && descriptor[1] == 1;
    if (is_filler || ddc_descriptor_tag(descriptor) != TAG_TIMING)
        return true;
    struct ddc_timing timing = ddc_timing_decode(descriptor);
    if (!is_possible_axis(&timing.across) || !is_possible_axis(&timing.down))
        return false;
    uint32_t hz = ddc_timing_millihertz(&timing) / 1000;
    return hz >= 5 && hz <= 2000 && timing.across.blank <= 3 * timing.across.active &&
           descriptor[15] <= timing.across.blank && descriptor[16] <= timing.down.blank;
}

bool ddc_has_impossible_field(const uint8_t *block, struct ddc_detail *finding)
{
    for (size_t at = EDID_DESCRIPTORS; at < EDID_EXTENSIONS; at += EDID_DESCRIPTOR_SIZE) {
        struct ddc_timing timing = ddc_timing_decode(block + at);
        if (!is_possible_timing(block + at))
            return IMPOSSIBLE(
                finding, at,
                "the timing at %02zXh is impossible: %ux%u at %u kHz, with a blanking "
                "of %ux%u and a sync of %ux%u",
                at, timing.across.active, timing.down.active, timing.clock_khz, timing.across.blank,
                timing.down.blank, timing.across.sync, timing.down.sync);
    }
    if (block[EDID_MAKER] & 0x80 && !ddc_wiped_until(block))
        return IMPOSSIBLE(finding, EDID_MAKER,
                          "the maker is impossible: %02X%02Xh is not three letters",
                          block[EDID_MAKER], block[EDID_MAKER + 1]);
    /* Some panels write 1.3 or 1.4 whole into the revision. */
    return block[EDID_VERSION] == 1 && block[EDID_REVISION] > 0x14 &&
           IMPOSSIBLE(finding, EDID_REVISION, "the version is impossible: there is no EDID 1.%u",
                      block[EDID_REVISION]);
}

bool ddc_has_unknown_tag(const uint8_t *block)
{
    /* Those of E-EDID 1.4, of its earlier releases, and of the standards that came after it. */
    static const uint8_t tags[] = {0x01, 0x02, 0x10, 0x20, 0x30, 0x40, 0x50,
                                   0x60, 0x70, 0xa7, 0xaf, 0xbf, 0xf0, 0xff};
    return !memchr(tags, block[0], sizeof tags);
}

/* Stricter than is_possible_timing(), which many bytes that are no timing pass. */
static bool is_ordinary_timing(const uint8_t *descriptor)
{
    struct ddc_timing timing = ddc_timing_decode(descriptor);
    bool has_borders = descriptor[15] || descriptor[16];
    return ddc_timing_is_mode(descriptor) && is_possible_timing(descriptor) && !has_borders &&
           timing.across.blank < timing.across.active && timing.down.blank < timing.down.active;
}

/* Whether a CTA block holds only descriptors from `at` on, and then only its padding of 00h. */
static bool descriptors_start_at(const uint8_t *block, size_t at)
{
    while (at + EDID_DESCRIPTOR_SIZE <= EDID_CHECKSUM &&
           (is_ordinary_timing(block + at) || ddc_is_common_descriptor(block + at)))
        at += EDID_DESCRIPTOR_SIZE;
    return ddc_all_equal(block + at, EDID_CHECKSUM - at, 0);
}

size_t ddc_cta_fitting_offset(const uint8_t *block)
{
    size_t stored = block[CTA_TIMINGS];
    /* With a timing at the offset, it is the length of a data block that is wrong. */
    bool has_timing =
        stored + EDID_DESCRIPTOR_SIZE <= EDID_CHECKSUM && is_ordinary_timing(block + stored);
    if (has_timing || !ddc_cta_overrun(block))
        return 0;
    /* Tag 0 is reserved, so no data block starts with it. */
    for (size_t at = CTA_DATA; at < EDID_CHECKSUM && ddc_cta_tag(block + at);) {
        at += ddc_cta_size(block + at);
        if (at <= EDID_CHECKSUM && descriptors_start_at(block, at))
            return at;
    }
    return 0;
}

bool ddc_is_implausible(const uint8_t *block, size_t index)
{
    if (index)
        return ddc_cta_overrun(block) || ddc_has_unknown_tag(block);
    return ddc_broken_off_at(block) || ddc_slipped_descriptor(block) || ddc_wiped_until(block) ||
           ddc_has_impossible_date(block, NULL) || ddc_has_impossible_field(block, NULL);
}
