/* SPDX-License-Identifier: MIT */
#include "backup/resume.h"

#include "base/util.h"
#include "image/repair/candidate.h"

#include <string.h>

/* The largest page in the table of parts: as much as one power loss can corrupt. */
#define PAGE ((size_t)16)
#define FUSE_PAGE (BLOCK - PAGE)
#define NO_PAGE SIZE_MAX

bool ddc_is_same_request(const struct ddc_journal *journal, const struct ddc_request *request)
{
    size_t size = min_size(journal->found.size, journal->intended.size);
    for (size_t at = 0; at < size; at++) {
        uint8_t wanted = ddc_is_requested(request, at) ? request->data[at - request->offset]
                                                       : journal->found.data[at];
        if (wanted != journal->intended.data[at])
            return false;
    }
    return size && request->offset + request->size <= size;
}

static bool is_test_byte(const uint8_t *found, const uint8_t *now, size_t at, bool is_in_place)
{
    if (at >= BLOCK && is_in_place)
        return at == BLOCK && found[at] == 0xff && now[at] == UPPER_TEST_VALUE;
    if (at >= BLOCK)
        return at % BLOCK == MARK_OFFSET && (now[at] ^ found[at]) == 0xff;
    /* No test is under way in a valid base block, so this one has been repaired or replaced. */
    if (ddc_base_is_valid(now))
        return false;
    if (!is_in_place)
        return at == TEST_OFFSET && ((now[at] ^ found[at]) == TEST_BITS ||
                                     (found[at] == 0xff && now[at] == PRESENCE_MARK));
    /* The header's bytes are constants, and the checksum confirms them. */
    return at == TEST_OFFSET ||
           (at < EDID_HEADER_SIZE && ddc_has_header(found, BLOCK) && ddc_sums_with_header(now));
}

/* On a 128-byte part that mirrors itself, whatever changes in block 0 changes in the others too. */
static bool is_unchanged_or_mirrored(const uint8_t *found, const uint8_t *now, size_t at)
{
    return now[at] == found[at] ||
           (at >= BLOCK && now[at] == now[at % BLOCK] && found[at] == found[at % BLOCK]);
}

size_t ddc_first_unexplained(const struct ddc_journal *journal, const struct ddcprog_image *now,
                             const struct ddc_request *request, bool is_in_place)
{
    const uint8_t *found = journal->found.data;
    size_t size = min_size(now->size, min_size(journal->found.size, journal->intended.size));
    /* A job that was to write the header writes the same constants, whatever is there now. */
    bool writes_header =
        !ddc_has_header(found, size) && ddc_has_header(journal->intended.data, size);
    for (size_t at = writes_header ? EDID_HEADER_SIZE : 0; at < size; at++) {
        if (!ddc_is_requested(request, at) && !is_unchanged_or_mirrored(found, now->data, at) &&
            now->data[at] != journal->intended.data[at] &&
            !is_test_byte(found, now->data, at, is_in_place))
            return at;
    }
    return now->size;
}

size_t ddc_undo_test_bytes(const struct ddc_journal *journal, const struct ddcprog_image *now,
                           const struct ddc_request *request, struct ddcprog_image *after)
{
    const uint8_t *found = journal->found.data;
    size_t end = 0;
    for (size_t at = 0; at < min_size(now->size, journal->found.size); at++) {
        if (!ddc_is_requested(request, at) && !is_unchanged_or_mirrored(found, now->data, at) &&
            is_test_byte(found, now->data, at, !request->size)) {
            after->data[at] = found[at];
            end = at + 1;
        }
    }
    return end;
}

/* The two images of a job, from the same offset on. */
struct change {
    const uint8_t *found, *intended;
    size_t found_size, intended_size;
};

static bool differ(const uint8_t *one, const uint8_t *other, size_t offset, size_t size)
{
    return memcmp(one + offset, other + offset, size) != 0;
}

/* Besides the pages that were to change, a job tests the start of a block and rewrites 7Fh. */
static bool may_have_written(const struct change *change, size_t page)
{
    if (page % BLOCK < 2 * PAGE || page == FUSE_PAGE)
        return true;
    /* What was meant for a later block lands here on a part that mirrors itself. */
    for (size_t at = page; at + PAGE <= min_size(change->found_size, change->intended_size);
         at += BLOCK) {
        if (differ(change->found, change->intended, at, PAGE))
            return true;
    }
    return false;
}

static bool is_explained(const struct change *change, const uint8_t *now, size_t at)
{
    if (now[at] == change->found[at] ||
        (at < change->intended_size && now[at] == change->intended[at]))
        return true;
    if (at % BLOCK == TEST_OFFSET)
        return now[at] == now[TEST_OFFSET];
    return at >= BLOCK && is_test_byte(change->found, now, at, false);
}

/* Every byte is explained, except in one page that the job had reason to write. */
static bool could_have_left(const struct change *change, const uint8_t *now, size_t size)
{
    size = min_size(size, change->found_size) / BLOCK * BLOCK;
    size_t corrupted = NO_PAGE;
    for (size_t at = 0; at < size; at++) {
        if (is_explained(change, now, at))
            continue;
        size_t page = at - at % PAGE;
        /* A 128-byte part shows its corrupted page twice. */
        bool is_same_page =
            corrupted == page ||
            (corrupted == page % BLOCK && !differ(now, now + page - corrupted, corrupted, PAGE));
        if (corrupted == NO_PAGE ? !may_have_written(change, page) : !is_same_page)
            return false;
        corrupted = min_size(corrupted, page);
    }
    return size != 0;
}

bool ddc_could_have_left(const struct ddc_journal *journal, const uint8_t *now, size_t offset,
                         size_t size)
{
    if (offset >= min_size(journal->found.size, journal->intended.size))
        return false;
    const struct change change = {journal->found.data + offset, journal->intended.data + offset,
                                  journal->found.size - offset, journal->intended.size - offset};
    return could_have_left(&change, now, size);
}

/* The maker, the product, the date, and every serial or container id. */
static bool has_identity_of(const uint8_t *now, const uint8_t *other, size_t size)
{
    for (size_t block = 0; block + BLOCK <= size; block += BLOCK) {
        bool is_own[BLOCK];
        ddc_mark_identity(other + block, block / BLOCK, is_own);
        for (size_t at = 0; at < BLOCK; at++) {
            if (is_own[at] && now[block + at] != other[block + at])
                return false;
        }
    }
    size_t text = ddc_find_descriptor(other, TAG_SERIAL);
    return !differ(now, other, EDID_MAKER, EDID_VERSION - EDID_MAKER) &&
           !(text && differ(now, other, text, EDID_DESCRIPTOR_SIZE));
}

enum ddcprog_kinship ddcprog_image_kinship(const struct ddcprog_image *image,
                                           const struct ddcprog_image *found,
                                           const struct ddcprog_image *intended)
{
    const struct change change = {found->data, intended->data, found->size, intended->size};
    if (!could_have_left(&change, image->data, image->size))
        return DDCPROG_KIN_NONE;
    return has_identity_of(image->data, found->data, min_size(image->size, found->size))
               ? DDCPROG_KIN_SAME_UNIT
               : DDCPROG_KIN_POSSIBLE;
}
