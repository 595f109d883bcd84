/* SPDX-License-Identifier: MIT */
#include "image/parse/records.h"

#include <string.h>

#define LONGEST_RECORD 260
#define SHORTEST_RECORD_DIGITS 8

enum {
    INTEL_DATA,
    INTEL_END,
    INTEL_SEGMENT,
    INTEL_START_SEGMENT,
    INTEL_LINEAR,
    INTEL_START_LINEAR
};

static uint32_t big_endian(const uint8_t *bytes, size_t size)
{
    uint32_t value = 0;
    for (size_t i = 0; i < size; i++)
        value = value << 8 | bytes[i];
    return value;
}

static void store(struct records *records, uint64_t address, const uint8_t *data, size_t size,
                  uint32_t line)
{
    struct piece *piece = &records->piece;
    records->data_records++;
    if (address + size > DDCPROG_MAX_SIZE) {
        ddc_note_problem(&piece->problem, line, "the address %llXh lies beyond any EDID",
                         (unsigned long long)address);
        return;
    }
    for (size_t at = piece->size; at < address + size; at++)
        records->line_of[at] = records->bytes[at] = 0;
    for (size_t at = (size_t)address; at < address + size; at++) {
        if (records->line_of[at])
            ddc_note_problem(&piece->problem, line, "the record overlaps line %u at %02zXh",
                             records->line_of[at], at);
        records->line_of[at] = line;
        records->bytes[at] = *data++;
        piece->size = max_size(piece->size, at + 1);
    }
}

/* Each of these two returns whether the record ends the file. */
static bool take_intel(struct records *records, const uint8_t *record, size_t size, uint32_t line)
{
    struct problem *problem = &records->piece.problem;
    if (size != record[0] + 5U)
        ddc_note_problem(problem, line, "the record's length is not what it declares");
    else if (ddc_sum(record, size) != 0)
        ddc_note_problem(problem, line, "the record has a bad checksum");
    else if (record[3] == INTEL_DATA)
        store(records, (uint64_t)records->base + big_endian(record + 1, 2), record + 4, record[0],
              line);
    else if ((record[3] == INTEL_SEGMENT || record[3] == INTEL_LINEAR) && record[0] == 2)
        records->base = big_endian(record + 4, 2) << (record[3] == INTEL_SEGMENT ? 4 : 16);
    else if (record[3] != INTEL_END && record[3] != INTEL_START_SEGMENT &&
             record[3] != INTEL_START_LINEAR)
        ddc_note_problem(problem, line, "the record's type, %02X, is unknown", record[3]);
    return size == 5 && record[3] == INTEL_END;
}

static bool take_motorola(struct records *records, int type, const uint8_t *record, size_t size,
                          uint32_t line)
{
    static const size_t address_sizes[] = {2, 2, 3, 4, 0, 2, 3, 4, 3, 2};
    struct problem *problem = &records->piece.problem;
    size_t address_size = address_sizes[type];
    if (size != record[0] + 1U || size < address_size + 2)
        ddc_note_problem(problem, line, "the record's length is not what it declares");
    else if (ddc_sum(record, size) != 0xff)
        ddc_note_problem(problem, line, "the record has a bad checksum");
    else if (type >= 1 && type <= 3)
        store(records, big_endian(record + 1, address_size), record + 1 + address_size,
              size - address_size - 2, line);
    else if ((type == 5 || type == 6) &&
             big_endian(record + 1, address_size) != records->data_records)
        ddc_note_problem(problem, line,
                         "a record is missing: %u are counted here, and %u were found",
                         big_endian(record + 1, address_size), records->data_records);
    return type >= 7;
}

void ddc_records_init(struct records *records)
{
    records->piece = (struct piece){0};
    records->base = records->data_records = 0;
}

static void finish(struct records *records, struct collector *collector)
{
    struct piece *piece = &records->piece;
    for (size_t at = 0; at < piece->size && !piece->problem.line; at++) {
        size_t next = at;
        while (!records->line_of[next])
            next++;
        if (next != at)
            ddc_note_problem(&piece->problem, records->line_of[next],
                             "there is a gap: no record gives %02zXh to %02zXh", at, next - 1);
    }
    piece->context =
        (struct context){.gap = GAP_EDID_HEADING, .block = NO_BLOCK, .is_labelled = true};
    piece->is_addressed = true;
    piece->data = records->bytes;
    if (piece->size || piece->problem.line)
        ddc_collect(collector, piece);
    ddc_records_init(records);
}

/* srec_cat leaves the terminator out of S-records, but Intel HEX always has one. */
void ddc_records_flush(struct records *records, struct collector *collector)
{
    if (!records->piece.line)
        return;
    if (records->is_intel)
        ddc_note_problem(&records->piece.problem, records->piece.last_line,
                         "the file is cut short: the end record :00000001FF is missing");
    finish(records, collector);
}

bool ddc_records_take(struct records *records, struct span line, uint32_t number,
                      struct collector *collector)
{
    const char *at = line.start + strspn(line.start, " >#*|;\"");
    bool is_intel = at[0] == ':';
    if (!is_intel && !((at[0] | 0x20) == 's' && is_digit(at[1])))
        return false;
    const char *first = at + (is_intel ? 1 : 2);
    size_t digits = strspn(first, "0123456789abcdefABCDEF");
    bool is_whole = first + digits + strspn(first + digits, " \"") == line.end && digits % 2 == 0 &&
                    digits / 2 <= LONGEST_RECORD;
    /* Among records, a damaged one must be named; elsewhere a line like this is only text. */
    if (digits < (records->piece.line ? 2 : SHORTEST_RECORD_DIGITS) ||
        (!is_whole && !records->piece.line && digits < 32))
        return false;
    if (!records->piece.line)
        records->piece.line = number;
    records->piece.last_line = number;
    records->is_intel = is_intel;
    if (!is_whole) {
        ddc_note_problem(&records->piece.problem, number,
                         "the record is cut short, or holds something that is not hex");
        return true;
    }
    uint8_t record[LONGEST_RECORD] = {0};
    for (size_t i = 0; i < digits / 2; i++)
        record[i] = (uint8_t)(hex_value(first[2 * i]) * 16 + hex_value(first[2 * i + 1]));
    if (is_intel ? take_intel(records, record, digits / 2, number)
                 : take_motorola(records, at[1] - '0', record, digits / 2, number))
        finish(records, collector);
    return true;
}
