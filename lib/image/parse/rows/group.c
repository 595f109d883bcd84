/* SPDX-License-Identifier: MIT */
#include "image/parse/rows/group.h"

#include "image/parse/rows/unwrap.h"

#include <string.h>

#define BLOCK_DIGITS (2 * BLOCK)
#define LONG_TOKEN 16 /* digits; such a token is a row by itself, and may be wrapped anywhere */
#define LONGEST_TIMESTAMP 60 /* characters of date and time before a row */
#define FULL_ROW 16          /* digits; fewer can only continue a paragraph */

#define LABEL_REACH 2 /* lines of other text that may stand between a heading and its dump */

static void heading_init(struct heading *heading)
{
    *heading = (struct heading){.context = {.block = NO_BLOCK}, .since_label = LABEL_REACH + 1};
}

/* Reads a line of text, or the words before a first row. */
static void heading_read(struct heading *heading, struct span words)
{
    struct context *context = &heading->context;
    bool names_edid = ddc_find_word(words, "edid") || ddc_find_word(words, "raw data");
    bool names_block = ddc_find_word(words, "block") || ddc_find_word(words, "extension");
    heading->since_label = names_edid ? 0 : heading->since_label + 1;
    context->is_excluded = names_edid && ddc_names_rejected_value(words);
    context->text_lines++;
    if (names_block)
        context->gap = GAP_BLOCK_HEADING;
    else if (names_edid)
        context->gap = GAP_EDID_HEADING;
    else if (context->gap == GAP_NONE)
        context->gap = GAP_TEXT;
}

/* The context of a paragraph that starts here. The heading then starts afresh. */
static struct context heading_take(struct heading *heading)
{
    struct context context = heading->context;
    context.is_labelled = heading->since_label <= LABEL_REACH;
    heading_init(heading);
    return context;
}

/* A hash of the letters in a span; 0 if it has none. Timestamps change, words do not. */
static uint32_t hash_of_letters(struct span span)
{
    uint32_t hash = 0;
    for (const char *at = span.start; at < span.end; at++)
        hash = is_letter(*at) ? (hash * 31 + ((uint8_t)*at | 0x20U)) | 1U << 31 : hash;
    return hash;
}

static bool contains_any(struct span span, const char *set)
{
    for (const char *at = span.start; at < span.end; at++) {
        if (strchr(set, *at))
            return true;
    }
    return false;
}

static struct span trimmed(struct span span)
{
    while (span.start < span.end && strchr(" >", *span.start))
        span.start++;
    while (span.end > span.start && span.end[-1] == ' ')
        span.end--;
    return span;
}

void ddc_grouper_flush(struct grouper *grouper)
{
    ddc_paragraph_flush(&grouper->paragraph, grouper->visitor);
}

static bool is_mid_block(const struct paragraph *paragraph)
{
    return (paragraph->digits - paragraph->lead_digits) % BLOCK_DIGITS != 0;
}

/* Only a log's dump survives other lines in the middle of a block. */
static void take_text(struct grouper *grouper, struct span line)
{
    struct span words = trimmed(line);
    const struct paragraph *paragraph = &grouper->paragraph;
    if (words.end - words.start == 1 && *words.start == '*' && paragraph->count &&
        !grouper->is_in_c_comment)
        grouper->paragraph.rows[paragraph->count - 1].repeats = true;
    uint32_t letters = hash_of_letters(words);
    if (!letters ||
        (paragraph->count && letters == grouper->prefix_hash && paragraph->piece.is_in_log))
        return;
    bool is_heading = words.end[-1] == ':' && ddc_find_word(words, "edid");
    grouper->is_interrupted = true;
    if (paragraph->count && paragraph->piece.is_in_log && is_mid_block(paragraph) && !is_heading)
        return;
    ddc_grouper_flush(grouper);
    heading_read(&grouper->heading, words);
}

static void take_override_tag(struct grouper *grouper, struct span *line)
{
    uint32_t block;
    const char *at = ddc_after_override_tag(trimmed(*line), &block);
    if (!at)
        return;
    ddc_grouper_flush(grouper);
    bool is_comment = *trimmed(*line).start == ';';
    grouper->heading.context = (struct context){
        .gap = GAP_TEXT, .block = (int)block, .is_override = true, .is_excluded = is_comment};
    line->start = at;
}

static bool is_zero(struct span digits)
{
    return digits.start && strspn(digits.start, "0") >= (size_t)(digits.end - digits.start);
}

