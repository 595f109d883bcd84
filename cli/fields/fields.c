/* SPDX-License-Identifier: MIT */
#include "fields/fields.h"

#include "base/text.h"
#include "options/fields.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define DIGITS "0123456789"

struct editing {
    const struct options *options;
    struct ddcprog_image *image;
    struct problem *problem;
    struct report *report; /* for notes, or NULL */
    bool is_new;
    enum ddcprog_status status;
};

/* Whether the option was given, and nothing has failed so far. */
static bool wants(const struct editing *editing, const struct option_spec *option)
{
    return !editing->status && has(editing->options, option);
}

static void add_to_hint(struct problem *problem, const char *more)
{
    size_t used = strlen(problem->hint);
    snprintf(problem->hint + used, sizeof problem->hint - used, "%s", more);
}

static void after_stamp(struct editing *editing, enum ddcprog_status status)
{
    editing->status = status;
    if (!status)
        return;
    problem_from(editing->problem, NULL, ddcprog_image_error(editing->image));
    if (ddcprog_image_check(editing->image) && !strstr(editing->problem->hint, "ddcprog repair"))
        add_to_hint(editing->problem, "; for the damage, see 'ddcprog repair'");
}

static void pass_on(const struct editing *editing, const struct ddcprog_detail *note)
{
    const char *gap = note->hint[0] ? "; " : "";
    if (note->cause == DDCPROG_CAUSE_UNSUPPORTED)
        report_warning(editing->report, "%s%s%s", note->message, gap, note->hint);
    else if (note->cause != DDCPROG_CAUSE_MISMATCH || !editing->is_new)
        report_note(editing->report, "%s%s%s", note->message, gap, note->hint);
}

static void after_edit(struct editing *editing, enum ddcprog_status status)
{
    for (size_t i = 0; !status && editing->report && ddcprog_image_finding(editing->image, i); i++)
        pass_on(editing, ddcprog_image_finding(editing->image, i));
    after_stamp(editing, status);
}

/* Blocks that could not be read go only with --force. */
static void shorten(struct editing *editing,
                    enum ddcprog_status (*call)(struct ddcprog_image *, size_t), size_t value)
{
    enum ddcprog_status status = call(editing->image, value);
    if (status == DDCPROG_REFUSED && has(editing->options, &option_force)) {
        ddcprog_image_set_cut_off(editing->image, false);
        status = call(editing->image, value);
    }
    after_edit(editing, status);
    if (status == DDCPROG_REFUSED)
        add_to_hint(editing->problem, ", or add --force to drop the rest unseen");
}

/* The highest number below `limit` that --drop-block gives, or 0. */
static uint64_t next_to_drop(const struct options *options, uint64_t limit)
{
    uint64_t next = 0;
    for (size_t i = 0; i < option_times(options, &option_drop_block); i++) {
        uint32_t block = 0;
        parse_number(option_text_at(options, &option_drop_block, i), &block);
        next = block < limit && block > next ? block : next;
    }
    return next;
}

/* The numbers are those of the EDID as it was, so the last goes first. */
static void drop_blocks(struct editing *editing)
{
    size_t moved = 0;
    uint64_t block = UINT64_MAX;
    while (!editing->status && (block = next_to_drop(editing->options, block)) > moved) {
        size_t before = ddcprog_image_edid(editing->image)->declared_size;
        shorten(editing, ddcprog_image_drop_block, (size_t)block - moved);
        /* Where the block map went too, the one extension that is left has become block 1. */
        moved += ddcprog_image_edid(editing->image)->declared_size + DDCPROG_BLOCK_SIZE < before;
    }
}

static enum ddcprog_status set_audio(struct ddcprog_image *image, const char *text)
{
    bool is_on = strcasecmp(text, "on") == 0;
    return is_on || strcasecmp(text, "off") == 0 ? ddcprog_image_edit_audio(image, is_on)
                                                 : ddcprog_image_edit_audio_formats(image, text);
}

/* Audio and HDR go before the modes: they may make the EDID one for HDMI, and have only one place.
 */
