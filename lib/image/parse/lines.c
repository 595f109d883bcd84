/* SPDX-License-Identifier: MIT */
#include "image/parse/lines.h"

#include "image/parse/literals.h"
#include "image/parse/records.h"
#include "image/parse/rows/group.h"

#include <stdlib.h>
#include <string.h>

#define MANY_STRAYS 8 /* more than a date and a time have */

struct reader {
    struct collector collector;
    struct grouper grouper;
    struct records records;
    uint8_t buffer[DDCPROG_MAX_SIZE];
};

static bool take_literal(struct reader *reader, struct span line, struct cursor *cursor)
{
    if (!ddc_starts_literal(line))
        return false;
    ddc_grouper_flush(&reader->grouper);
    return ddc_take_c_array(line, cursor, reader->buffer, &reader->collector) ||
           ddc_take_base64(line, cursor, reader->buffer, &reader->collector,
                           reader->grouper.heading.since_label == 0);
}

static void take_line(struct reader *reader, struct span line, struct cursor *cursor)
{
    if (!take_literal(reader, line, cursor) &&
        !ddc_records_take(&reader->records, line, cursor->line, &reader->collector))
        ddc_grouper_take(&reader->grouper, line, cursor->line);
}

/* The two-digit numbers of a list in another notation can pass for rows of hex. */
static void refuse_partial_lists(struct dumps *dumps, const struct grouper *grouper)
{
    for (struct dump *dump = dumps->first; dump; dump = dump->next) {
        struct piece *piece = &dump->piece;
        size_t too_many = piece->is_addressed ? max_size(MANY_STRAYS, piece->size)
                                              : min_size(MANY_STRAYS, piece->size / 4 + 1);
        if (grouper->strays >= too_many && piece->text.start && !piece->context.is_enclosed &&
            !ddc_looks_like_edid(piece))
            ddc_refuse(piece, grouper->stray_line,
                       "these numbers are not two-digit hex, and too little of an EDID is "
                       "there to show how they are meant");
    }
}

static void collect_paragraph(void *collector, const struct piece *piece)
{
    ddc_collect(collector, piece);
}

void ddc_read_lines(const char *text, bool is_raw, struct dumps *dumps)
{
    /* The buffers are large, and a small file should not pay for clearing them. */
    struct reader *reader = malloc(sizeof *reader);
    dumps->has_no_memory |= !reader;
    if (!reader)
        return;
    struct collector *collector = &reader->collector;
    ddc_collect_init(collector, text, is_raw, dumps);
    ddc_grouper_init(&reader->grouper, is_raw, (struct visitor){collect_paragraph, collector});
    reader->records = (struct records){0};
    for (struct cursor cursor = {text, 1}; *cursor.at; cursor.line++) {
        struct span line = {cursor.at, strchrnul(cursor.at, '\n')};
        cursor.at = line.end;
        if (line.start < line.end)
            take_line(reader, line, &cursor);
        cursor.at += *cursor.at == '\n';
    }
    ddc_grouper_flush(&reader->grouper);
    ddc_records_flush(&reader->records, collector);
    ddc_collect_finish(collector);
    refuse_partial_lists(dumps, &reader->grouper);
    free(reader);
}
