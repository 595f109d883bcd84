/* SPDX-License-Identifier: MIT */
#include "repair/options.h"

const struct option_spec option_like = {
    .name = "like",
    .argument = "REF",
    .help = "mend from a dump of the same model, or from a folder of dumps",
};

const struct option_spec option_fix_checksum = {
    .name = "fix-checksum",
    .help = "recompute bad checksums, which hides whatever damage caused them",
};

const struct option_spec option_drop_bad_extensions = {
    .name = "drop-bad-extensions",
    .help = "end the EDID before its first bad or missing extension",
};
