/* SPDX-License-Identifier: MIT */
#include "image/parse/rows/paragraph.h"

#define NOT_A_NUMBER UINT64_MAX

void ddc_paragraph_init(struct paragraph *paragraph)
{
    paragraph->piece = (struct piece){0};
    paragraph->count = paragraph->digits = paragraph->lead_digits = 0;
}

void ddc_paragraph_add(struct paragraph *paragraph, const struct row *row, uint32_t line)
{
    struct piece *piece = &paragraph->piece;
    size_t room = sizeof paragraph->nibbles - paragraph->digits;
    size_t digits = ddc_row_nibbles(row, paragraph->nibbles + paragraph->digits, room);
    piece->last_line = line;
    piece->text =
        (struct span){paragraph->count ? piece->text.start : row->run.start, row->run.end};
    if (row->has_xx && !piece->xx_line)
        piece->xx_line = line;
    if (digits > room || paragraph->count == MAX_ROWS) {
        ddc_refuse(piece, line, "the dump is longer than any EDID");
        if (paragraph->count)
            return;
        digits = room;
    }
    if (!paragraph->count) {
        /* hexdump and od print words in host order after a bare offset; xxd has a colon. */
        size_t offset_digits = (size_t)(row->offset.end - row->offset.start);
        paragraph->words_look_swapped = offset_digits >= 6 && !row->offset_has_colon;
    }
    size_t lead = row->offset_leads ? row->token_digits : 0;
    paragraph->rows[paragraph->count++] =
        (struct paragraph_row){line, row->offset, paragraph->digits, digits, lead, false};
    paragraph->digits += digits;
    paragraph->lead_digits += lead;
}

static uint64_t offset_in(struct span text, unsigned radix)
{
    uint64_t value = 0;
    for (const char *at = text.start; at < text.end; at++) {
        if ((unsigned)hex_value(*at) >= radix)
            return NOT_A_NUMBER;
        value = value * radix + (unsigned)hex_value(*at);
    }
    return text.start ? value : NOT_A_NUMBER;
}

/* How well the offsets count the bytes when they are read in this radix. */
struct fit {
    unsigned radix;
    size_t pairs, exact, rising;
    uint64_t last;
};

static struct fit fit_of(const struct paragraph_row *rows, size_t count, unsigned radix)
{
    struct fit fit = {.radix = radix, .last = offset_in(rows[0].offset, radix)};
    size_t digits = rows[0].digits - rows[0].lead_digits;
    for (size_t i = 1; i < count; i++) {
        if (rows[i].offset.start) {
            uint64_t offset = offset_in(rows[i].offset, radix);
            fit.pairs++;
            fit.exact += offset - fit.last == digits / 2;
            fit.rising += offset != NOT_A_NUMBER && offset > fit.last && offset - fit.last > 1;
            fit.last = offset;
            digits = 0;
        }
        digits += rows[i].digits - rows[i].lead_digits;
    }
    return fit;
}

/* The radix of the rows' offsets, or 0 if what stands before the rows is something else. */
static unsigned find_radix(const struct paragraph_row *rows, size_t count)
{
    if (!rows[0].offset.start)
        return 0;
    struct fit best = fit_of(rows, count, 16);
    struct fit octal = fit_of(rows, count, 8);
    struct fit decimal = fit_of(rows, count, 10);
    /* One row, a * and the length: od's seven digits are octal if that gives whole blocks. */
    bool suits_od = rows[0].offset.end - rows[0].offset.start == 7 && octal.last % BLOCK == 0;
    if (octal.exact > best.exact || (octal.exact == best.exact && suits_od))
        best = octal;
    if (decimal.exact > best.exact)
        best = decimal;
    if (best.exact * 2 > best.pairs)
        return best.radix;
    bool starts_well = best.exact || offset_in(rows[0].offset, 16) == 0;
    return !rows[0].lead_digits && starts_well && best.rising * 2 > best.pairs ? best.radix : 0;
}

/* A row of column numbers looks exactly like data. */
static bool starts_with_ruler(const struct paragraph *paragraph)
{
    const struct paragraph_row *first = &paragraph->rows[0];
    if (paragraph->count < 2 || first->digits != 2 * ROW_BYTES || first->offset.start)
        return false;
    for (size_t i = 0; i < ROW_BYTES; i++) {
        if (paragraph->nibbles[2 * i] || paragraph->nibbles[2 * i + 1] != i)
            return false;
    }
    return paragraph->rows[1].offset.start ||
           (paragraph->digits > 2 * BLOCK && paragraph->digits / 2 % BLOCK == ROW_BYTES);
}

struct assembly {
    struct paragraph *paragraph;
    size_t digits;
};

static void append(struct assembly *assembly, const struct paragraph_row *row, size_t skip)
{
    struct paragraph *paragraph = assembly->paragraph;
    if (assembly->digits + row->digits - skip > 2 * sizeof paragraph->bytes) {
        ddc_refuse(&paragraph->piece, row->line, "the dump is longer than any EDID");
        return;
    }
    for (size_t i = skip; i < row->digits; i++, assembly->digits++) {
        uint8_t *byte = &paragraph->bytes[assembly->digits / 2];
        uint8_t nibble = paragraph->nibbles[row->start + i];
        paragraph->is_xx[assembly->digits / 2] = nibble == NIBBLE_XX;
        nibble &= 0xf;
        *byte = (uint8_t)(assembly->digits % 2 ? *byte | nibble : nibble << 4);
    }
}

