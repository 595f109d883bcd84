/* SPDX-License-Identifier: MIT */
#include "files/placeholders.h"

#include "fields/fields.h"
#include "options/fields.h"

#include <stdlib.h>
#include <string.h>

#define RANGES_IN_MESSAGE 8

struct table {
    size_t pick, size; /* the size is 0 unless that dump has XX */
    uint8_t data[DDCPROG_MAX_SIZE];
    bool is_unknown[DDCPROG_MAX_SIZE];
};

static void keep_if_picked(void *context, const struct ddcprog_dump *dump,
                           struct ddcprog_image *image)
{
    struct table *table = context;
    if (dump->pick != table->pick || !dump->is_unknown ||
        ddcprog_image_edid(image)->contents != DDCPROG_CONTENTS_EDID)
        return;
    table->size = ddcprog_image_size(image);
    memcpy(table->data, ddcprog_image_data(image), table->size);
    memcpy(table->is_unknown, dump->is_unknown, table->size * sizeof(bool));
}

/* Puts `value` for each XX. No checksum can be right for a block that has any, so it is set anew.
 */
static void fill(struct table *table, uint8_t value, struct ddcprog_image *image)
{
    for (size_t start = 0; start < table->size; start += DDCPROG_BLOCK_SIZE) {
        size_t last = start + DDCPROG_BLOCK_SIZE - 1;
        bool has_unknown = table->is_unknown[last];
        unsigned sum = 0;
        for (size_t at = start; at < last; at++) {
            has_unknown |= table->is_unknown[at];
            table->data[at] = table->is_unknown[at] ? value : table->data[at];
            sum += table->data[at];
        }
        if (has_unknown)
            table->data[last] = (uint8_t)-sum;
    }
    ddcprog_image_set(image, table->data, table->size);
    ddcprog_image_trim(image);
}

static bool is_checksum(size_t at)
{
    return at % DDCPROG_BLOCK_SIZE == DDCPROG_BLOCK_SIZE - 1;
}

/*
 * The options supply a byte if the result is the same whether XX stood for 00h or for FFh. That
 * holds for any option, with no list of the bytes that each one sets. Unmarks those bytes.
 */
static void unmark_supplied(struct table *table, const struct ddcprog_image *zeros,
                            const struct ddcprog_image *ones)
{
    size_t size = ddcprog_image_size(zeros);
    if (size != ddcprog_image_size(ones))
        return;
    /* An edit may move an unknown byte, or set others from it, so all bytes are compared. */
    for (size_t at = 0; at < DDCPROG_MAX_SIZE; at++)
        table->is_unknown[at] = at < size && !is_checksum(at) &&
                                ddcprog_image_data(zeros)[at] != ddcprog_image_data(ones)[at];
}

/* Writes the marked bytes as in "0Ch-0Fh (serial number), 10h (week)". Returns whether any is. */
static bool list_unknown(const struct table *table, const struct ddcprog_image *layout, FILE *text)
{
    size_t ranges = 0;
    for (size_t at = 0; at < DDCPROG_MAX_SIZE; at++) {
        if (!table->is_unknown[at])
            continue;
        if (ranges++ == RANGES_IN_MESSAGE) {
            fputs(" and more", text);
            break;
        }
        const char *field = ddcprog_image_field(layout, at);
        size_t first = at;
        while (at + 1 < DDCPROG_MAX_SIZE && table->is_unknown[at + 1] &&
               strcmp(field, ddcprog_image_field(layout, at + 1)) == 0)
            at++;
        fprintf(text, "%s%02zXh", ranges > 1 ? ", " : "", first);
        if (at > first)
            fprintf(text, "-%02zXh", at);
        fprintf(text, " (%s)", field);
    }
    return ranges > 0;
}

static enum ddcprog_status load_table(struct run *run, struct table *table)
{
    struct ddcprog_image *zeros = allocated(ddcprog_image_new());
    struct ddcprog_image *ones = allocated(ddcprog_image_new());
    fill(table, 0xff, ones);
    fill(table, 0x00, zeros);
    ddcprog_image_copy(run->image, zeros);
    struct problem problem = {0};
    if (has(run->options, FIELD_OPTIONS) && !fields_apply(run->options, zeros, &problem) &&
        !fields_apply(run->options, ones, &(struct problem){0}))
        unmark_supplied(table, zeros, ones);
    ddcprog_image_free(zeros);
    ddcprog_image_free(ones);
    if (problem.cause == DDCPROG_CAUSE_USAGE) {
        *run->problem = problem;
        return DDCPROG_BAD_INPUT;
    }
    char list[1024] = "";
    FILE *text = allocated(fmemopen(list, sizeof list, "w"));
    bool has_unknown = list_unknown(table, run->image, text);
    fclose(text);
    if (!has_unknown) {
        problem_clear(run->problem);
        report_note(run->report, "the options supply each XX; the checksum is computed, so it "
                                 "cannot show a misprint");
        return DDCPROG_OK;
    }
    snprintf(run->problem->message, sizeof run->problem->message,
             "%s: line %u: XX stands for bytes that are not known: %s",
             input_name(run->options->file), run->problem->line, list);
    problem_hint(
        run->problem,
        "if a read failed, dump the part again; otherwise put their values in the file, or make a "
        "whole EDID with 'ddcprog convert' and options such as --serial, --date and --serial-text");
    return DDCPROG_BAD_INPUT;
}

enum ddcprog_status load_with_placeholders(struct run *run, const struct file_data *data)
{
    struct table *table = allocated(calloc(1, sizeof *table));
    table->pick = has(run->options, &option_pick) ? option_number(run->options, &option_pick) : 1;
    ddcprog_image_parse_each(run->image, data->bytes, data->size, 0, keep_if_picked, table);
    enum ddcprog_status status = table->size ? load_table(run, table) : DDCPROG_BAD_INPUT;
    free(table);
    return status;
}
