/* SPDX-License-Identifier: MIT */
#include "image/parse/rows/group.h"

#include "image/parse/rows/unwrap.h"

#include <string.h>

#define BLOCK_DIGITS (2 * BLOCK)
#define LONG_TOKEN 16    /* digits; such a token is a row by itself, and may be wrapped anywhere */
#define LONGEST_STAMP 60 /* characters of date and time before a row */
#define STRONG_ROW 16    /* digits; fewer can only continue a paragraph */

#define LABEL_REACH 2 /* lines of other text that may stand between a heading and its dump */

static void heading_init(struct heading *heading)
{
    *heading = (struct heading){.setting = {.block = NO_BLOCK}, .since_label = LABEL_REACH + 1};
}

/* Reads a line of text, or the words before a first row. */
static void heading_read(struct heading *heading, struct span words)
{
    struct setting *setting = &heading->setting;
    bool names_edid = ddc_find_word(words, "edid") || ddc_find_word(words, "raw data");
    bool names_block = ddc_find_word(words, "block") || ddc_find_word(words, "extension");
    heading->since_label = names_edid ? 0 : heading->since_label + 1;
    setting->is_disowned = names_edid && ddc_names_rejected_value(words);
    setting->text_lines++;
    if (names_block)
        setting->gap = GAP_BLOCK_HEADING;
    else if (names_edid)
        setting->gap = GAP_EDID_HEADING;
    else if (setting->gap == GAP_NONE)
        setting->gap = GAP_TEXT;
}

/* The setting of a paragraph that starts here. The heading then starts afresh. */
static struct setting heading_take(struct heading *heading)
{
    struct setting setting = heading->setting;
    setting.is_labelled = heading->since_label <= LABEL_REACH;
    heading_init(heading);
    return setting;
}

/* A hash of the letters in a span; 0 if it has none. Timestamps change, words do not. */
static uint32_t letters_of(struct span span)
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
    ddc_paragraph_flush(&grouper->paragraph, grouper->collector);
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
        !grouper->has_star_margin)
        grouper->paragraph.rows[paragraph->count - 1].repeats = true;
    uint32_t letters = letters_of(words);
    if (!letters ||
        (paragraph->count && letters == grouper->signature && paragraph->piece.is_in_log))
        return;
    bool is_heading = words.end[-1] == ':' && ddc_find_word(words, "edid");
    grouper->is_interrupted = true;
    if (paragraph->count && paragraph->piece.is_in_log && is_mid_block(paragraph) && !is_heading)
        return;
    ddc_grouper_flush(grouper);
    heading_read(&grouper->heading, words);
}

/* Most text is followed by no dump, and then nothing needs to be known of it. */
void ddc_grouper_catch_up(struct grouper *grouper)
{
    for (const char *at = grouper->skipped.start; at != grouper->skipped.end;) {
        struct span line = {at, strchrnul(at, '\n')};
        take_text(grouper, line);
        at = line.end + (line.end != grouper->skipped.end);
    }
    grouper->skipped = (struct span){0};
}

static void take_override_tag(struct grouper *grouper, struct span *line)
{
    uint32_t block;
    const char *at = ddc_after_override_tag(trimmed(*line), &block);
    if (!at)
        return;
    ddc_grouper_catch_up(grouper);
    ddc_grouper_flush(grouper);
    bool is_comment = *trimmed(*line).start == ';';
    grouper->heading.setting = (struct setting){
        .gap = GAP_TEXT, .block = (int)block, .needs_all = true, .is_disowned = is_comment};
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
        return block != paragraph->piece.setting.block || !is_mid_block(paragraph) ||
               ddc_row_starts_edid(row);
    if (row->digits >= BLOCK_DIGITS && ddc_find_word(row->prefix, "edid"))
        return true;
    bool counts_on = row->offset.start && !is_zero(row->offset) && paragraph->rows[0].offset.start;
    if (ddc_row_starts_edid(row) && !counts_on)
        return true;
    return !row->offset_leads && is_zero(row->offset) && last->offset.start &&
           !is_zero(last->offset);
}

static bool has_same_shape(const struct grouper *grouper, const struct row *row, uint32_t signature)
{
    const struct piece *piece = &grouper->paragraph.piece;
    bool is_unspaced =
        piece->token_digits >= LONG_TOKEN && (row->tokens == 1 || row->token_digits >= LONG_TOKEN);
    if (row->token_digits != piece->token_digits && !is_unspaced)
        return false;
    if (signature == grouper->signature)
        return true;
    bool is_mid = is_mid_block(&grouper->paragraph);
    /* A wrapped line has lost its prefix, and the line after it has it again. */
    bool is_wrapped = !signature || (is_mid && !grouper->signature && piece->is_in_log);
    return !grouper->is_interrupted && (is_wrapped || (is_mid && grouper->is_by_fields));
}

/* hexdump and od end with the length alone. */
static bool take_final_offset(struct grouper *grouper, const struct row *row, uint32_t line)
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

static bool has_gutter_mark(const struct row *row)
{
    return contains_any(row->suffix, "|.?<") || (row->has_unread && row->offset_has_colon);
}

static bool may_continue(const struct grouper *grouper, const struct row *row)
{
    bool is_clean = !letters_of(row->suffix) || row->offset.start ||
                    *trimmed(row->suffix).start == ';' || *trimmed(row->suffix).start == '<';
    return row->digits >= STRONG_ROW ||
           (!grouper->is_interrupted && is_clean && is_mid_block(&grouper->paragraph));
}