/* Whether the row says by itself that something new begins here. */
static bool restarts(const struct grouper *grouper, const struct row *row, int block)
{
    const struct paragraph *paragraph = &grouper->paragraph;
    const struct paragraph_row *last = &paragraph->rows[paragraph->count - 1];
    if (block != NO_BLOCK)
        return block != paragraph->piece.context.block || !is_mid_block(paragraph) ||
               ddc_row_starts_edid(row);
    if (row->digits >= BLOCK_DIGITS && ddc_find_word(row->prefix, "edid"))
        return true;
    bool counts_on = row->offset.start && !is_zero(row->offset) && paragraph->rows[0].offset.start;
    if (ddc_row_starts_edid(row) && !counts_on)
        return true;
    return !row->offset_leads && is_zero(row->offset) && last->offset.start &&
           !is_zero(last->offset);
}

static bool has_same_shape(const struct grouper *grouper, const struct row *row,
                           uint32_t prefix_hash)
{
    const struct piece *piece = &grouper->paragraph.piece;
    bool is_unspaced =
        piece->token_digits >= LONG_TOKEN && (row->tokens == 1 || row->token_digits >= LONG_TOKEN);
    if (row->token_digits != piece->token_digits && !is_unspaced)
        return false;
    if (prefix_hash == grouper->prefix_hash)
        return true;
    bool is_mid = is_mid_block(&grouper->paragraph);
    /* A wrapped line has lost its prefix, and the line after it has it again. */
    bool is_wrapped = !prefix_hash || (is_mid && !grouper->prefix_hash && piece->is_in_log);
    return !grouper->is_interrupted && (is_wrapped || (is_mid && grouper->is_by_fields));
}

/* hexdump and od end with the length alone. */
static bool take_length_line(struct grouper *grouper, const struct row *row, uint32_t line)
{
    const struct paragraph *paragraph = &grouper->paragraph;
    if (!paragraph->count)
        return false;
    struct span first = paragraph->rows[0].offset;
    if (row->tokens != 1 || row->token_digits < 4 || row->offset.start ||
        (ptrdiff_t)row->token_digits != first.end - first.start)
        return false;
    const struct row length = {.offset = row->run, .run = {row->run.end, row->run.end}};
    ddc_paragraph_add(&grouper->paragraph, &length, line);
    return true;
}

static bool has_ascii_column_mark(const struct row *row)
{
    return contains_any(row->suffix, "|.?<") || (row->has_xx && row->offset_has_colon);
}

static bool may_continue(const struct grouper *grouper, const struct row *row)
{
    bool is_clean = !hash_of_letters(row->suffix) || row->offset.start ||
                    *trimmed(row->suffix).start == ';' || *trimmed(row->suffix).start == '<';
    return row->digits >= FULL_ROW ||
           (!grouper->is_interrupted && is_clean && is_mid_block(&grouper->paragraph));
}

static bool may_start(const struct grouper *grouper, const struct row *row)
{
    unsigned width = row->token_digits;
    bool is_octal = width == 6 && row->offset.end - row->offset.start == 7;
    if (width != 2 && width != 4 && width != 8 && width < LONG_TOKEN && !is_octal)
        return false;
    /* A mode line has eight four-digit numbers, and words after them. */
    if (width == 4 && !row->offset_has_colon && hash_of_letters(row->prefix) &&
        hash_of_letters(row->suffix))
        return false;
    /* The middle of "2026-01-02 10:20:30" is no row. */
    bool is_in_timestamp =
        contains_any(row->prefix, "-/") && contains_any(row->prefix, "0123456789");
    bool stands_alone =
        !hash_of_letters(row->prefix) && !hash_of_letters(row->suffix) && !is_in_timestamp;
    return row->digits >= FULL_ROW || grouper->heading.context.is_override ||
           (grouper->is_raw && width == 2 && stands_alone);
}

