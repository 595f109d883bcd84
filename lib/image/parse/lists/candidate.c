/* SPDX-License-Identifier: MIT */
#include "image/parse/lists/candidate.h"

/* More than for rows of hex: source code has many tables of bytes. */
#define EVIDENCE_WITHOUT_HEADER 6U
#define MAX_PATHS 256

/* How many characters may be read in all: so many, and so many more for each that was searched. */
#define BUDGET_FLOOR ((uint64_t)16 << 20)
#define BUDGET_PER_CHARACTER 2U

/* What bare numbers may mean. The header, or else the rest of an EDID, fits only one. */
static const struct notation notations[] = {
    {.radix = 16}, {.radix = 10}, {.radix = 2}, {.radix = 8}, {.radix = 16, .is_wide = true}};

enum quality { NO_EDID, BROKEN, WHOLE, VALID };

void ddc_candidates_init(struct candidates *candidates, const char *text)
{
    candidates->text = text;
    candidates->counted = (struct cursor){text, 1};
    candidates->spent = 0;
}

/*
 * This keeps the time linear. Only text that is mostly numbers uses the budget up, and it grows
 * again with the text after that. Candidates with a header are likelier, and have twice as much.
 */
static bool has_budget(const struct candidates *candidates, const struct candidate *candidate)
{
    uint64_t searched = (uint64_t)(candidate->from.at - candidates->text);
    uint64_t budget = BUDGET_FLOOR + BUDGET_PER_CHARACTER * searched;
    return candidates->spent < (candidate->kind == START_NO_HEADER ? budget : 2 * budget);
}

static uint32_t line_at(struct candidates *candidates, const char *at)
{
    struct cursor *counted = &candidates->counted;
    for (; counted->at < at; counted->at++)
        counted->line += *counted->at == '\n';
    while (counted->at > at)
        counted->line -= *--counted->at == '\n';
    return counted->line;
}

static enum quality quality_of(const struct list *list)
{
    const uint8_t *data = list->data;
    bool has_version =
        list->size > EDID_REVISION && data[EDID_VERSION] == 1 && data[EDID_REVISION] <= 5;
    bool is_long = list->size >= BLOCK / 2;
    if (ddc_edid_evidence(data, list->size) < EVIDENCE_WITHOUT_HEADER || !(has_version || is_long))
        return NO_EDID;
    /* A font or a picture often has the eight bytes of a header in it. */
    enum quality broken = ddc_has_edid_fields(data, list->size) ? BROKEN : NO_EDID;
    if (list->size % BLOCK || list->has_half_byte || list->misplaced_address)
        return broken;
    /* Words in the wrong order keep the header and the checksum, but not the version. */
    if (has_version && ddc_valid_blocks(data, list->size) * BLOCK == list->size)
        return VALID;
    /* A number in the prefix of each row moves the version too. */
    return list->needs_checksums || (list->has_separators && !has_version) ? broken : WHOLE;
}

static enum quality read_list(struct candidates *candidates, struct stream from,
                              struct notation notation, struct path *path, struct list *list)
{
    list->data = candidates->data;
    ddc_read_list(from, notation, path, list);
    candidates->spent += (uint64_t)(list->reached - from.at);
    return quality_of(list);
}

static struct piece piece_of(struct candidates *candidates, const struct list *list,
                             const struct path *path)
{
    struct piece piece = {.context = {.block = NO_BLOCK},
                          .text = list->text,
                          .line = line_at(candidates, list->text.start),
                          .is_addressed = list->is_addressed,
                          .has_branches = list->has_branches,
                          .size = list->size,
                          .data = list->data};
    /* EDIDs that start alike are told apart by the line of their own branch. */
    if (path->count && path->last_branch < list->text.end)
        piece.line = line_at(candidates, path->last_branch) + 1;
    if (path->is_too_deep)
        ddc_refuse(&piece, piece.line, "the list has more #if lines than can be followed");
    else if (list->misplaced_address)
        ddc_refuse(&piece, line_at(candidates, list->misplaced_address),
                   "this address is out of place: bytes are missing, doubled or out of order");
    else if (list->has_half_byte)
        ddc_refuse(&piece, line_at(candidates, list->text.end),
                   "the dump has an odd number of hex digits");
    else if (list->size % BLOCK)
        ddc_refuse(&piece, line_at(candidates, list->text.end),
                   "the list has %zu bytes, not whole blocks of 128: a value is missing, or "
                   "is not a plain byte",
                   list->size);
    else if (quality_of(list) == BROKEN)
        ddc_refuse(
            &piece, piece.line,
            "the list can be read in more than one way, and the checksum does not settle it");
    return piece;
}

