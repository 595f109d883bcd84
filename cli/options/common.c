/* SPDX-License-Identifier: MIT */
#include "options/common.h"

#include <strings.h>

/* Its number is an enum ddcprog_format. */
static enum ddcprog_status parse_format(const struct option_spec *option, const char *text,
                                        uint32_t *number, struct problem *problem)
{
    static const char *const names[] = {"bin", "hex", "ihex", "srec", "c"};
    for (*number = 0; *number < COUNT_OF(names); ++*number) {
        if (strcasecmp(text, names[*number]) == 0)
            return DDCPROG_OK;
    }
    return BAD_INPUT(problem, USAGE, "use bin, hex, ihex, srec or c", "there is no %s '%s'",
                     option->name, text);
}

const struct option_spec option_device = {
    .name = "device",
    .letter = 'd',
    .argument = "SOCKET",
    .help = "where the part is: 3, /dev/i2c-3, HDMI-A-1, gpio or sim:FILE, then any ,KEY=VALUE "
            "(default: $DDCPROG_DEVICE)",
    .repeats = true,
};

const struct option_spec option_part = {
    .name = "part",
    .letter = 'p',
    .argument = "NAME",
    .help = "the part, as in 'ddcprog parts'",
};

const struct option_spec option_force = {
    .name = "force",
    .help = "skip the safety checks on the bus and on what the part holds",
};

const struct option_spec option_trace = {
    .name = "trace",
    .argument = "FILE",
    .help = "record the pins of a gpio or sim: socket as VCD",
    .is_path = true,
};

const struct option_spec option_output = {
    .name = "output",
    .letter = 'o',
    .argument = "FILE",
    .help = "write the data to FILE; - is standard output",
};

const struct option_spec option_format = {
    .name = "format",
    .letter = 'f',
    .argument = "FORM",
    .help = "bin, hex, ihex, srec or c (default: by extension)",
    .parse = parse_format,
};

const struct option_spec option_pick = {
    .name = "pick",
    .argument = "N",
    .help = "take the Nth EDID of a file that holds several",
    .parse = parse_option_count,
};

const struct option_spec option_raw = {
    .name = "raw",
    .help = "take the bytes as they are, valid EDID or not",
};

const struct option_spec option_offset = {
    .name = "offset",
    .argument = "N",
    .help = "start at byte N, valid EDID or not",
    .parse = parse_option_number,
};

const struct option_spec option_length = {
    .name = "length",
    .argument = "N",
    .help = "take N bytes, valid EDID or not",
    .parse = parse_option_count,
};

const struct option_spec option_ddc1 = {
    .name = "ddc1",
    .help = "read the VCLK-clocked stream, not I2C",
};

const struct option_spec option_yes = {
    .name = "yes",
    .letter = 'y',
    .help = "never ask",
};

const struct option_spec option_json = {
    .name = "json",
    .help = "print the outcome as JSON",
};

const struct option_spec option_quiet = {
    .name = "quiet",
    .letter = 'q',
    .help = "say only what went wrong, and warnings",
};

const struct option_spec option_verbose = {
    .name = "verbose",
    .letter = 'v',
    .help = "say more",
};

const struct option_spec option_help = {
    .name = "help",
    .letter = 'h',
    .help = "show this help",
};

const struct option_spec option_version = {
    .name = "version",
    .letter = 'V',
    .help = "show the version",
};
