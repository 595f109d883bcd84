/* SPDX-License-Identifier: MIT */
#include "fields/fields.h"
#include "files/save.h"

static enum ddcprog_status run_create(struct run *run)
{
    const struct options *options = run->options;
    const char *path = options->text[OPTION_OUTPUT];
    if (!has(options, OPT(MODE)))
        return BAD_INPUT(run->problem, USAGE, "add one, as in --mode \"$(cvt 1280 720 60)\"",
                         "'create' needs --mode");
    unsigned flags = (has(options, OPT(ANALOG)) ? DDCPROG_CREATE_ANALOG : 0) |
                     (has(options, OPT(AUDIO) | OPT(PHYSICAL_ADDRESS)) ? DDCPROG_CREATE_HDMI : 0);
    if ((flags & DDCPROG_CREATE_HDMI) && has(options, OPT(FIT)) &&
        options->number[OPTION_FIT] < 2 * DDCPROG_BLOCK_SIZE)
        return BAD_INPUT(run->problem, USAGE,
                         "leave out --audio and --physical-address, or use a larger part",
                         "an EDID for HDMI needs 256 bytes");
    enum ddcprog_status status =
        ddcprog_image_create(run->image, options->text[OPTION_MODE], flags);
    if (status)
        problem_from(run->problem, NULL, ddcprog_image_error(run->image));
    if (!status)
        status = fields_apply(options, run->image, run->problem);
    if (!status)
        status = image_save(run, path);
    if (!status && has(options, OPT(DEVICE)))
        report_note(run->report, "no part was written; 'ddcprog write' does that");
    return status ? status : image_report_saved(run, "created", path);
}

const struct command command_create = {
    "create",
    NULL,
    "Make a new EDID for one mode",
    "--mode is required. The EDID is for a digital input, or with --analog for VGA. --audio or "
    "--physical-address makes it one for HDMI, of 256 bytes. 'ddcprog write' puts it on a part.",
    OPTS_FIELDS | OPT(ANALOG) | OPT(OUTPUT) | OPT(FORMAT),
    run_create,
};
