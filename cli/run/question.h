/* SPDX-License-Identifier: MIT */
/* Questions, which are asked only on a terminal. */
#ifndef CLI_QUESTION_H
#define CLI_QUESTION_H

#include "options/options.h"

bool may_ask(const struct options *options);

/* Asks "`action` `object`? [y/N]". */
bool user_agrees_to(const char *action, const char *object);

#endif
