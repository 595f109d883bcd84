/* SPDX-License-Identifier: MIT */
/* The options of 'repair'. */
#ifndef CLI_REPAIR_OPTIONS_H
#define CLI_REPAIR_OPTIONS_H

#include "options/common.h"

extern const struct option_spec option_like, option_fix_checksum, option_drop_bad_extensions;

#endif
