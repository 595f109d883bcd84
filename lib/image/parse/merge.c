/* SPDX-License-Identifier: MIT */
#include "image/parse/merge.h"

#include <string.h>

void ddc_merge_init(struct merger *merger, const char *text, struct dumps *dumps)
{
    merger->dumps = dumps;
    merger->taken_until = text;
    merger->rival_dump = NULL;

    ddc_search_init(&merger->search, text);
}

static size_t valid_blocks(const struct piece *piece)
{
    return ddc_valid_blocks(piece->data, piece->size);
}

static bool needs_no_second_reading(const struct piece *dump)
{
    if (dump->refused_line || dump->size % BLOCK)
        return false;
    if (dump->is_in_log && dump->is_in_prose && ddc_looks_like_edid(dump))
        return true;
    size_t length = (size_t)(dump->text.end - dump->text.start);
    return !ddc_lacks_blocks(dump) &&
           valid_blocks(dump) * BLOCK >= ddc_declared_size(dump->data, dump->size) &&
           !memmem(dump->text.start, length, "#if", strlen("#if"));
}

/* A second copy of the EDID, as a log has, adds nothing. */
static bool adds_to(const struct piece *list, const struct piece *dump)
{
    if (list->size <= dump->size || memcmp(list->data, dump->data, dump->size) != 0)
        return ddc_valid_blocks(list->data, min_size(list->size, dump->size)) > valid_blocks(dump);
    return ddc_lacks_blocks(dump) && !ddc_has_header(list->data + dump->size, BLOCK);
}

/* Rows know offsets, ASCII columns and logs, and lists do not; so the dump stays unless it is
 * plainly worse. */
static bool is_better(const struct piece *list, const struct piece *dump)
{
    if (!ddc_looks_like_edid(dump))
        return true;
    /* Where raw contents are wanted, the first rows of a list can pass for a whole dump. */
    bool is_loose = !dump->is_addressed && !dump->context.is_enclosed;
    if (is_loose && !dump->refused_line && dump->size % BLOCK &&
        list->size >= dump->size + ROW_BYTES)
        return true;
    /* Of two refusals the dump's names the row, unless it has hardly one. */
    if (list->refused_line)
        return list->has_branches || (is_loose && dump->size < ROW_BYTES);
    if (list->has_branches || (dump->refused_line && dump->context.is_enclosed))
        return list->has_branches || !dump->is_unclosed;
    if (list->line > dump->line)
        return false;
    if (!dump->refused_line)
        return adds_to(list, dump);
    if (dump->context.is_override)
        return false;
    bool is_valid = valid_blocks(list) * BLOCK == list->size;
    if (list->text.end < dump->text.end)
        return !dump->is_addressed && !ddc_lacks_blocks(list) && is_valid;
    bool is_most_of_a_log = dump->is_in_log && dump->size >= BLOCK / 2;
    return is_valid || list->is_addressed || !(dump->is_addressed || is_most_of_a_log);
}

/* Fonts and pictures have the bytes of a header too, so it takes more than that to be an EDID. */
static enum rank rank_of(const struct piece *piece)
{
    bool is_failed_read = piece->size >= BLOCK && ddc_has_header(piece->data, piece->size) &&
                          ddc_is_blank(piece->data + BLOCK / 2, BLOCK / 2);
    bool is_edid = piece->context.is_labelled || piece->is_in_log || is_failed_read ||
                   ddc_has_edid_fields(piece->data, piece->size);
    return is_edid ? RANK_EDID : RANK_HEADER_ONLY;
}

static void keep_dump(struct merger *merger, const struct piece *dump)
{
    ddc_dumps_add(merger->dumps, dump, rank_of(dump));
}

static void keep_list(struct merger *merger, const struct piece *list)
{
    keep_dump(merger, list);
    if (list->text.end > merger->taken_until)
        merger->taken_until = list->text.end;
}

static void on_list(void *context, const struct piece *list)
{
    struct merger *merger = context;
    const struct piece *dump = merger->rival_dump;
    if (list->is_fragment) {
        if (!dump || list->text.start < dump->text.start)
            ddc_dumps_add(merger->dumps, list, RANK_FRAGMENT);
    } else if (!dump || list->text.end <= dump->text.start || merger->outcome == DUMP_REPLACED) {
        keep_list(merger, list);
    } else if (merger->outcome == DUMP_KEPT) {
        if (dump->refused_line && !list->refused_line)
            keep_list(merger, list);
    } else if (is_better(list, dump)) {
        merger->outcome = DUMP_REPLACED;
        keep_list(merger, list);
    } else {
        merger->outcome = DUMP_KEPT;
        keep_dump(merger, dump);
        if (dump->refused_line && !list->refused_line && list->line > dump->line)
            keep_list(merger, list);
    }
}

static void pass(struct merger *merger, struct span text, const char *limit)
{
    struct search *search = &merger->search;
    ddc_search(search, text.start, limit, (struct visitor){on_list, merger});
    search->from = text.end > search->from ? text.end : search->from;
}

void ddc_merge_skip(struct merger *merger, struct span text)
{
    pass(merger, text, merger->search.text.end);
}

void ddc_merge_dump(struct merger *merger, const struct piece *dump)
{
    struct search *search = &merger->search;
    const struct visitor visitor = {on_list, merger};
    merger->outcome = UNDECIDED;
    if (dump->text.start && dump->text.start < merger->taken_until &&
        (dump->refused_line || dump->text.end <= merger->taken_until))
        return;
    if (dump->text.start && needs_no_second_reading(dump)) {
        pass(merger, dump->text, dump->text.start);
    } else if (dump->text.start) {
        merger->rival_dump = dump;
        ddc_search(search, dump->text.end, search->text.end, visitor);
        merger->rival_dump = NULL;
    }
    if (merger->outcome == UNDECIDED)
        keep_dump(merger, dump);
}

void ddc_merge_finish(struct merger *merger)
{
    const char *end = merger->search.text.end;
    ddc_merge_skip(merger, (struct span){end, end});
}
