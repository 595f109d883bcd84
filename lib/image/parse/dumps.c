/* SPDX-License-Identifier: MIT */
#include "image/parse/dumps.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

/* A few lines can stand for a long dump, as with the * of hexdump. */
#define LEAST_ROOM ((size_t)9 << 20)

/* Finding partial copies takes a comparison of each pair, so among more dumps they stay listed. */
#define MOST_COMPARED 256

static int compare(const void *one, const void *other)
{
    const struct dump *a = one;
    const struct dump *b = other;
    if (a->piece.size != b->piece.size)
        return a->piece.size < b->piece.size ? -1 : 1;
    if (a->was_refused != b->was_refused)
        return a->was_refused ? 1 : -1;
    return memcmp(a->piece.data, b->piece.data, a->piece.size);
}

static size_t memory_for(const struct piece *piece)
{
    return sizeof(struct dump) + piece->size + (piece->is_xx ? piece->size * sizeof(bool) : 0);
}

static void forget(struct dumps *dumps, struct dump **link)
{
    struct dump *dump = *link;
    *link = dump->next;
    if (!dump->next)
        dumps->end = link;
    tdelete(dump, &dumps->index, compare);
    dumps->count--;
    dumps->room += memory_for(&dump->piece);
    free(dump);
}

static void link_last(struct dumps *dumps, struct dump *dump)
{
    dump->next = NULL;
    *dumps->end = dump;
    dumps->end = &dump->next;
}

static void append(struct dumps *dumps, const struct dump *found)
{
    const struct piece *piece = &found->piece;
    dumps->is_full |= memory_for(piece) > dumps->room;
    if (dumps->is_full)
        return;
    struct dump *dump = malloc(memory_for(piece));
    if (dump) {
        *dump = *found;
        dump->piece.data = memcpy(dump + 1, piece->data, piece->size);
        if (piece->is_xx)
            dump->piece.is_xx =
                memcpy(dump->piece.data + piece->size, piece->is_xx, piece->size * sizeof(bool));
    }
    if (!dump || !tsearch(dump, &dumps->index, compare)) {
        dumps->has_no_memory = true;
        free(dump);
        return;
    }
    link_last(dumps, dump);
    dumps->count++;
    dumps->room -= memory_for(piece);
}

/* Whether it matches from one of the other's descriptors on, as far as both go. */
static bool is_fragment_of(const struct piece *fragment, const struct dump *other)
{
    size_t first = other->rank == RANK_FRAGMENT ? 0 : EDID_DESCRIPTORS;
    size_t end = min_size(other->piece.size, first + BLOCK - EDID_DESCRIPTORS);
    for (size_t at = first; at + EDID_DESCRIPTOR_SIZE <= end; at += EDID_DESCRIPTOR_SIZE) {
        if (!memcmp(other->piece.data + at, fragment->data, min_size(fragment->size, end - at)))
            return true;
    }
    return false;
}

/* Whether `dump` adds nothing to `other`, as a copy does that a log has cut off at either end. */
static bool is_part_of(const struct dump *dump, const struct dump *other)
{
    const struct piece *part = &dump->piece;
    const struct piece *whole = &other->piece;
    if (dump->rank == RANK_FRAGMENT)
        return is_fragment_of(part, other);
    if (other->rank == RANK_FRAGMENT || !part->size || part->size > whole->size)
        return false;
    if (!part->refused_line && (whole->refused_line || !ddc_lacks_blocks(part)))
        return false;
    return memcmp(part->data, whole->data, part->size) == 0 ||
           (part->refused_line &&
            memcmp(part->data, whole->data + whole->size - part->size, part->size) == 0);
}

static void keep(struct dumps *dumps, const struct dump *found)
{
    struct dump *const *same = tfind(found, &dumps->index, compare);
    if (same) {
        (*same)->copies++;
        return;
    }
    for (struct dump **link = &dumps->first; *link && dumps->count <= MOST_COMPARED;) {
        if (is_part_of(found, *link))
            return;
        if (is_part_of(*link, found))
            forget(dumps, link);
        else
            link = &(*link)->next;
    }
    append(dumps, found);
}

static void forget_rank(struct dumps *dumps, enum rank rank)
{
    for (struct dump **link = &dumps->first; *link;) {
        if ((*link)->rank == rank)
            forget(dumps, link);
        else
            link = &(*link)->next;
    }
}

void ddc_dumps_init(struct dumps *dumps, size_t file_size)
{
    size_t room = LEAST_ROOM + 2 * min_size(file_size, SIZE_MAX / 4);
    *dumps = (struct dumps){.end = &dumps->first, .room = room};
}

void ddc_dumps_add(struct dumps *dumps, const struct piece *piece, enum rank rank)
{
    if (rank > dumps->rank && rank != RANK_FRAGMENT) {
        forget_rank(dumps, dumps->rank);
        dumps->rank = rank;
        dumps->is_full = false;
    }
    if (rank >= dumps->rank && !dumps->is_full)
        keep(dumps, &(struct dump){.piece = *piece,
                                   .rank = rank,
                                   .copies = 1,
                                   .was_refused = piece->refused_line > 0});
}

void ddc_dumps_finish(struct dumps *dumps)
{
    if (dumps->rank == RANK_OTHER_HEX)
        forget_rank(dumps, RANK_FRAGMENT);
    /* The fragments go last, so that they change no other dump's number. */
    struct dump **link = &dumps->first;
    for (size_t left = dumps->count; left && *link; left--) {
        struct dump *dump = *link;
        if (dump->rank != RANK_FRAGMENT || !dump->next) {
            link = &dump->next;
            continue;
        }
        *link = dump->next;
        link_last(dumps, dump);
    }
}

void ddc_dumps_free(struct dumps *dumps)
{
    while (dumps->first)
        forget(dumps, &dumps->first);
}
