/* SPDX-License-Identifier: MIT */
#include "image/parse/lists/list.h"

#include "image/edid.h"

#include <string.h>

/* Kinds that recur, as with .byte or (byte). A list with more has a line for each field. */
#define MAX_SEPARATORS 3
#define RECURRING 3           /* times */
#define LONGEST_ROW 64        /* bytes; by then a list has shown what stands between its numbers */
#define LONGEST_SEPARATOR 300 /* characters */
/* Hex so long is a string of bytes, and no word whose bytes may be swapped. */
#define UNORDERED_DIGITS 20
#define ADDRESS_RADIXES 3

/* Checks the addresses in a list. A checksum cannot: it holds for the bytes in any order. */
struct order {
    size_t count, last_position;
    struct numeral last;
    size_t exact[ADDRESS_RADIXES];
    const char *first_inexact[ADDRESS_RADIXES];
    const char *falls_at;
    bool repeats, rises;
};

static const unsigned radixes[ADDRESS_RADIXES] = {16, 10, 8};

/* How far `next` is above `last` when bare numbers are in this radix, or NO_VALUE. */
static int32_t step_between(const struct numeral *last, const struct numeral *next, unsigned radix)
{
    int32_t from = ddc_numeral_value(last, radix);
    int32_t to = ddc_numeral_value(next, radix);
    return from == NO_VALUE || to < from ? NO_VALUE : to - from;
}

static void order_add(struct order *order, const struct numeral *address, size_t position)
{
    /* Before a block there may stand its size or its number, and addresses may start again. */
    bool is_zero = ddc_numeral_value(address, 16) == 0;
    bool may_be_other = position % BLOCK == 0;
    if (may_be_other && !order->count && ddc_numeral_value(address, 16) >= EDID_HEADER_SIZE)
        return;
    if (order->count && !(may_be_other && is_zero)) {
        for (size_t i = 0; i < ADDRESS_RADIXES; i++) {
            int32_t step = step_between(&order->last, address, radixes[i]);
            if (step == (int32_t)(position - order->last_position))
                order->exact[i]++;
            else if (!order->first_inexact[i])
                order->first_inexact[i] = address->digits.start;
        }
        int32_t step = step_between(&order->last, address, 16);
        order->repeats |= step == 0;
        order->rises |= step > 0;
        if (step == NO_VALUE && !may_be_other && !order->falls_at)
            order->falls_at = address->digits.start;
    }
    order->count++;
    order->last = *address;
    order->last_position = position;
}

static size_t best_radix(const struct order *order)
{
    size_t best = 0;
    for (size_t i = 1; i < ADDRESS_RADIXES; i++)
        best = order->exact[i] > order->exact[best] ? i : best;
    return best;
}

/* Whether the addresses count the bytes, rather than rows or fields. */
static bool order_counts_bytes(const struct order *order)
{
    return order->exact[best_radix(order)] * 2 > order->count;
}

/* The first address that is out of place, or NULL. */
static const char *order_fault(const struct order *order)
{
    return order_counts_bytes(order) ? order->first_inexact[best_radix(order)] : order->falls_at;
}

struct reading {
    struct stream stream;
    struct notation notation;
    struct path *path;
    struct list list;
    struct list before_text; /* the whole blocks that came before other text, if any did */
    struct list at_zero[2];  /* as it was before the last two zeros, where a header would start */
    size_t repeat_from;      /* where the EDID began again, as a small part shows it; or 0 */
    struct list before_repeat;
    bool has_left_branch;
    bool has_long_start;
    struct order order;
    size_t separator_count;
    struct {
        uint32_t hash;
        size_t times;
    } separators[MAX_SEPARATORS + 1];
    struct numeral columns[MAX_COLUMNS];
    int32_t column_steps[MAX_COLUMNS];
};

static bool has_good_checksums(const struct list *list)
{
    for (size_t at = 0; at < list->size; at += BLOCK) {
        if (list->size - at < BLOCK || ddc_sum(list->data + at, BLOCK))
            return false;
    }
    return true;
}

static bool is_complete(const struct list *list)
{
    return list->size >= ddc_declared_size(list->data, list->size);
}

/* Ordinary source has many #if lines, and following every path through them would take long. */
static bool is_worth_branching(const struct reading *reading)
{
    const struct list *list = &reading->list;
    if (list->size <= EDID_HEADER_SIZE)
        return list->size != 1 && memcmp(list->data, ddc_edid_header, list->size) == 0;
    return !is_complete(list) &&
           (!reading->separator_count || ddc_edid_evidence(list->data, list->size) >= EDID_LIKELY);
}

static bool next_number(struct reading *reading, struct item *item)
{
    struct separator separator = {0};
    while (ddc_stream_next(&reading->stream, item)) {
        if (separator.hash && !item->separator.hash)
            item->separator = separator;
        if (!item->directive)
            return true;
        if (!is_worth_branching(reading))
            return false;
        /* The branches that follow the one in which the list began may begin lists of their own. */
        bool ends_branch = item->directive == DIRECTIVE_ELSE || item->directive == DIRECTIVE_ELIF;
        reading->has_left_branch |= ends_branch;
        separator = item->separator;
        ddc_path_follow(reading->path, &reading->stream, item);
    }
    return false;
}

