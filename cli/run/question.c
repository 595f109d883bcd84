/* SPDX-License-Identifier: MIT */
#include "run/question.h"

#include "options/common.h"

#include "base/text.h"

#include <string.h>
#include <strings.h>
#include <unistd.h>

bool may_ask(const struct options *options)
{
    return !has(options, &option_yes) && isatty(STDIN_FILENO);
}

bool user_agrees_to(const char *action, const char *object)
{
    fprintf(stderr, "%s ", action);
    put_text(stderr, object);
    fputs("? [y/N] ", stderr);
    fflush(stderr);
    char answer[64];
    if (!fgets(answer, sizeof answer, stdin))
        return false;
    answer[strcspn(answer, " \r\n")] = '\0';
    return strcasecmp(answer, "y") == 0 || strcasecmp(answer, "yes") == 0;
}
