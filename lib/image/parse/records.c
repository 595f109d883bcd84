/* SPDX-License-Identifier: MIT */
#include "image/parse/records.h"

#include "image/parse/firmware.h"

#include <stdlib.h>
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

static void decode(const char *digits, size_t size, uint8_t *bytes)
{
    for (size_t i = 0; i < size; i++)
        bytes[i] = (uint8_t)(hex_value(digits[2 * i]) * 16 + hex_value(digits[2 * i + 1]));
}

static void store(struct records *records, uint64_t address, const char *digits, size_t size)
{
    records->data_records++;
    if (!size)
        return;
    if (records->count == records->capacity) {
        size_t capacity = 2 * records->capacity + 16;
        struct data_record *each = reallocarray(records->each, capacity, sizeof *each);
        records->has_no_memory |= !each;
        if (!each)
            return;
        records->each = each;
        records->capacity = capacity;
    }
    records->each[records->count++] =
        (struct data_record){address, digits, records->piece.last_line, (uint32_t)size};
    records->total_size += size;
}

/* Each of these two returns whether the record ends the file. */
static bool take_intel(struct records *records, const uint8_t *record, size_t size,
                       const char *digits)
{
    struct piece *piece = &records->piece;
    uint32_t line = piece->last_line;
    if (size != record[0] + 5U)
        ddc_refuse(piece, line, "the record's length is not what it declares");
    else if (ddc_sum(record, size) != 0)
        ddc_refuse(piece, line, "the record has a bad checksum");
    else if (record[3] == INTEL_DATA)
        store(records, (uint64_t)records->base + big_endian(record + 1, 2), digits + 8, record[0]);
    else if ((record[3] == INTEL_SEGMENT || record[3] == INTEL_LINEAR) && record[0] == 2)
        records->base = big_endian(record + 4, 2) << (record[3] == INTEL_SEGMENT ? 4 : 16);
    else if (record[3] != INTEL_END && record[3] != INTEL_START_SEGMENT &&
             record[3] != INTEL_START_LINEAR)
        ddc_refuse(piece, line, "the record's type, %02X, is unknown", record[3]);
    return size == 5 && record[3] == INTEL_END;
}

static bool take_motorola(struct records *records, const uint8_t *record, size_t size,
                          const char *digits)
{
    static const size_t address_sizes[] = {2, 2, 3, 4, 0, 2, 3, 4, 3, 2};
    struct piece *piece = &records->piece;
    uint32_t line = piece->last_line;
    int type = digits[-1] - '0';
    size_t address_size = address_sizes[type];
    uint32_t address = big_endian(record + 1, address_size);
    if (size != record[0] + 1U || size < address_size + 2)
        ddc_refuse(piece, line, "the record's length is not what it declares");
    else if (ddc_sum(record, size) != 0xff)
        ddc_refuse(piece, line, "the record has a bad checksum");
    else if (type >= 1 && type <= 3)
        store(records, address, digits + 2 * (1 + address_size), size - address_size - 2);
    else if ((type == 5 || type == 6) && address != records->data_records)
        ddc_refuse(piece, line, "a record is missing: %u are counted here, and %u were found",
                   address, records->data_records);
    return type >= 7;
}

static int by_address(const void *one, const void *other)
{
    const struct data_record *a = one;
    const struct data_record *b = other;
    if (a->address != b->address)
        return a->address < b->address ? -1 : 1;
    return (a->line > b->line) - (a->line < b->line);
}

static uint64_t end_of(const struct data_record *record)
{
    return record->address + record->size;
}

static void sort(struct records *records)
{
    struct data_record *each = records->each;
    if (records->count)
        qsort(each, records->count, sizeof *each, by_address);
    for (size_t i = 1; i < records->count; i++) {
        if (each[i].address < end_of(&each[i - 1]))
            ddc_refuse(&records->piece, each[i].line, "the record overlaps line %u at %02llXh",
                       each[i - 1].line, (unsigned long long)each[i].address);
    }
}

/* Decodes the records from `*next` on, for as long as they leave no gap. Returns their size. */
static size_t decode_run(const struct records *records, size_t *next, uint8_t *bytes)
{
    size_t size = 0;
    for (size_t first = *next; *next < records->count; ++*next) {
        const struct data_record *record = &records->each[*next];
        if (record->address != records->each[first].address + size)
            break;
        decode(record->digits, record->size, bytes + size);
        size += record->size;
    }
    return size;
}

/* A dump of a part starts at 0, has no gaps, and is no longer than the longest EDID. */
static void assemble(struct records *records)
{
    struct piece *piece = &records->piece;
    for (size_t i = 0; i < records->count; i++) {
        const struct data_record *record = &records->each[i];
        if (end_of(record) > DDCPROG_MAX_SIZE) {
            ddc_refuse(piece, record->line, "the address %llXh lies beyond any EDID",
                       (unsigned long long)record->address);
            return;
        }
        if (record->address > piece->size)
            ddc_refuse(piece, record->line, "there is a gap: no record gives %02zXh to %02zXh",
                       piece->size, (size_t)record->address - 1);
        if (record->address != piece->size)
            return;
        decode(record->digits, record->size, piece->data + piece->size);
        piece->size += record->size;
    }
}

static bool find_embedded(const struct records *records, uint8_t *buffer, struct dumps *dumps)
{
    bool has_found = false;
    for (size_t next = 0; next < records->count;) {
        uint64_t address = records->each[next].address;
        size_t size = decode_run(records, &next, buffer);
        has_found |= ddc_find_embedded(buffer, size, address, dumps);
    }
    return has_found;
}

/* `bytes` has room for the data of all records, twice. */
static void collect(struct records *records, uint8_t *bytes, struct collector *collector)
{
    struct piece *piece = &records->piece;
    piece->context =
        (struct context){.gap = GAP_EDID_HEADING, .block = NO_BLOCK, .is_labelled = true};
    piece->is_addressed = true;
    piece->data = bytes;
    sort(records);
    bool is_intact = !piece->refused_line;
    assemble(records);
    bool is_edid = !piece->refused_line && piece->size % BLOCK == 0 && ddc_looks_like_edid(piece);
    if (is_intact && !is_edid && !collector->is_raw &&
        find_embedded(records, bytes + piece->size, collector->dumps))
        return;
    if (piece->size || piece->refused_line)
        ddc_collect(collector, piece);
}

static void finish(struct records *records, struct collector *collector)
{
    uint8_t *bytes = records->has_no_memory ? NULL : malloc(2 * records->total_size + 1);
    if (bytes)
        collect(records, bytes, collector);
    else
        collector->dumps->has_no_memory = true;
    free(bytes);
    free(records->each);
    *records = (struct records){0};
}

/* srec_cat leaves the terminator out of S-records, but Intel HEX always has one. */
void ddc_records_flush(struct records *records, struct collector *collector)
{
    if (!records->piece.line)
        return;
    if (records->is_intel)
        ddc_refuse(&records->piece, records->piece.last_line,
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
        ddc_refuse(&records->piece, number,
                   "the record is cut short, or holds something that is not hex");
        return true;
    }
    uint8_t record[LONGEST_RECORD] = {0};
    decode(first, digits / 2, record);
    if (is_intel ? take_intel(records, record, digits / 2, first)
                 : take_motorola(records, record, digits / 2, first))
        finish(records, collector);
    return true;
}