static bool is_wide(const struct reading *reading, const struct numeral *numeral)
{
    size_t width = ddc_numeral_width(numeral);
    return reading->notation.is_wide && width > 2 && numeral->style == reading->notation.style &&
           (numeral->style == STYLE_BARE || numeral->radix == 16);
}

static bool is_byte(const struct reading *reading, const struct item *item, int32_t *value)
{
    const struct numeral *numeral = &item->numeral;
    bool is_alike = numeral->style == reading->notation.style;
    /* Among marked numbers a bare one is decimal, if it is an element at all. */
    *value = ddc_numeral_value(numeral, is_alike ? reading->notation.radix : 10);
    if (is_wide(reading, numeral))
        return true;
    bool is_element = !item->separator.has_word && (item->separator.has_comma || *value == 0);
    bool is_heading = item->separator.has_word && item->separator.has_line_break &&
                      *item->text.end == '\n' && numeral->style == STYLE_BARE &&
                      reading->list.size == BLOCK && !reading->separator_count;
    return *value != NO_VALUE && *value <= 0xff &&
           (is_alike || is_element || !reading->list.size) && !is_heading;
}

/* A number that is no byte, such as db or 1920, is one more word between those that are. */
static bool next_byte(struct reading *reading, struct item *item, int32_t *value)
{
    struct separator passed = {0};
    const char *start = NULL;
    while (next_number(reading, item)) {
        start = start ? start : item->text.start;
        if (passed.hash) {
            item->separator.hash = (item->separator.hash + 31 * passed.hash) | 1U << 31;
            item->separator.has_line_break |= passed.has_line_break;
            item->separator.has_word = true;
        }
        if (is_byte(reading, item, value))
            return true;
        if (!reading->list.size || item->text.start - start > LONGEST_SEPARATOR)
            return false;
        passed = item->separator;
        ddc_separator_add(&passed, '0');
    }
    return false;
}

/* The numbers between two bytes must each stay the same, or count up by one. */
static bool pass_columns(struct reading *reading)
{
    size_t size = reading->list.size;
    for (unsigned i = 0; size && i + 1 < reading->notation.columns; i++) {
        struct item item;
        if (!next_number(reading, &item))
            return false;
        int32_t step = size > 1 ? step_between(&reading->columns[i], &item.numeral, 16) : 0;
        if (step > 1)
            step = step_between(&reading->columns[i], &item.numeral, 10);
        if (step < 0 || step > 1 || (size > 2 && step != reading->column_steps[i]))
            return false;
        reading->columns[i] = item.numeral;
        reading->column_steps[i] = step;
    }
    return true;
}

static bool has_rare_separator(const struct reading *reading)
{
    for (size_t i = 0; i < reading->separator_count; i++) {
        if (reading->separators[i].times < RECURRING || i == MAX_SEPARATORS)
            return true;
    }
    return false;
}

static struct list list_so_far(const struct reading *reading)
{
    struct list list = reading->list;
    list.is_addressed = order_counts_bytes(&reading->order);
    list.misplaced_address = order_fault(&reading->order);
    list.has_separators = reading->separator_count > 0;
    list.has_branches = reading->has_left_branch || reading->path->count;
    list.needs_checksums |=
        has_rare_separator(reading) || (reading->order.repeats && reading->order.rises);
    return list;
}

/* Whether a line is plainly no more of the list, as "128 bytes read" is not. */
static bool ends_list(const struct reading *reading, const struct item *item)
{
    const char *at = item->text.end;
    bool is_sentence = at[0] == ' ' && is_letter(at[1]) && is_letter(at[2]) && is_letter(at[3]);
    bool is_first = item->address.digits.start && !ddc_numeral_value(&item->address, 16) &&
                    !reading->order.repeats;
    bool is_unlike = item->numeral.style != reading->notation.style && !item->separator.has_comma;
    /* Otherwise a doubled row would be cut off at the end, and pass for damage. */
    return (is_sentence && !reading->separator_count) ||
           ((is_first || is_unlike) && has_good_checksums(&reading->list));
}

