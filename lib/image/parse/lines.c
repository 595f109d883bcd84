/* SPDX-License-Identifier: MIT */
#include "image/parse/lines.h"

#include "image/parse/literals.h"
#include "image/parse/records.h"
#include "image/parse/rows/group.h"

#include <stdlib.h>
#include <string.h>

struct reader {
    struct collector *collector;
    struct grouper grouper;
    struct records records;
    uint8_t buffer[DDCPROG_MAX_SIZE];
};

static bool take_literal(struct reader *reader, struct span line, struct cursor *cursor)
{
    if (!ddc_starts_literal(line))
        return false;
    ddc_grouper_read_skipped(&reader->grouper);
    ddc_grouper_flush(&reader->grouper);
    return ddc_take_c_array(line, cursor, reader->buffer, reader->collector) ||
           ddc_take_base64(line, cursor, reader->buffer, reader->collector,
                           reader->grouper.heading.since_label == 0);
}

static void take_line(struct reader *reader, struct span line, struct cursor *cursor)
{
    struct line_summary summary = ddc_summarise_line(line);
    if ((summary.has_sign && take_literal(reader, line, cursor)) ||
        ddc_records_take(&reader->records, line, cursor->line, reader->collector))
        ddc_grouper_read_skipped(&reader->grouper);
    else
        ddc_grouper_take(&reader->grouper, line, summary, cursor->line);
}

bool ddc_read_lines(const char *text, struct collector *collector)
{
    /* The buffers are large, and a small file should not pay for clearing them. */
    struct reader *reader = malloc(sizeof *reader);
    if (!reader)
        return false;
    reader->collector = collector;
    ddc_grouper_init(&reader->grouper, collector);
    ddc_records_init(&reader->records);
    for (struct cursor cursor = {text, 1}; *cursor.at; cursor.line++) {
        struct span line = {cursor.at, strchrnul(cursor.at, '\n')};
        cursor.at = line.end;
        if (line.start < line.end)
            take_line(reader, line, &cursor);
        cursor.at += *cursor.at == '\n';
    }
    ddc_grouper_flush(&reader->grouper);
    ddc_records_flush(&reader->records, collector);
    free(reader);
    return true;
}