static void set_signals(struct editing *editing)
{
    const struct options *options = editing->options;
    struct ddcprog_image *image = editing->image;
    if (wants(editing, &option_input))
        after_edit(editing, ddcprog_image_edit_input(image, option_number(options, &option_input)));
    if (wants(editing, &option_audio))
        after_edit(editing, set_audio(image, option_text(options, &option_audio)));
    if (wants(editing, &option_hdr))
        after_edit(editing, ddcprog_image_edit_hdr(image, option_number(options, &option_hdr)));
    if (wants(editing, &option_mode))
        after_edit(editing, ddcprog_image_edit_mode(image, option_text(options, &option_mode)));
    for (size_t i = 0; !editing->status && i < option_times(options, &option_add_mode); i++)
        after_edit(editing,
                   ddcprog_image_add_mode(image, option_text_at(options, &option_add_mode, i)));
    if (wants(editing, &option_rgb_only))
        after_edit(editing, ddcprog_image_edit_rgb_only(image));
    uint16_t address = (uint16_t)option_number(options, &option_physical_address);
    if (wants(editing, &option_physical_address))
        after_edit(editing, ddcprog_image_edit_physical_address(image, address));
}

static void set_screen_size(struct editing *editing, const char *text)
{
    size_t first = strspn(text, DIGITS);
    size_t second =
        tolower((unsigned char)text[first]) == 'x' ? strspn(text + first + 1, DIGITS) : 0;
    if (!first || first > 9 || !second || second > 9 || text[first + 1 + second]) {
        editing->status = BAD_INPUT(editing->problem, USAGE,
                                    "give the width and height in millimetres, as in 310x174",
                                    "'%s' is not a screen size", text);
        return;
    }
    after_edit(editing,
               ddcprog_image_edit_screen_size(editing->image, (unsigned)strtoul(text, NULL, 10),
                                              (unsigned)strtoul(text + first + 1, NULL, 10)));
}

static void set_identity(struct editing *editing)
{
    const struct options *options = editing->options;
    struct ddcprog_image *image = editing->image;
    uint16_t product = (uint16_t)option_number(options, &option_product);
    if (wants(editing, &option_maker))
        after_edit(editing, ddcprog_image_edit_maker(image, option_text(options, &option_maker)));
    if (wants(editing, &option_product))
        after_edit(editing, ddcprog_image_edit_product(image, product));
    if (wants(editing, &option_name))
        after_edit(editing, ddcprog_image_edit_name(image, option_text(options, &option_name)));
    if (wants(editing, &option_screen_size))
        set_screen_size(editing, option_text(options, &option_screen_size));
    if (wants(editing, &option_serial))
        after_stamp(editing,
                    ddcprog_image_stamp_serial(image, option_number(options, &option_serial)));
    if (wants(editing, &option_serial_text))
        after_stamp(editing,
                    ddcprog_image_stamp_text(image, option_text(options, &option_serial_text)));
    if (wants(editing, &option_date))
        after_stamp(editing,
                    ddcprog_image_stamp_date(image, date_year(options), date_week(options)));
}

/* Blocks are dropped first, so that no field is set in a block that then goes. */
static enum ddcprog_status apply(struct editing *editing)
{
    size_t fit = option_number(editing->options, &option_fit);
    drop_blocks(editing);
    if (wants(editing, &option_fit))
        shorten(editing, ddcprog_image_fit, fit);
    set_signals(editing);
    set_identity(editing);
    if (wants(editing, &option_fit) && ddcprog_image_size(editing->image) > fit)
        return BAD_INPUT(editing->problem, USAGE,
                         "leave out the field that adds a block, or use a larger part; "
                         "3840x2160@120 and the like need no block if given with --add-mode",
                         "with these fields the EDID needs %zu bytes, and --fit allows %zu",
                         ddcprog_image_size(editing->image), fit);
    return editing->status;
}

enum ddcprog_status fields_apply(const struct options *options, struct ddcprog_image *image,
                                 struct problem *problem)
{
    return apply(&(struct editing){.options = options, .image = image, .problem = problem});
}

enum ddcprog_status fields_edit(struct run *run)
{
    return apply(
        &(struct editing){run->options, run->image, run->problem, run->report, .is_new = false});
}

enum ddcprog_status fields_create(struct run *run)
{
    return apply(
        &(struct editing){run->options, run->image, run->problem, run->report, .is_new = true});
}
