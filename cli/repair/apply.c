/* SPDX-License-Identifier: MIT */
#include "repair/apply.h"

#include "repair/options.h"
#include "repair/references.h"
#include "socket/target.h"

#include <string.h>

#define BLOCK ((size_t)DDCPROG_BLOCK_SIZE)

static unsigned repair_flags(const struct options *options)
{
    return (has(options, &option_fix_checksum) ? DDCPROG_REPAIR_FIX_CHECKSUM : 0) |
           (has(options, &option_drop_bad_extensions) ? DDCPROG_REPAIR_DROP_BAD_EXTENSIONS : 0) |
           (has(options, &option_raw) ? DDCPROG_REPAIR_RAW : 0);
}

static bool base_checksum_holds(const struct ddcprog_image *image)
{
    unsigned sum = 0;
    for (size_t at = 0; at < BLOCK; at++)
        sum += ddcprog_image_data(image)[at];
    return sum % 256 == 0;
}

/* The extension count may be the damaged byte, so the part can hold more than was read by it. */
static void read_further(struct run *run)
{
    size_t had = ddcprog_image_size(run->image);
    if (had < BLOCK || base_checksum_holds(run->image))
        return;
    struct ddcprog_image *whole = allocated(ddcprog_image_new());
    if (had == BLOCK && !ddcprog_read_range(run->socket, 0, 0, whole) &&
        memcmp(ddcprog_image_data(whole), ddcprog_image_data(run->image), had) == 0)
        ddcprog_image_copy(run->image, whole);
    target_clear_progress(run);
    ddcprog_image_free(whole);
    /* Whatever lies beyond that was never asked for. */
    size_t size = ddcprog_image_size(run->image);
    if (size > BLOCK && ddcprog_image_edid(run->image)->declared_size <= size)
        ddcprog_image_set_cut_off(run->image, true);
}

/* Marks the image as cut off, or not, to decide whether the library may drop what it lacks. */
static void decide_if_cut_off(const struct repair *repair)
{
    struct run *run = repair->run;
    if (!has(run->options, &option_drop_bad_extensions))
        return;
    if (has(run->options, &option_force))
        ddcprog_image_set_cut_off(run->image, false);
    else if (repair->is_from_log && ddcprog_image_size(run->image) == BLOCK)
        ddcprog_image_set_cut_off(run->image, true);
}

/* Takes the library's verdict. What follows the EDID on a part, or pads a file, is no fault. */
static enum ddcprog_status take_verdict(struct run *run, enum ddcprog_status verdict)
{
    struct ddcprog_image *image = run->image;
    if (verdict > DDCPROG_DIFFERS)
        problem_from(run->problem, NULL, ddcprog_image_error(image));
    if (!verdict || ddcprog_image_error(image)->cause != DDCPROG_CAUSE_TRAILING_DATA)
        return verdict;
    if (run->options->file)
        ddcprog_image_trim(image);
    else
        ddcprog_image_set(image, ddcprog_image_data(image),
                          ddcprog_image_edid(image)->declared_size);
    return ddcprog_image_check(image);
}

static enum ddcprog_status repair_like(struct repair *repair, bool is_as_found)
{
    struct run *run = repair->run;
    struct ddcprog_image *unit = allocated(ddcprog_image_new());
    ddcprog_image_copy(unit, run->image);
    repair->mender = allocated(ddcprog_mender_new(unit));
    enum ddcprog_status status = offer_references(run, repair->mender);
    if (!status)
        status = take_verdict(
            run, ddcprog_image_repair_like(run->image, repair->mender, repair_flags(run->options)));
    if (is_as_found && ddcprog_image_size(run->image) > ddcprog_image_size(run->other))
        ddcprog_image_copy(run->other, unit);
    ddcprog_image_free(unit);
    return status;
}

static enum ddcprog_status repair_without_reference(struct repair *repair)
{
    struct run *run = repair->run;
    unsigned flags = repair_flags(run->options);
    struct ddcprog_image *proved = allocated(ddcprog_image_new());
    ddcprog_image_copy(proved, run->image);
    ddcprog_image_repair(proved, flags & ~DDCPROG_REPAIR_FIX_CHECKSUM);
    enum ddcprog_status verdict = ddcprog_image_repair(run->image, flags);
    repair->is_unproved = !ddcprog_image_equal(proved, run->image);
    ddcprog_image_free(proved);
    return take_verdict(run, verdict);
}

enum ddcprog_status apply_repair(struct repair *repair, const struct ddcprog_image *source)
{
    struct run *run = repair->run;
    bool is_as_found = source == run->other;
    ddcprog_image_copy(run->image, source);
    if (has(run->options, &option_like) && is_as_found && !run->options->file)
        read_further(run);
    decide_if_cut_off(repair);
    enum ddcprog_status status = has(run->options, &option_like) ? repair_like(repair, is_as_found)
                                                                 : repair_without_reference(repair);
    if (status == DDCPROG_REFUSED && repair->is_from_log)
        problem_set(run->problem, DDCPROG_CAUSE_UNSUPPORTED,
                    "repair the part itself, or add --force to drop the extensions unseen",
                    "the log shows only block 0, which is no sign that the monitor lacks the rest; "
                    "nothing was dropped");
    else if (status == DDCPROG_REFUSED)
        problem_hint(run->problem,
                     "%s, or add --drop-bad-extensions --force to drop the rest unseen",
                     ddcprog_image_error(run->image)->hint);
    return status;
}
