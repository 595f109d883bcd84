/* SPDX-License-Identifier: MIT */
#include "image/parse/collect.h"

#include <string.h>

#define LONGEST_REPEAT (8 * BLOCK) /* beyond this, a repeat is a log printing the EDID again */
#define SMALLEST_LABELLED 64       /* below this, hex after the word EDID is a hash or an ID */
#define NEARBY_LINES 2

static bool is_edid_or_labelled(const struct piece *dump)
{
    return ddc_looks_like_edid(dump) ||
           (dump->context.is_labelled && (dump->size >= SMALLEST_LABELLED || dump->is_addressed));
}

static void check_length(const struct collector *collector, struct piece *dump)
{
    bool may_be_partial =
        collector->is_raw && (dump->is_addressed || dump->context.is_enclosed ||
                              dump->size <= BLOCK / 2 || !ddc_looks_like_edid(dump));
    if (dump->size % BLOCK && !may_be_partial)
        ddc_refuse(dump, dump->last_line,
                   "the dump has %zu bytes, not whole blocks of 128: a row is missing, cut "
                   "short or damaged",
                   dump->size);
    if (dump->context.is_override && ddc_lacks_blocks(dump))
        ddc_refuse(dump, dump->last_line,
                   "the set of overrides is incomplete: block %zu is left to the monitor",
                   dump->size / BLOCK);
}

/* Raw contents are taken whole, even where an EDID lies somewhere inside them. */
static bool is_whole_raw_dump(const struct piece *dump)
{
    size_t least = dump->is_addressed ? 2 * ROW_BYTES : BLOCK;
    return dump->text.start && !dump->refused_line &&
           (dump->context.is_enclosed || (dump->size >= least && !ddc_looks_like_edid(dump)));
}

static void close_dump(struct collector *collector)
{
    struct piece *dump = &collector->open;
    if (!dump->line)
        return;
    check_length(collector, dump);
    /* A caller may know the bytes that are XX, which is of use only if nothing else is wrong. */
    if (!dump->xx_line || dump->refused_line)
        dump->is_xx = NULL;
    if (dump->xx_line)
        ddc_refuse(dump, dump->xx_line, "XX stands for a byte that is not known");
    if (collector->is_raw && is_whole_raw_dump(dump))
        ddc_merge_skip(&collector->merger, dump->text);
    if (is_edid_or_labelled(dump))
        ddc_merge_dump(&collector->merger, dump);
    else if (!dump->is_in_prose && (dump->size >= ROW_BYTES || collector->is_raw))
        ddc_dumps_add(collector->dumps, dump, RANK_OTHER_HEX);
    dump->line = 0;
}

static bool continues(const struct collector *collector, const struct piece *piece)
{
    const struct piece *dump = &collector->open;
    const struct context *context = &piece->context;
    if (!dump->line || context->block == 0)
        return false;
    if (context->block > 0)
        return true;
    if (context->gap == GAP_EDID_HEADING || piece->token_digits != dump->token_digits)
        return false;
    if (ddc_looks_like_edid(piece)) {
        bool is_repeat = piece->size >= BLOCK && dump->size >= BLOCK &&
                         memcmp(piece->data, dump->data, BLOCK) == 0;
        bool is_adjacent = context->gap == GAP_NONE && !piece->is_in_log && dump->size % BLOCK == 0;
        return is_adjacent && dump->size < LONGEST_REPEAT && (is_repeat || collector->is_raw);
    }
    if (context->gap == GAP_NONE)
        return true;
    /* The rest of a dump that a damaged line broke in two, or an extension that is called for. */
    bool is_nearby = context->text_lines <= NEARBY_LINES;
    if (dump->size % BLOCK || piece->size % BLOCK)
        return is_nearby && piece->size >= ROW_BYTES &&
               (ddc_lacks_blocks(dump) || (dump->size % BLOCK && is_edid_or_labelled(dump)));
    return ddc_lacks_blocks(dump) &&
           (context->gap == GAP_BLOCK_HEADING || piece->is_in_log || ddc_is_extension(piece->data));
}

static void join(struct piece *dump, const struct piece *piece)
{
    int block = piece->context.block;
    dump->text.end = piece->text.end;
    if (dump->size % BLOCK)
        ddc_refuse(dump, dump->last_line,
                   "the dump breaks off after %zu bytes: a row is missing, cut short or damaged",
                   dump->size);
    if (block > 0 && (size_t)block * BLOCK != dump->size)
        ddc_refuse(dump, piece->line, "block %d is given where block %zu should be", block,
                   dump->size / BLOCK);
    if (piece->refused_line)
        ddc_refuse(dump, piece->refused_line, "%s", piece->reason);
    if (piece->size > DDCPROG_MAX_SIZE - dump->size) {
        ddc_refuse(dump, piece->line, "the dump is longer than any EDID");
        return;
    }
    memcpy(dump->data + dump->size, piece->data, piece->size);
    for (size_t i = 0; i < piece->size; i++)
        dump->is_xx[dump->size + i] = piece->is_xx && piece->is_xx[i];
    dump->xx_line = dump->xx_line ? dump->xx_line : piece->xx_line;
    dump->size += piece->size;
    dump->last_line = piece->last_line;
}

void ddc_collect_init(struct collector *collector, const char *text, bool is_raw,
                      struct dumps *dumps)
{
    collector->is_raw = is_raw;
    collector->dumps = dumps;
    collector->open = (struct piece){0};

    ddc_merge_init(&collector->merger, text, dumps);
}

static void skip_piece(struct collector *collector, const struct piece *piece)
{
    close_dump(collector);
    ddc_merge_skip(&collector->merger, piece->text);
}

void ddc_collect(struct collector *collector, const struct piece *piece)
{
    if (piece->context.is_excluded) {
        if (ddc_looks_like_edid(piece))
            skip_piece(collector, piece);
        return;
    }
    if (!continues(collector, piece)) {
        close_dump(collector);
        collector->open = *piece;
        collector->open.data = collector->open_data;
        collector->open.is_xx = collector->open_is_xx;
        collector->open.size = 0;
    }
    join(&collector->open, piece);
}

void ddc_collect_finish(struct collector *collector)
{
    close_dump(collector);
    ddc_merge_finish(&collector->merger);
}