/* Brings the bytes up to the row's offset, if a * stands for them; anything else is a problem. */
static void reach_offset(struct assembly *assembly, const struct paragraph_row *row,
                         uint64_t offset, uint64_t origin)
{
    struct piece *piece = &assembly->paragraph->piece;
    const struct paragraph_row *previous = row - 1;
    while (previous->repeats && previous->digits > previous->lead_digits && !piece->refused_line &&
           origin + assembly->digits / 2 < offset)
        append(assembly, previous, previous->lead_digits);
    uint64_t reached = origin + assembly->digits / 2;
    if (offset > reached)
        ddc_refuse(piece, row->line,
                   "a row is missing or cut short: nothing is given for offset %02llXh",
                   (unsigned long long)reached);
    else if (offset < reached)
        ddc_refuse(piece, row->line, "this row overlaps the one before, at offset %02llXh",
                   (unsigned long long)offset);
}

static size_t assemble(struct paragraph *paragraph, const struct paragraph_row *rows, size_t count,
                       unsigned radix)
{
    struct assembly assembly = {paragraph, 0};
    uint64_t origin = radix ? offset_in(rows[0].offset, radix) : 0;
    for (size_t i = 0; i < count; i++) {
        if (radix && i && rows[i].offset.start)
            reach_offset(&assembly, &rows[i], offset_in(rows[i].offset, radix), origin);
        if (rows[i].repeats && (!radix || i + 1 == count || !rows[i + 1].offset.start))
            ddc_refuse(&paragraph->piece, rows[i].line + 1,
                       "a * stands for rows, and no offset says how many; dump again with -v");
        append(&assembly, &rows[i], radix ? rows[i].lead_digits : 0);
    }
    if (assembly.digits % 2)
        ddc_refuse(&paragraph->piece, paragraph->piece.last_line,
                   "the dump has an odd number of hex digits");
    return assembly.digits / 2;
}

static void swap_words(uint8_t *data, size_t size, size_t width)
{
    for (size_t at = 0; at + width <= size; at += width) {
        for (size_t i = 0; i < width / 2; i++) {
            uint8_t first = data[at + i];
            data[at + i] = data[at + width - 1 - i];
            data[at + width - 1 - i] = first;
        }
    }
}

/* Swapping leaves every checksum valid, so the structure decides; failing that, the form does. */
static void choose_word_order(struct piece *piece, bool looks_swapped)
{
    size_t width = piece->token_digits == 6 ? 2 : piece->token_digits / 2;
    if (width != 2 && width != 4 && width != 8)
        return;
    looks_swapped &= width != 8;
    unsigned as_written = ddc_edid_evidence(piece->data, piece->size);
    swap_words(piece->data, piece->size, width);
    unsigned swapped = ddc_edid_evidence(piece->data, piece->size);
    bool is_decisive =
        as_written != swapped && (as_written >= EDID_LIKELY || swapped >= EDID_LIKELY);
    if (is_decisive ? as_written > swapped : !looks_swapped)
        swap_words(piece->data, piece->size, width);
}

/* Points at the row that differs in length from the first, which is the likeliest culprit. */
static uint32_t likeliest_bad_line(const struct paragraph *paragraph)
{
    for (size_t i = 1; i < paragraph->count; i++) {
        if (paragraph->rows[i].digits != paragraph->rows[0].digits)
            return paragraph->rows[i].line;
    }
    return paragraph->piece.last_line;
}

/* Eight binary digits pass for a word in hex. The search for lists reads them rightly. */
static bool is_binary(const struct paragraph *paragraph)
{
    if (paragraph->piece.token_digits != 8 || paragraph->piece.is_addressed)
        return false;
    unsigned seen = 0;
    for (size_t i = 0; i < paragraph->digits; i++)
        seen |= paragraph->nibbles[i];
    return seen == 1;
}

static void place(struct piece *piece, uint64_t origin)
{
    if (origin == 0 || ddc_has_header(piece->data, piece->size))
        return;
    if (origin % BLOCK == 0 && origin < DDCPROG_MAX_SIZE)
        piece->context.block = (int)(origin / BLOCK);
    else
        ddc_refuse(piece, piece->line,
                   "the first rows are missing: the dump starts at offset %02llXh",
                   (unsigned long long)origin);
}

void ddc_paragraph_flush(struct paragraph *paragraph, struct visitor visitor)
{
    if (!paragraph->count)
        return;
    struct piece *piece = &paragraph->piece;
    size_t first = starts_with_ruler(paragraph);
    const struct paragraph_row *rows = paragraph->rows + first;
    unsigned radix = find_radix(rows, paragraph->count - first);
    piece->data = paragraph->bytes;
    piece->is_xx = paragraph->is_xx;
    piece->size = assemble(paragraph, rows, paragraph->count - first, radix);
    piece->is_addressed = radix != 0;
    piece->last_line = likeliest_bad_line(paragraph);
    if (piece->xx_line && piece->token_digits != 2)
        ddc_refuse(piece, piece->xx_line, "XX stands among numbers that are not single bytes");
    if (is_binary(paragraph))
        ddc_refuse(piece, piece->line, "the numbers are binary, and spell no EDID");
    choose_word_order(piece, paragraph->words_look_swapped);
    place(piece, radix ? offset_in(rows[0].offset, radix) : 0);
    visitor.visit(visitor.context, piece);
    ddc_paragraph_init(paragraph);
}