static bool may_start(const struct grouper *grouper, const struct row *row)
{
    unsigned width = row->token_digits;
    bool is_octal = width == 6 && row->offset.end - row->offset.start == 7;
    if (width != 2 && width != 4 && width != 8 && width < LONG_TOKEN && !is_octal)
        return false;
    /* A mode line has eight four-digit numbers, and words after them. */
    if (width == 4 && !row->offset_has_colon && letters_of(row->prefix) && letters_of(row->suffix))
        return false;
    /* The middle of "2026-01-02 10:20:30" is no row. */
    bool is_in_stamp = contains_any(row->prefix, "-/") && contains_any(row->prefix, "0123456789");
    bool stands_alone = !letters_of(row->prefix) && !letters_of(row->suffix) && !is_in_stamp;
    return row->digits >= STRONG_ROW || grouper->heading.setting.needs_all ||
           (grouper->collector->is_raw && width == 2 && stands_alone);
}

static void start_paragraph(struct grouper *grouper, const struct row *row, uint32_t line,
                            int block)
{
    ddc_grouper_flush(grouper);
    if (letters_of(row->prefix) && letters_of(row->prefix) != grouper->signature &&
        !contains_any(row->prefix, "[("))
        heading_read(&grouper->heading, row->prefix);
    struct piece *piece = &grouper->paragraph.piece;
    piece->setting = heading_take(&grouper->heading);
    piece->setting.block = block != NO_BLOCK ? block : piece->setting.block;
    piece->setting.is_labelled |=
        piece->setting.block != NO_BLOCK || ddc_find_word(row->prefix, "edid");
    piece->setting.is_disowned |= ddc_names_rejected_value(row->prefix);
    piece->line = line;
    piece->token_digits = row->token_digits;
    piece->is_in_log = contains_any(row->prefix, "[(") ||
                       (contains_any(row->prefix, ":") && contains_any(row->prefix, "0123456789"));
    piece->is_in_prose =
        letters_of(row->prefix) ||
        (letters_of(row->suffix) && (row->token_digits >= LONG_TOKEN || !has_gutter_mark(row)));
    grouper->is_by_fields = ddc_find_word(row->prefix, "header") != NULL;
    grouper->has_star_margin = contains_any(row->prefix, "*");
}

/* The numbers in a gutter, or in the prefix of a log, are not the dump's. */
static void count_strays(struct grouper *grouper, const struct row *row, uint32_t line)
{
    if (!has_gutter_mark(row))
        ddc_collect_strays(grouper->collector, row->suffix, line);
    if (!grouper->paragraph.piece.is_in_log || row->prefix.end - row->prefix.start > LONGEST_STAMP)
        ddc_collect_strays(grouper->collector, row->prefix, line);
}

static bool take_row(struct grouper *grouper, struct span line, uint32_t number)
{
    struct row row;
    /* edid-decode quotes the gutter of the hex that it shows inside its decoding. */
    if (!ddc_scan_row(line, &row) || ddc_starts_with(row.suffix.start, " '"))
        return false;
    if (!grouper->paragraph.count && !may_start(grouper, &row))
        return false;
    ddc_grouper_catch_up(grouper);
    if (take_final_offset(grouper, &row, number))
        return true;
    int block = ddc_kernel_block_tag(line, &row);
    if (block != NO_BLOCK && !row.offset_leads) /* BAD is hex, but no offset */
        row.offset = (struct span){0};
    uint32_t signature = letters_of(row.prefix);
    const struct paragraph *paragraph = &grouper->paragraph;
    if (!paragraph->count || restarts(grouper, &row, block) ||
        !has_same_shape(grouper, &row, signature) || !may_continue(grouper, &row)) {
        bool is_intruder = paragraph->count && paragraph->piece.is_in_log &&
                           is_mid_block(paragraph) && signature != grouper->signature &&
                           !ddc_row_starts_edid(&row);
        if (!may_start(grouper, &row) || is_intruder)
            return false;
        start_paragraph(grouper, &row, number, block);
    }
    if (grouper->collector->is_raw)
        count_strays(grouper, &row, number);
    ddc_paragraph_add(&grouper->paragraph, &row, number);
    grouper->signature = signature;
    grouper->is_interrupted = false;
    return true;
}

static bool take_joined_rows(struct grouper *grouper, struct span line, uint32_t number)
{
    struct unwrapping unwrapping;
    if (!ddc_unwrap_start(line, &unwrapping))
        return false;
    ddc_grouper_catch_up(grouper);
    for (struct span part; ddc_unwrap_next(&unwrapping, &part);) {
        if (!take_row(grouper, part, number))
            take_text(grouper, part);
    }
    return true;
}

void ddc_grouper_init(struct grouper *grouper, struct collector *collector)
{
    /* The paragraph is large, and a small file should not pay for clearing it. */
    memset(grouper, 0, offsetof(struct grouper, paragraph));
    ddc_paragraph_init(&grouper->paragraph);
    heading_init(&grouper->heading);
    grouper->collector = collector;
}

void ddc_grouper_take(struct grouper *grouper, struct span line, struct glance glance,
                      uint32_t number)
{
    if (glance.has_sign)
        take_override_tag(grouper, &line);
    bool may_be_row = glance.digits >= STRONG_ROW || grouper->paragraph.count ||
                      grouper->heading.setting.needs_all || grouper->collector->is_raw;
    if (may_be_row && (take_joined_rows(grouper, line, number) || take_row(grouper, line, number)))
        return;
    if (grouper->collector->is_raw)
        ddc_collect_strays(grouper->collector, line, number);
    if (grouper->paragraph.count)
        take_text(grouper, line);
    else
        grouper->skipped =
            (struct span){grouper->skipped.start ? grouper->skipped.start : line.start, line.end};
}
