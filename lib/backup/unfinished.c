/* SPDX-License-Identifier: MIT */
#include "backup/unfinished.h"

#include "base/util.h"
#include "image/image.h"
#include "image/repair/candidate.h"

#include <string.h>

/* The largest page in the table of parts: as much as one power cut can tear. */
#define PAGE ((size_t)16)
#define FUSE_PAGE (BLOCK - PAGE)
#define NO_PAGE SIZE_MAX

static bool differ(const uint8_t *one, const uint8_t *other, size_t offset, size_t size)
{
    return memcmp(one + offset, other + offset, size) != 0;
}

/* From the maker to the year, and the serial text. */
static bool has_identity_of(const uint8_t *now, const uint8_t *other)
{
    size_t text = ddc_find_descriptor(other, TAG_SERIAL);
    return !differ(now, other, EDID_MAKER, EDID_VERSION - EDID_MAKER) &&
           !(text && differ(now, other, text, EDID_DESCRIPTOR_SIZE));
}

/* An extension may have a serial or a container id of its own. */
static bool has_extension_identity_of(const uint8_t *now, const uint8_t *other, size_t size)
{
    for (size_t block = BLOCK; block + BLOCK <= size; block += BLOCK) {
        bool is_own[BLOCK];
        ddc_mark_identity(other + block, block / BLOCK, is_own);
        for (size_t at = 0; at < BLOCK; at++) {
            if (is_own[at] && now[block + at] != other[block + at])
                return false;
        }
    }
    return true;
}

/* Besides the pages that were to change, a job tests the start of a block and rewrites 7Fh. */
static bool may_have_written(const struct ddc_record *record, size_t page)
{
    if (page % BLOCK < 2 * PAGE || page == FUSE_PAGE)
        return true;
    /* What was meant for a later block lands here on a part that mirrors itself. */
    for (size_t at = page; at + PAGE <= min_size(record->found.size, record->intended.size);
         at += BLOCK) {
        if (differ(record->found.data, record->intended.data, at, PAGE))
            return true;
    }
    return false;
}

/* A byte that a job changes only to learn something, and means to put back. */
static bool is_mark(struct ddc_bytes now, const struct ddc_record *record, size_t at)
{
    if (at % BLOCK == TEST_OFFSET)
        return now.data[at] == now.data[TEST_OFFSET];
    return at >= BLOCK && at % BLOCK == MARK_OFFSET &&
           (now.data[at] ^ record->found.data[at]) == 0xff;
}

enum ddcprog_kinship ddc_kinship(struct ddc_bytes now, const struct ddc_record *record)
{
    size_t size = min_size(now.size, record->found.size) / BLOCK * BLOCK;
    size_t torn = NO_PAGE;
    for (size_t at = 0; at < size; at++) {
        if (now.data[at] == record->found.data[at] || is_mark(now, record, at) ||
            (at < record->intended.size && now.data[at] == record->intended.data[at]))
            continue;
        size_t page = at - at % PAGE;
        /* A 128-byte part shows its torn page twice. */
        bool is_same_page = torn == page || (torn == page % BLOCK &&
                                             !differ(now.data, now.data + page - torn, torn, PAGE));
        if (torn == NO_PAGE ? !may_have_written(record, page) : !is_same_page)
            return DDCPROG_KIN_NONE;
        torn = min_size(torn, page);
    }
    if (!size)
        return DDCPROG_KIN_NONE;
    return has_identity_of(now.data, record->found.data) &&
                   has_extension_identity_of(now.data, record->found.data, size)
               ? DDCPROG_KIN_SAME_UNIT
               : DDCPROG_KIN_POSSIBLE;
}

static bool differs_only_in(struct ddc_bytes now, const struct ddc_bytes *whole, size_t page)
{
    size_t size = min_size(now.size, whole->size);
    return size >= BLOCK && !differ(now.data, whole->data, 0, page) &&
           !differ(now.data, whole->data, page + PAGE, size - page - PAGE);
}

const struct ddc_bytes *ddc_before_test(struct ddc_bytes now, const struct ddc_record *record)
{
    /* A sound base block is somebody's finished work, whatever went before. */
    if (now.size < BLOCK || ddc_base_is_sound(now.data))
        return NULL;
    const struct ddc_bytes *const candidates[] = {&record->intended, &record->found};
    bool was_in_place = record->intended.size == record->found.size &&
                        !differ(record->intended.data, record->found.data, 0, record->found.size);
    for (size_t i = 0; i < COUNT_OF(candidates); i++) {
        const struct ddc_bytes *whole = candidates[i];
        if ((differs_only_in(now, whole, 0) || differs_only_in(now, whole, FUSE_PAGE)) &&
            has_identity_of(now.data, whole->data) &&
            (was_in_place || ddc_base_is_sound(whole->data)))
            return whole;
    }
    return NULL;
}

void ddc_undo_strays(struct ddc_bytes now, const struct ddc_record *record, uint8_t *after)
{
    const uint8_t *intended = record->intended.data;
    size_t size = min_size(now.size, min_size(record->found.size, record->intended.size));
    if (size < BLOCK || !differ(record->found.data, intended, 0, size) || !ddc_kinship(now, record))
        return;
    for (size_t at = 0; at < size; at++) {
        bool was_to_change = record->found.data[at] != intended[at];
        if ((was_to_change || after[at] != now.data[at]) && after[at] != intended[at])
            return;
    }
    if (now.data[TEST_OFFSET] == PRESENCE_MARK && ddc_is_blank(record->found.data, BLOCK))
        after[TEST_OFFSET] = intended[TEST_OFFSET];
    bool keeps_base = !has_identity_of(after, intended);
    bool keeps_extensions = !has_extension_identity_of(after, intended, size);
    for (size_t page = 0; page + PAGE <= size; page += PAGE) {
        size_t block = page - page % BLOCK;
        /* A block whose checksum holds is somebody's finished work. */
        if (ddc_sum(now.data + block, BLOCK) == 0 || (block ? keeps_extensions : keeps_base))
            continue;
        if (differ(record->found.data, intended, page, PAGE) ||
            (block && page == block + MARK_OFFSET))
            memcpy(after + page, intended + page, PAGE);
    }
}

enum ddcprog_kinship ddcprog_image_kinship(const struct ddcprog_image *image,
                                           const struct ddcprog_image *found,
                                           const struct ddcprog_image *intended)
{
    const struct ddc_record record = {{found->data, found->size}, {intended->data, intended->size}};
    return ddc_kinship((struct ddc_bytes){image->data, image->size}, &record);
}
