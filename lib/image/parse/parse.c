/* SPDX-License-Identifier: MIT */
/*
 * From the bytes of a file to one image.
 *
 * Text is read in two ways. lines.c reads it line by line, for rows of hex (rows/), records,
 * C arrays and base64. Each of those yields *pieces*, which collect.c joins into *dumps*. Text that
 * no valid dump explains is then searched for *lists* of numbers in any notation (lists/), and
 * merge.c chooses where both readings cover the same text.
 */
#include "image/image.h"
#include "image/parse/firmware.h"
#include "image/parse/lines.h"

#include <stdlib.h>
#include <string.h>

/* RFC 1952: two marks, the method, and flags of which three are reserved. */
static bool is_gzip(const uint8_t *file, size_t size)
{
    return size > 3 && memcmp(file, "\x1f\x8b\x08", 3) == 0 && file[3] < 0x20;
}

static enum ddcprog_status check_dumps(const struct dumps *dumps, bool is_raw,
                                       struct ddc_detail *error)
{
    if (dumps->has_no_memory)
        return FAIL_NO_MEMORY(error);
    /* A file that is one dump is what the user means, EDID or not. */
    if (!is_raw && dumps->rank == RANK_OTHER_HEX && dumps->count > 1)
        return FAIL(error, BAD_INPUT, BAD_FORM,
                    "the file has no EDID in it, only hex dumps of something else\ncheck that this "
                    "is the right file, or load one of the dumps as raw bytes");
    if (dumps->is_full)
        return FAIL(error, BAD_INPUT, BAD_FORM,
                    "the file holds more than %zu different dumps\ncut out the part that you want",
                    dumps->count);
    if (!dumps->count)
        return FAIL(error, BAD_INPUT, BAD_FORM,
                    "the file has no hex dump in it, and no valid EDID among its bytes\ncheck that "
                    "this is the right file");
    return DDCPROG_OK;
}

/* The caller frees `dumps`, on failure too. */
static enum ddcprog_status find_dumps(const uint8_t *file, size_t size, unsigned flags,
                                      struct dumps *dumps, struct ddc_detail *error)
{
    bool is_raw = flags & DDCPROG_PARSE_RAW;
    ddc_dumps_init(dumps, size);
    if (flags & ~DDCPROG_PARSE_RAW)
        return FAIL(error, BAD_INPUT, USAGE, "unknown parse flags %#x", flags);
    if (!size)
        return FAIL(error, BAD_INPUT, BAD_FORM,
                    "the file is empty\ncheck the command that made it");
    if (!is_raw && is_gzip(file, size))
        return FAIL(error, BAD_INPUT, BAD_FORM, "the file is gzipped\nunpack it first");
    char *text = ddc_decode_text(file, size, &dumps->has_no_memory);
    bool is_text = text != NULL;
    if (is_text)
        ddc_read_lines(text, is_raw, dumps);
    free(text);
    const struct piece whole = {.size = size, .data = (uint8_t *)file};
    if (!is_raw && (size > DDCPROG_MAX_SIZE || !ddc_looks_like_edid(&whole)))
        ddc_find_embedded(file, size, 0, dumps);
    ddc_dumps_finish(dumps);
    /* Raw bytes that happen to be printable, such as a name, are binary too. */
    bool is_binary = is_raw ? !is_text || size <= SEGMENT : !is_text && size <= DDCPROG_MAX_SIZE;
    if (!dumps->count && is_binary)
        ddc_dumps_add(dumps, &whole, RANK_OTHER_HEX);
    return check_dumps(dumps, is_raw, error);
}

static enum ddcprog_status load(struct ddcprog_image *image, const struct piece *piece)
{
    if (!piece->refused_line)
        return ddcprog_image_set(image, piece->data, piece->size);
    const char *hint =
        piece->is_xx
            ? "if a read failed, dump the part again; otherwise put a value in place of each XX"
            : "save the dump again, whole and unedited";
    ddc_describe(&image->error, DDCPROG_CAUSE_BAD_FORM, "line %u: %s\n%s", piece->refused_line,
                 piece->reason, hint);
    image->error.view.line = piece->refused_line;
    return DDCPROG_BAD_INPUT;
}

/* Where every dump is refused, the reason for the first says more than a list of them. */
static bool has_any_to_pick(const struct dumps *dumps)
{
    for (const struct dump *dump = dumps->first; dump; dump = dump->next) {
        if (!dump->piece.refused_line || (dump->piece.is_xx && ddc_looks_like_edid(&dump->piece)))
            return true;
    }
    return false;
}

static enum ddcprog_status choose(struct ddcprog_image *image, const struct dumps *dumps,
                                  size_t pick)
{
    const struct dump *dump = dumps->first;
    if (pick > dumps->count)
        return FAIL(&image->error, BAD_INPUT, USAGE,
                    "there is no EDID number %zu: the file holds %zu\npick one from 1 to %zu", pick,
                    dumps->count, dumps->count);
    if (!pick && dumps->count > 1 && has_any_to_pick(dumps))
        return FAIL(&image->error, BAD_INPUT, SEVERAL_EDIDS,
                    "the file holds %zu different EDIDs\npick one", dumps->count);
    if (!pick && dump->piece.is_embedded)
        return FAIL(&image->error, BAD_INPUT, SEVERAL_EDIDS,
                    "the file holds an EDID among other data, at offset 0x%llx\npick it, or load "
                    "the whole file as raw bytes",
                    (unsigned long long)dump->piece.offset);
    for (size_t number = 1; number < pick; number++)
        dump = dump->next;
    return load(image, &dump->piece);
}

enum ddcprog_status ddcprog_image_parse(struct ddcprog_image *image, const void *file, size_t size,
                                        unsigned flags, size_t pick, size_t *count)
{
    struct dumps dumps;
    enum ddcprog_status status = find_dumps(file, size, flags, &dumps, &image->error);
    if (count)
        *count = status ? 0 : dumps.count;
    if (!status)
        status = choose(image, &dumps, pick);
    ddc_dumps_free(&dumps);
    return status;
}

enum ddcprog_status ddcprog_image_parse_each(
    struct ddcprog_image *image, const void *file, size_t size, unsigned flags,
    void (*visit)(void *context, const struct ddcprog_dump *dump, struct ddcprog_image *image),
    void *context)
{
    struct dumps dumps;
    enum ddcprog_status status = find_dumps(file, size, flags, &dumps, &image->error);
    size_t pick = 0;
    for (const struct dump *dump = dumps.first; dump && !status; dump = dump->next) {
        const struct piece *piece = &dump->piece;
        /* An image can hold any dump but a binary file that is too long. */
        if (!piece->refused_line || piece->is_xx)
            status = ddcprog_image_set(image, piece->data, piece->size);
        if (status)
            break;
        const struct ddcprog_dump found = {.pick = ++pick,
                                           .line = piece->line,
                                           .copies = dump->copies,
                                           .is_refused = piece->refused_line && load(image, piece),
                                           .offset =
                                               piece->is_embedded ? (int64_t)piece->offset : -1,
                                           .is_unknown = piece->is_xx};
        visit(context, &found, image);
    }
    ddc_dumps_free(&dumps);
    return status;
}
