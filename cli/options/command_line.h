/* SPDX-License-Identifier: MIT */
/* Reads the command line and prints the help, with argp. */
#ifndef CLI_COMMAND_LINE_H
#define CLI_COMMAND_LINE_H

#include "options/options.h"

/*
 * Options may stand before the command, so the words are first split by the options of all
 * commands: `known` is a list of their groups that ends with NULL. No argument is checked yet.
 * --json is noted even if this fails.
 */
enum ddcprog_status command_line_split(struct options *words,
                                       const struct option_group *const *known, int argc,
                                       char **argv, struct problem *problem);

/* Takes each of `words` as the option of that name in `groups`, and checks it. */
enum ddcprog_status command_line_bind(struct options *options, const struct options *words,
                                      const struct option_group *groups, struct problem *problem);

/* `about` is in argp's form: what goes before the options, \v, and what goes after. */
void command_line_help(const char *name, const char *arguments, const char *about,
                       const struct option_group *groups);

#endif
