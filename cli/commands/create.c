/* SPDX-License-Identifier: MIT */
#include "commands/command.h"
#include "fields/fields.h"
#include "files/save.h"
#include "options/fields.h"

static const struct option_spec option_analog = {
    .name = "analog",
    .help = "make an EDID for VGA",
};

static enum ddcprog_status run_create(struct run *run)
{
    const struct options *options = run->options;
    const char *path = option_text(options, &option_output);
    if (!has(options, &option_mode))
        return BAD_INPUT(run->problem, USAGE, "add one, as in --mode \"$(cvt 1280 720 60)\"",
                         "'create' needs --mode");
    unsigned flags =
        (has(options, &option_analog) ? DDCPROG_CREATE_ANALOG : 0) |
        (has(options, &option_audio, &option_physical_address) ? DDCPROG_CREATE_HDMI : 0);
    if ((flags & DDCPROG_CREATE_HDMI) && has(options, &option_fit) &&
        option_number(options, &option_fit) < 2 * DDCPROG_BLOCK_SIZE)
        return BAD_INPUT(run->problem, USAGE,
                         "leave out --audio and --physical-address, or use a larger part",
                         "an EDID for HDMI needs 256 bytes");
    enum ddcprog_status status =
        ddcprog_image_create(run->image, option_text(options, &option_mode), flags);
    if (status)
        problem_from(run->problem, NULL, ddcprog_image_error(run->image));
    if (!status)
        status = fields_apply(options, run->image, run->problem);
    if (!status)
        status = image_save(run, path);
    if (!status && has(options, &option_device))
        report_note(run->report, "no part was written; 'ddcprog write' does that");
    return status ? status : image_report_saved(run, "created", path);
}

const struct command command_create = {
    .name = "create",
    .summary = "Make a new EDID for one mode",
    .details = "--mode is required. The EDID is for a digital input, or with --analog for VGA. "
               "--audio or --physical-address makes it one for HDMI, of 256 bytes. 'ddcprog write' "
               "puts it on a part.",
    .example = "create --mode \"$(cvt 1280 720 60)\" -o new.bin",
    .options = OPTION_GROUPS(
        {"The new EDID:", OPTION_LIST(&option_analog, &option_output, &option_format)}, FIELD_GROUP,
        GENERAL_GROUP),
    .run = run_create,
};
