/* SPDX-License-Identifier: MIT */
#include "commands/command.h"
#include "fields/fields.h"
#include "files/save.h"
#include "options/fields.h"

static const struct option_spec option_analog = {
    .name = "analog",
    .help = "make an EDID for VGA",
};

static enum ddcprog_status choose_flags(const struct run *run, unsigned *flags)
{
    const struct options *options = run->options;
    bool says_analog = has(options, &option_input) && !option_number(options, &option_input);
    if (has(options, &option_analog) && has(options, &option_input) && !says_analog)
        return BAD_INPUT(run->problem, USAGE, "leave one out",
                         "--analog and --input digital do not go together");
    *flags = has(options, &option_analog) || says_analog ? DDCPROG_CREATE_ANALOG : 0;
    if (!has(options, &option_audio, &option_physical_address) &&
        !option_number(options, &option_hdr))
        return DDCPROG_OK;
    if (has(options, &option_fit) && option_number(options, &option_fit) < 2 * DDCPROG_BLOCK_SIZE)
        return BAD_INPUT(run->problem, USAGE,
                         "leave out --audio, --hdr and --physical-address, or use a larger part",
                         "an EDID for HDMI needs 256 bytes");
    *flags |= DDCPROG_CREATE_HDMI;
    return DDCPROG_OK;
}

static enum ddcprog_status run_create(struct run *run)
{
    const struct options *options = run->options;
    const char *path = option_text(options, &option_output);
    if (!has(options, &option_mode))
        return BAD_INPUT(run->problem, USAGE, "add one, as in --mode 1920x1080@60",
                         "'create' needs --mode");
    unsigned flags = 0;
    enum ddcprog_status status = choose_flags(run, &flags);
    if (status)
        return status;
    status = ddcprog_image_create(run->image, option_text(options, &option_mode), flags);
    if (status)
        problem_from(run->problem, NULL, ddcprog_image_error(run->image));
    if (!status)
        status = fields_create(run);
    if (!status)
        status = image_save(run, path);
    if (!status && has(options, &option_device))
        report_note(run->report, "no part was written; 'ddcprog write' does that");
    return status ? status : image_report_saved(run, "created", path);
}

const struct command command_create = {
    .name = "create",
    .summary = "Make a new EDID for the modes that you give",
    .details = "--mode is required. The EDID is for a digital input, or with --analog for VGA. "
               "--audio, --hdr on or --physical-address makes it one for HDMI. 'ddcprog write' "
               "puts it on a part.",
    .example = "create --mode 1920x1080@60 --audio on -o new.bin",
    .options = OPTION_GROUPS(
        {"The new EDID:", OPTION_LIST(&option_analog, &option_output, &option_format)}, FIELD_GROUP,
        GENERAL_GROUP),
    .run = run_create,
};
