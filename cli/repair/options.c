/* SPDX-License-Identifier: MIT */
#include "repair/options.h"

const struct option_spec option_like = {
    .name = "like",
    .argument = "REF",
    .help = "repair from a dump of the same model, or from a folder of dumps",
};

const struct option_spec option_fix_checksum = {
    .name = "fix-checksum",
    .help = "accept changes that need a new checksum, which can hide damage",
};

const struct option_spec option_drop_bad_extensions = {
    .name = "drop-bad-extensions",
    .help = "end the EDID before its first bad or missing extension",
};
