/* SPDX-License-Identifier: MIT */
#include "base/problem.h"

#include "base/hints.h"

#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

void problem_clear(struct problem *problem)
{
    problem->cause = DDCPROG_CAUSE_NONE;
    problem->offset = -1;
    problem->line = 0;
    problem->message[0] = problem->hint[0] = '\0';
}

void problem_set(struct problem *problem, enum ddcprog_cause cause, const char *hint,
                 const char *format, ...)
{
    problem_clear(problem);
    problem->cause = cause;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(problem->message, sizeof problem->message, format, arguments);
    va_end(arguments);
    problem_hint(problem, "%s", hint);
}

void problem_hint(struct problem *problem, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(problem->hint, sizeof problem->hint, format, arguments);
    va_end(arguments);
    name_commands_in_hint(problem->hint, sizeof problem->hint);
}

void problem_from(struct problem *problem, const char *file, const struct ddcprog_detail *detail)
{
    problem_set(problem, detail->cause, detail->hint, "%s%s%s", file ? file : "", file ? ": " : "",
                detail->message);
    problem->offset = detail->offset;
    problem->line = detail->line;
}

void *allocated(void *pointer)
{
    if (pointer)
        return pointer;
    fputs("ddcprog: out of memory\n", stderr);
    _exit(DDCPROG_BAD_INPUT);
}
