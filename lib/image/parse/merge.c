/* SPDX-License-Identifier: MIT */
#include "image/parse/merge.h"

#include <string.h>

void ddc_arbiter_init(struct arbiter *arbiter, const char *text, struct dumps *dumps)
{
    arbiter->dumps = dumps;
    arbiter->taken_until = text;
    arbiter->contested = NULL;
    arbiter->remnants.count = 0;
    ddc_search_init(&arbiter->search, text);
}

static size_t sound_blocks(const struct piece *piece)
{
    return ddc_sound_blocks(piece->data, piece->size);
}

static bool is_beyond_doubt(const struct piece *dump)
{
    if (dump->problem.line || dump->size % BLOCK)
        return false;
    if (dump->is_in_log && dump->is_in_prose && ddc_looks_like_edid(dump))
        return true;
    size_t length = (size_t)(dump->text.end - dump->text.start);
    return !ddc_is_short(dump) &&
           sound_blocks(dump) * BLOCK >= ddc_declared_size(dump->data, dump->size) &&
           !memmem(dump->text.start, length, "#if", strlen("#if"));
}

/* A second copy of the EDID, as a log has, adds nothing. */
static bool adds_to(const struct piece *list, const struct piece *dump)
{
    if (list->size <= dump->size || memcmp(list->data, dump->data, dump->size) != 0)
        return ddc_sound_blocks(list->data, min_size(list->size, dump->size)) > sound_blocks(dump);
    return ddc_is_short(dump) && !ddc_has_header(list->data + dump->size, BLOCK);
}

/* Rows know offsets, gutters and logs, and lists do not; so the dump stays unless it is plainly
 * worse. */
static bool is_better(const struct piece *list, const struct piece *dump)
{
    if (!ddc_looks_like_edid(dump))
        return true;
    /* Where raw contents are wanted, the first rows of a list can pass for a whole dump. */
    bool is_loose = !dump->is_addressed && !dump->setting.is_enclosed;
    if (is_loose && !dump->problem.line && dump->size % BLOCK &&
        list->size >= dump->size + ROW_BYTES)
        return true;
    /* Of two refusals the dump's names the row, unless it has hardly one. */
    if (list->problem.line)
        return list->has_branches || (is_loose && dump->size < ROW_BYTES);
    if (list->has_branches || (dump->problem.line && dump->setting.is_enclosed))
        return list->has_branches || !dump->is_unclosed;
    if (list->line > dump->line)
        return false;
    if (!dump->problem.line)
        return adds_to(list, dump);
    if (dump->setting.needs_all)
        return false;
    bool is_sound = sound_blocks(list) * BLOCK == list->size;
    if (list->text.end < dump->text.end)
        return !dump->is_addressed && !ddc_is_short(list) && is_sound;
    bool is_most_of_a_log = dump->is_in_log && dump->size >= BLOCK / 2;
    return is_sound || list->is_addressed || !(dump->is_addressed || is_most_of_a_log);
}

static void keep_list(struct arbiter *arbiter, const struct piece *list)
{
    ddc_dumps_add(arbiter->dumps, list, true);
    if (list->text.end > arbiter->taken_until)
        arbiter->taken_until = list->text.end;
}

static void weigh(void *context, const struct piece *list)
{
    struct arbiter *arbiter = context;
    const struct piece *dump = arbiter->contested;
    if (list->is_remnant) {
        if (!dump || list->text.start < dump->text.start)
            ddc_remnants_add(&arbiter->remnants, list);
    } else if (!dump || list->text.end <= dump->text.start || arbiter->outcome == DUMP_REPLACED) {
        keep_list(arbiter, list);
    } else if (arbiter->outcome == DUMP_KEPT) {
        if (dump->problem.line && !list->problem.line)
            keep_list(arbiter, list);
    } else if (is_better(list, dump)) {
        arbiter->outcome = DUMP_REPLACED;
        keep_list(arbiter, list);
    } else {
        arbiter->outcome = DUMP_KEPT;
        ddc_dumps_add(arbiter->dumps, dump, true);
    }
}

static void pass(struct arbiter *arbiter, struct span text, const char *limit)
{
    struct search *search = &arbiter->search;
    ddc_search(search, text.start, limit, (struct visitor){weigh, arbiter});
    search->from = text.end > search->from ? text.end : search->from;
}

void ddc_arbiter_pass(struct arbiter *arbiter, struct span text)
{
    pass(arbiter, text, arbiter->search.text.end);
}

void ddc_arbiter_offer(struct arbiter *arbiter, const struct piece *dump)
{
    struct search *search = &arbiter->search;
    const struct visitor visitor = {weigh, arbiter};
    arbiter->outcome = UNSETTLED;
    if (dump->text.start && dump->text.start < arbiter->taken_until &&
        (dump->problem.line || dump->text.end <= arbiter->taken_until))
        return;
    if (dump->text.start && is_beyond_doubt(dump)) {
        pass(arbiter, dump->text, dump->text.start);
    } else if (dump->text.start) {
        arbiter->contested = dump;
        ddc_search(search, dump->text.end, search->text.end, visitor);
        arbiter->contested = NULL;
    }
    if (arbiter->outcome == UNSETTLED)
        ddc_dumps_add(arbiter->dumps, dump, true);
}

void ddc_arbiter_finish(struct arbiter *arbiter)
{
    const char *end = arbiter->search.text.end;
    ddc_arbiter_pass(arbiter, (struct span){end, end});
    ddc_remnants_report(&arbiter->remnants, arbiter->dumps);
}
