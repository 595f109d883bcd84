/* SPDX-License-Identifier: MIT */
/* The library's hints give the next step in words. This names the command that takes that step. */
#ifndef CLI_HINTS_H
#define CLI_HINTS_H

#include <stddef.h>

/* Rewrites `hint` in place. A second call changes nothing more. */
void name_commands_in_hint(char *hint, size_t capacity);

#endif
