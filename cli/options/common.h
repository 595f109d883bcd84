/* SPDX-License-Identifier: MIT */
/* The options that commands of every kind share. */
#ifndef CLI_COMMON_OPTIONS_H
#define CLI_COMMON_OPTIONS_H

#include "options/options.h"

extern const struct option_spec option_device, option_part, option_force, option_trace,
    option_output, option_format, option_pick, option_raw, option_offset, option_length,
    option_ddc1, option_yes, option_json, option_quiet, option_verbose, option_help, option_version;

#define MAX_SOCKETS 32

#define FILE_OPTIONS &option_pick, &option_raw
#define RANGE_OPTIONS &option_offset, &option_length
#define SOCKET_OPTIONS &option_device, &option_part, &option_force, &option_trace
#define GENERAL_OPTIONS                                                                            \
    &option_yes, &option_json, &option_quiet, &option_verbose, &option_help, &option_version

/* clang-format off */
#define SOCKET_GROUP {"The part:", OPTION_LIST(SOCKET_OPTIONS)}
#define GENERAL_GROUP {"General:", OPTION_LIST(GENERAL_OPTIONS)}
/* clang-format on */

#endif