/* The best that any path through the #if lines gives. */
static enum quality try_notation(struct candidates *candidates, const struct candidate *candidate,
                                 struct notation notation)
{
    enum quality best = NO_EDID;
    struct path path = {0};
    struct list list;
    size_t paths = 0;
    do {
        enum quality quality = read_list(candidates, candidate->from, notation, &path, &list);
        best = quality > best ? quality : best;
    } while (best != VALID && ++paths < MAX_PATHS && has_budget(candidates, candidate) &&
             ddc_path_advance(&path));
    return best;
}

/* Conditions may depend on each other, so a mixture of several counts only if it is valid. */
static struct stream report_paths(struct candidates *candidates, const struct candidate *candidate,
                                  struct notation notation, enum quality best,
                                  struct visitor visitor)
{
    struct stream rest = {0};
    struct path path = {0};
    struct list list;
    size_t paths = 0;
    bool has_reported = false;
    do {
        path.is_too_deep |=
            ++paths == MAX_PATHS || (path.count && !has_budget(candidates, candidate));
        enum quality quality = read_list(candidates, candidate->from, notation, &path, &list);
        bool is_one_branch = path.count <= 1 && (!path.takes_nothing || quality >= WHOLE);
        if (path.is_too_deep || (quality && (is_one_branch || quality == VALID ||
                                             (quality == best && !has_reported)))) {
            struct piece piece = piece_of(candidates, &list, &path);
            visitor.visit(visitor.context, &piece);
            has_reported = true;
        }
        rest = !rest.at || list.rest.at < rest.at ? list.rest : rest;
    } while (!path.is_too_deep && ddc_path_advance(&path));
    return rest;
}

static struct notation notation_at(size_t index, const struct candidate *candidate)
{
    return (struct notation){candidate->numeral->style, notations[index].radix,
                             notations[index].is_wide, candidate->columns};
}

static bool suits(struct notation notation, const struct candidate *candidate)
{
    if (notation.is_wide != (candidate->kind == START_WIDE_HEADER) ||
        (notation.style != STYLE_BARE && notation.radix != 16))
        return false;
    return candidate->kind != START_HEADER ||
           ddc_numeral_value(candidate->numeral, notation.radix) == 0xff;
}

bool ddc_try_candidate(struct candidates *candidates, const struct candidate *candidate,
                       struct visitor visitor, struct stream *rest)
{
    if (!has_budget(candidates, candidate))
        return false;
    enum quality best = NO_EDID;
    struct notation best_notation = {0};
    for (size_t i = 0; i < COUNT_OF(notations) && best != VALID; i++) {
        struct notation notation = notation_at(i, candidate);
        enum quality quality =
            suits(notation, candidate) ? try_notation(candidates, candidate, notation) : NO_EDID;
        best_notation = quality > best ? notation : best_notation;
        best = quality > best ? quality : best;
    }
    if (best)
        *rest = report_paths(candidates, candidate, best_notation, best, visitor);
    return best != NO_EDID;
}

static size_t count_descriptors(const struct list *list)
{
    size_t size = min_size(list->size, EDID_EXTENSIONS - EDID_DESCRIPTORS);
    size_t count = 0;
    for (size_t at = 0; at + EDID_DESCRIPTOR_SIZE <= size; at += EDID_DESCRIPTOR_SIZE)
        count += ddc_is_common_descriptor(list->data + at);
    return count;
}

void ddc_try_fragment(struct candidates *candidates, const struct candidate *candidate,
                      struct visitor visitor)
{
    for (size_t i = 0; i < COUNT_OF(notations) && has_budget(candidates, candidate); i++) {
        struct notation notation = notation_at(i, candidate);
        if (!suits(notation, candidate) ||
            ddc_numeral_value(candidate->numeral, notation.radix) < TAG_NAME)
            continue;
        struct list list;
        read_list(candidates, candidate->from, notation, &(struct path){0}, &list);
        if (count_descriptors(&list) < 2 || !ddc_has_text_descriptor(list.data, list.size))
            continue;
        struct piece piece = {.text = list.text,
                              .line = line_at(candidates, list.text.start),
                              .is_fragment = true,
                              .size = list.size,
                              .data = list.data};
        ddc_refuse(&piece, piece.line,
                   "the list has an EDID's descriptors, but bytes before them are missing, "
                   "doubled or damaged");
        visitor.visit(visitor.context, &piece);
        return;
    }
}
