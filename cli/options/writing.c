/* SPDX-License-Identifier: MIT */
#include "options/writing.h"

const struct option_spec option_lock = {
    .name = "lock",
    .help = "then lock the part, and prove it",
};

const struct option_spec option_fuse_only = {
    .name = "fuse-only",
    .help = "lock without the proof, for a part that gets its WP strap later",
};

const struct option_spec option_require_proof = {
    .name = "require-proof",
    .help = "fail unless the lock is proved; a part that merely refuses writes does not pass",
    .excludes = OPTION_LIST(&option_fuse_only),
};

const struct option_spec option_check_ddc1 = {
    .name = "check-ddc1",
    .help = "inspect the DDC1 stream before 7Fh is written; needs a power line",
};

const struct option_spec option_dry_run = {
    .name = "dry-run",
    .help = "say what would be written, and stop",
};

const struct option_spec option_backup = {
    .name = "backup",
    .argument = "FILE",
    .help = "save the earlier contents here, not under $XDG_STATE_HOME/ddcprog",
    .excludes = OPTION_LIST(&option_no_backup),
};

const struct option_spec option_no_backup = {
    .name = "no-backup",
    .help = "do not save the earlier contents",
};
