/* SPDX-License-Identifier: MIT */
/* Why something failed: the command's own counterpart of struct ddcprog_detail. */
#ifndef CLI_PROBLEM_H
#define CLI_PROBLEM_H

#include <ddcprog.h>
#include <limits.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define PRINTF_LIKE(at) __attribute__((format(printf, at, (at) + 1)))

struct problem {
    enum ddcprog_cause cause;
    int32_t offset; /* or -1 */
    uint32_t line;  /* or 0 */
    char message[PATH_MAX + 1024];
    char hint[2 * PATH_MAX];
};

void problem_clear(struct problem *problem);
void problem_set(struct problem *problem, enum ddcprog_cause cause, const char *hint,
                 const char *format, ...) PRINTF_LIKE(4);
void problem_hint(struct problem *problem, const char *format, ...) PRINTF_LIKE(2);

/* Copies the library's detail. `file`, unless NULL, goes before the message. */
void problem_from(struct problem *problem, const char *file, const struct ddcprog_detail *detail);

/* Describes a problem, and evaluates to DDCPROG_BAD_INPUT. */
#define BAD_INPUT(problem, cause, ...)                                                             \
    (problem_set(problem, DDCPROG_CAUSE_##cause, __VA_ARGS__),                                     \
     (enum ddcprog_status)DDCPROG_BAD_INPUT)

/* Ends the process if an allocation failed. A write in progress is then as if killed. */
void *allocated(void *pointer) __attribute__((returns_nonnull));

#endif