/* Whether the list goes on across what stands before this number. */
static bool crosses_separator(struct reading *reading, const struct item *item)
{
    const struct separator *separator = &item->separator;
    size_t size = reading->list.size;
    if (separator->has_line_break && size % BLOCK == 0 && is_complete(&reading->list) &&
        ends_list(reading, item))
        return false;
    if (!separator->hash)
        return true;
    for (size_t i = 0; i < reading->separator_count && i < MAX_SEPARATORS; i++) {
        if (reading->separators[i].hash == separator->hash) {
            reading->separators[i].times++;
            return true;
        }
    }
    if (is_complete(&reading->list))
        return false;
    if (size % BLOCK == 0) {
        if (separator->has_word)
            reading->before_text = list_so_far(reading);
        reading->list.needs_checksums |= separator->has_word;
        return true;
    }
    /* A list that stops short must not be made up from the numbers in the text after it. */
    if (reading->separator_count > MAX_SEPARATORS)
        return separator->has_line_break &&
               item->text.start - reading->list.text.end < LONGEST_SEPARATOR;
    if (size > LONGEST_ROW)
        return false;
    reading->separators[reading->separator_count].hash = separator->hash;
    reading->separators[reading->separator_count++].times = 1;
    return true;
}

/* False where the list has ended, which may be some bytes back: another EDID has begun. */
static bool add_byte(struct reading *reading, uint8_t byte)
{
    struct list *list = &reading->list;
    if (list->size == DDCPROG_MAX_SIZE) {
        list->needs_checksums = true;
        return false;
    }
    if (!byte) {
        reading->at_zero[0] = reading->at_zero[1];
        reading->at_zero[1] = list_so_far(reading);
    }
    list->data[list->size++] = byte;
    size_t from = reading->repeat_from;
    if (from && list->size <= from + BLOCK && byte != list->data[list->size - 1 - from]) {
        *list = reading->before_repeat;
        return false;
    }
    if (byte || list->size <= EDID_HEADER_SIZE ||
        !ddc_has_header(list->data + list->size - EDID_HEADER_SIZE, EDID_HEADER_SIZE))
        return true;
    reading->before_repeat = reading->at_zero[0];
    reading->repeat_from = reading->before_repeat.size;
    if (reading->repeat_from % BLOCK == 0 && !reading->before_text.size)
        return true;
    *list = reading->before_repeat;
    return false;
}

static bool add_wide(struct reading *reading, const struct numeral *numeral)
{
    reading->list.needs_checksums |= !reading->has_long_start;
    int high = NO_VALUE;
    for (const char *at = numeral->digits.start; at < numeral->digits.end; at++) {
        if (*at == '_')
            continue;
        if (high != NO_VALUE && !add_byte(reading, (uint8_t)(high * 16 + hex_value(*at))))
            return false;
        high = high == NO_VALUE ? hex_value(*at) : NO_VALUE;
    }
    if (high != NO_VALUE) {
        reading->list.has_half_byte = true;
        reading->list.text.end = numeral->digits.end;
    }
    return high == NO_VALUE;
}

/*
 * 010 is eight in C and ten in a table, ? is what a character outside ASCII has become, and a
 * number at the very end of a file may have lost a digit.
 */
static bool is_ambiguous(const struct reading *reading, const struct numeral *numeral,
                         int32_t value)
{
    if (!*numeral->digits.end &&
        (value < 0x10 || reading->notation.radix != 16 || numeral->radix % 16))
        return true;
    if (numeral->style == STYLE_CHARACTER)
        return *numeral->digits.start == '?';
    bool is_decimal = reading->notation.radix == 10 || reading->notation.style != STYLE_BARE;
    return numeral->style == STYLE_BARE && is_decimal && value > 7 && *numeral->digits.start == '0';
}

static bool take_next(struct reading *reading)
{
    struct list *list = &reading->list;
    struct item item;
    int32_t value;
    if (!pass_columns(reading) || !next_byte(reading, &item, &value))
        return false;
    reading->stream.enters_comments = false;
    if (!list->size) {
        list->text.start = item.text.start;
        reading->path->origin = reading->stream.branch;
        reading->has_long_start = ddc_numeral_width(&item.numeral) >= UNORDERED_DIGITS;
    } else if (!crosses_separator(reading, &item)) {
        return false;
    }
    if (item.address.digits.start)
        order_add(&reading->order, &item.address, list->size);
    bool is_several = is_wide(reading, &item.numeral);
    if (is_several ? !add_wide(reading, &item.numeral) : !add_byte(reading, (uint8_t)value))
        return false;
    list->needs_checksums |= !is_several && is_ambiguous(reading, &item.numeral, value);
    list->text.end = item.text.end;
    if (!reading->has_left_branch)
        list->rest = reading->stream;
    return list->size != BLOCK || ddc_edid_evidence(list->data, BLOCK) >= EDID_LIKELY;
}

void ddc_read_list(struct stream from, struct notation notation, struct path *path,
                   struct list *list)
{
    struct reading reading = {
        .stream = from,
        .notation = notation,
        .path = path,
        .list = {.data = list->data, .rest = from, .text = {from.at, from.at}}};
    while (take_next(&reading))
        continue;
    bool was_cut = reading.repeat_from && reading.list.size == reading.repeat_from;
    *list = was_cut ? reading.list : list_so_far(&reading);
    /* What follows other text is an extension only if its checksum says so. */
    if (reading.before_text.size && !has_good_checksums(list))
        *list = reading.before_text;
    list->reached = reading.stream.at;
}
