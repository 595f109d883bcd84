/* SPDX-License-Identifier: MIT */
/* The options of the commands that write to a part. */
#ifndef CLI_WRITING_OPTIONS_H
#define CLI_WRITING_OPTIONS_H

#include "options/common.h"

extern const struct option_spec option_lock, option_fuse_only, option_require_proof,
    option_check_ddc1, option_dry_run, option_backup, option_no_backup;

#define BACKUP_OPTIONS &option_backup, &option_no_backup
#define LOCK_OPTIONS &option_lock, &option_fuse_only, &option_require_proof

#endif
