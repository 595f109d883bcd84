/* SPDX-License-Identifier: MIT */
#include "image/parse/lists/remnants.h"

#include <string.h>

/* Whether it matches from one of these descriptors on, as far as both go. */
static bool lies_in(const struct remnant *remnant, const uint8_t *descriptors, size_t size)
{
    size = min_size(size, sizeof remnant->data);
    for (size_t at = 0; at + EDID_DESCRIPTOR_SIZE <= size; at += EDID_DESCRIPTOR_SIZE) {
        if (memcmp(descriptors + at, remnant->data, min_size(remnant->size, size - at)) == 0)
            return true;
    }
    return false;
}

void ddc_remnants_add(struct remnants *remnants, const struct piece *piece)
{
    struct remnant remnant = {.line = piece->line,
                              .size = min_size(piece->size, sizeof remnant.data)};
    memcpy(remnant.data, piece->data, remnant.size);
    for (size_t i = 0; i < remnants->count; i++) {
        if (lies_in(&remnant, remnants->each[i].data, remnants->each[i].size))
            return;
    }
    if (remnants->count < MAX_DUMPS)
        remnants->each[remnants->count++] = remnant;
}

static bool is_known(const struct remnant *remnant, const struct dumps *dumps)
{
    for (size_t i = 0; i < dumps->count; i++) {
        const struct piece *dump = &dumps->each[i];
        if (dump->size > EDID_DESCRIPTORS &&
            lies_in(remnant, dump->data + EDID_DESCRIPTORS, dump->size - EDID_DESCRIPTORS))
            return true;
    }
    return false;
}

void ddc_remnants_report(const struct remnants *remnants, struct dumps *dumps)
{
    for (size_t i = 0; i < remnants->count && dumps->has_edid; i++) {
        struct remnant remnant = remnants->each[i];
        if (is_known(&remnant, dumps))
            continue;
        struct piece piece = {.line = remnant.line, .size = remnant.size, .data = remnant.data};
        ddc_note_problem(&piece.problem, piece.line,
                         "the list has an EDID's descriptors, but bytes before them are missing, "
                         "doubled or damaged");
        ddc_dumps_add(dumps, &piece, true);
    }
}
