/* SPDX-License-Identifier: MIT */
/*
 * From the bytes of a file to one image.
 *
 * Reads dumps out of text, in three steps. A line yields a *row*: its longest run of hex, with
 * whatever stands before and after. Rows that belong together make a *paragraph*, which as a whole
 * shows whether it has offsets and which way round its words are, and yields a *piece*. Records,
 * C arrays and base64 yield pieces too. The *collector* joins pieces into dumps.
 *
 * Text that rows do not explain is read once more, as a *stream* of numbers in any spelling, and
 * searched for a *list* of them that makes an EDID. The *merger* chooses between the two readings.
 */
#include "image/image.h"
#include "image/parse/lines.h"

#include <stdlib.h>

static enum ddcprog_status no_such_pick(struct ddcprog_image *image, size_t pick, size_t count)
{
    return FAIL(&image->error, BAD_INPUT, USAGE,
                "there is no EDID number %zu: the file holds %zu\npick one from 1 to %zu", pick,
                count, count);
}

static enum ddcprog_status refuse(struct ddcprog_image *image, const struct problem *problem)
{
    ddc_describe(&image->error, DDCPROG_CAUSE_BAD_FORM,
                 "line %u: %s\nsave the dump again, whole and unedited", problem->line,
                 problem->cause);
    image->error.view.line = problem->line;
    return DDCPROG_BAD_INPUT;
}

static enum ddcprog_status load(struct ddcprog_image *image, const struct piece *dump)
{
    return dump->problem.line ? refuse(image, &dump->problem)
                              : ddcprog_image_set(image, dump->data, dump->size);
}

static void discard(struct collector *collector)
{
    if (collector)
        ddc_dumps_free(&collector->dumps);
    free(collector);
}

static enum ddcprog_status require_dumps(struct ddcprog_image *image,
                                         const struct collector *collector)
{
    /* A file that is one dump is what the user means, EDID or not. */
    if (!collector->is_raw && !collector->dumps.has_edid && collector->dumps.count > 1)
        return FAIL(&image->error, BAD_INPUT, BAD_FORM,
                    "the file has no EDID in it, only hex dumps of something else\ncheck that this "
                    "is the right file; --raw with --pick takes one of them as it is");
    if (collector->dumps.has_failed)
        return FAIL(&image->error, BAD_INPUT, BAD_FORM,
                    "the file holds more than %d different dumps\ncut out the part that you want",
                    MAX_DUMPS);
    if (!collector->dumps.count)
        return FAIL(&image->error, BAD_INPUT, BAD_FORM,
                    "the file is text with no hex dump in it\ncheck that this is the right file; "
                    "ddcprog(1) lists the forms");
    return DDCPROG_OK;
}

/* `found` is left NULL for a binary file, and on failure. Otherwise it is to be discarded. */
static enum ddcprog_status find_dumps(struct ddcprog_image *image, const void *file, size_t size,
                                      unsigned flags, struct collector **found)
{
    *found = NULL;
    if (flags & ~DDCPROG_PARSE_RAW)
        return FAIL(&image->error, BAD_INPUT, USAGE, "unknown parse flags %#x", flags);
    if (!size)
        return FAIL(&image->error, BAD_INPUT, BAD_FORM,
                    "the file is empty\ncheck the command that made it");
    bool no_memory = false;
    char *text = ddc_decode_text(file, size, &no_memory);
    if (!text)
        return no_memory ? FAIL_NO_MEMORY(&image->error) : DDCPROG_OK;
    struct collector *collector = malloc(sizeof *collector);
    if (collector)
        ddc_collect_init(collector, text, flags & DDCPROG_PARSE_RAW);
    no_memory = !collector || !ddc_read_lines(text, collector);
    if (!no_memory)
        ddc_collect_finish(collector);
    free(text);
    /* Raw bytes that happen to be printable, such as a name, are what they are. */
    if (no_memory || (collector->is_raw && !collector->dumps.count && size <= SEGMENT)) {
        discard(collector);
        return no_memory ? FAIL_NO_MEMORY(&image->error) : DDCPROG_OK;
    }
    enum ddcprog_status status = require_dumps(image, collector);
    if (status)
        discard(collector);
    else
        *found = collector;
    return status;
}

static enum ddcprog_status choose(struct ddcprog_image *image, const struct collector *collector,
                                  size_t pick)
{
    if (pick > collector->dumps.count)
        return no_such_pick(image, pick, collector->dumps.count);
    size_t whole = 0;
    for (size_t i = 0; i < collector->dumps.count; i++)
        whole += !collector->dumps.each[i].problem.line;
    if (!pick && whole && collector->dumps.count > 1)
        return FAIL(&image->error, BAD_INPUT, SEVERAL_EDIDS,
                    "the file holds %zu different EDIDs\nchoose one with --pick",
                    collector->dumps.count);
    return load(image, &collector->dumps.each[pick ? pick - 1 : 0]);
}

enum ddcprog_status ddcprog_image_parse(struct ddcprog_image *image, const void *file, size_t size,
                                        unsigned flags, size_t pick, size_t *count)
{
    struct collector *collector;
    enum ddcprog_status status = find_dumps(image, file, size, flags, &collector);
    if (count)
        *count = collector ? collector->dumps.count : !status;
    if (collector)
        status = choose(image, collector, pick);
    else if (!status)
        status = pick > 1 ? no_such_pick(image, pick, 1) : ddcprog_image_set(image, file, size);
    discard(collector);
    return status;
}

enum ddcprog_status ddcprog_image_parse_each(
    struct ddcprog_image *image, const void *file, size_t size, unsigned flags,
    void (*visit)(void *context, const struct ddcprog_dump *dump, struct ddcprog_image *image),
    void *context)
{
    struct collector *collector;
    enum ddcprog_status status = find_dumps(image, file, size, flags, &collector);
    if (!status && !collector) {
        status = ddcprog_image_set(image, file, size);
        if (!status)
            visit(context, &(struct ddcprog_dump){.pick = 1, .copies = 1}, image);
    }
    for (size_t i = 0; collector && i < collector->dumps.count; i++) {
        const struct piece *piece = &collector->dumps.each[i];
        const struct ddcprog_dump dump = {i + 1, piece->line, piece->copies,
                                          load(image, piece) != DDCPROG_OK};
        visit(context, &dump, image);
    }
    discard(collector);
    return status;
}