static void start_paragraph(struct grouper *grouper, const struct row *row, uint32_t line,
                            int block)
{
    ddc_grouper_flush(grouper);
    if (hash_of_letters(row->prefix) && hash_of_letters(row->prefix) != grouper->prefix_hash &&
        !contains_any(row->prefix, "[("))
        heading_read(&grouper->heading, row->prefix);
    struct piece *piece = &grouper->paragraph.piece;
    piece->context = heading_take(&grouper->heading);
    piece->context.block = block != NO_BLOCK ? block : piece->context.block;
    piece->context.is_labelled |=
        piece->context.block != NO_BLOCK || ddc_find_word(row->prefix, "edid");
    piece->context.is_excluded |= ddc_names_rejected_value(row->prefix);
    piece->line = line;
    piece->token_digits = row->token_digits;
    piece->is_in_log = contains_any(row->prefix, "[(") ||
                       (contains_any(row->prefix, ":") && contains_any(row->prefix, "0123456789"));
    piece->is_in_prose = hash_of_letters(row->prefix) ||
                         (hash_of_letters(row->suffix) &&
                          (row->token_digits >= LONG_TOKEN || !has_ascii_column_mark(row)));
    grouper->is_by_fields = ddc_find_word(row->prefix, "header") != NULL;
    grouper->is_in_c_comment = contains_any(row->prefix, "*");
}

/* Counts the numbers in text that no row took, unless it has words. */
static void count_strays(struct grouper *grouper, struct span text, uint32_t line)
{
    size_t count = 0;
    for (const char *at = text.start; at < text.end; at++) {
        if (is_letter(*at) && hex_value(*at) < 0 && (*at | 0x20) != 'x')
            return;
        count += is_digit(*at) && (at == text.start || !(is_digit(at[-1]) || is_letter(at[-1])));
    }
    if (!grouper->strays)
        grouper->stray_line = line;
    grouper->strays += count;
}

/* The numbers in an ASCII column, or in the prefix of a log, are not the dump's. */
static void count_strays_beside(struct grouper *grouper, const struct row *row, uint32_t line)
{
    if (!has_ascii_column_mark(row))
        count_strays(grouper, row->suffix, line);
    if (!grouper->paragraph.piece.is_in_log ||
        row->prefix.end - row->prefix.start > LONGEST_TIMESTAMP)
        count_strays(grouper, row->prefix, line);
}

static bool take_row(struct grouper *grouper, struct span line, uint32_t number)
{
    struct row row;
    /* edid-decode quotes the ASCII column of the hex that it shows inside its decoding. */
    if (!ddc_scan_row(line, &row) || ddc_starts_with(row.suffix.start, " '"))
        return false;
    if (!grouper->paragraph.count && !may_start(grouper, &row))
        return false;
    if (take_length_line(grouper, &row, number))
        return true;
    int block = ddc_kernel_block_tag(line, &row);
    if (block != NO_BLOCK && !row.offset_leads) /* BAD is hex, but no offset */
        row.offset = (struct span){0};
    uint32_t prefix_hash = hash_of_letters(row.prefix);
    const struct paragraph *paragraph = &grouper->paragraph;
    if (!paragraph->count || restarts(grouper, &row, block) ||
        !has_same_shape(grouper, &row, prefix_hash) || !may_continue(grouper, &row)) {
        bool is_from_other_source =
            paragraph->count && paragraph->piece.is_in_log && is_mid_block(paragraph) &&
            prefix_hash != grouper->prefix_hash && !ddc_row_starts_edid(&row);
        if (!may_start(grouper, &row) || is_from_other_source)
            return false;
        start_paragraph(grouper, &row, number, block);
    }
    if (grouper->is_raw)
        count_strays_beside(grouper, &row, number);
    ddc_paragraph_add(&grouper->paragraph, &row, number);
    grouper->prefix_hash = prefix_hash;
    grouper->is_interrupted = false;
    return true;
}

static bool take_joined_rows(struct grouper *grouper, struct span line, uint32_t number)
{
    struct unwrapping unwrapping;
    if (!ddc_unwrap_start(line, &unwrapping))
        return false;
    for (struct span part; ddc_unwrap_next(&unwrapping, &part);) {
        if (!take_row(grouper, part, number))
            take_text(grouper, part);
    }
    return true;
}

void ddc_grouper_init(struct grouper *grouper, bool is_raw, struct visitor visitor)
{
    /* The paragraph is large, and a small file should not pay for clearing it. */
    memset(grouper, 0, offsetof(struct grouper, paragraph));
    ddc_paragraph_init(&grouper->paragraph);
    heading_init(&grouper->heading);
    grouper->is_raw = is_raw;
    grouper->visitor = visitor;
}

void ddc_grouper_take(struct grouper *grouper, struct span line, uint32_t number)
{
    take_override_tag(grouper, &line);
    if (take_joined_rows(grouper, line, number) || take_row(grouper, line, number))
        return;
    if (grouper->is_raw)
        count_strays(grouper, line, number);
    take_text(grouper, line);
}
