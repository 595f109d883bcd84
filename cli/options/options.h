/* SPDX-License-Identifier: MIT */
/* How an option is declared, and the options that a command line or a job file gave. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "base/problem.h"

/* Each option is one constant of this type, beside the code that uses it. */
struct option_spec {
    const char *name;
    char letter;          /* or 0 */
    const char *argument; /* its name in the help, or NULL for a switch */
    const char *help;
    /* Checks the argument, and may give it a number. NULL takes any text. */
    enum ddcprog_status (*parse)(const struct option_spec *option, const char *text,
                                 uint32_t *number, struct problem *problem);
    const struct option_spec *const *excludes; /* the options that contradict it, or NULL */
    bool repeats;                              /* every argument counts, not only the last */
    bool is_path;                              /* a job file gives it relative to its own folder */
};

/* A list of options ends with NULL. */
#define OPTION_LIST(...) ((const struct option_spec *const[]){__VA_ARGS__, NULL})

/* The options under one heading of a command's help. A list of groups ends with an empty one. */
struct option_group {
    const char *heading;
    const struct option_spec *const *options;
};

#define OPTION_GROUPS(...) ((const struct option_group[]){__VA_ARGS__, {NULL, NULL}})

#define MAX_OPTION_VALUES 128

struct option_value {
    const struct option_spec *option;
    const char *text; /* borrowed; NULL for a switch */
    uint32_t number;
};

struct options {
    const char *command;
    const char *file;
    struct option_value values[MAX_OPTION_VALUES]; /* in the order given */
    size_t count;
};

/* For `parse`: a number from 0, and a number from 1. */
enum ddcprog_status parse_option_number(const struct option_spec *option, const char *text,
                                        uint32_t *number, struct problem *problem);
enum ddcprog_status parse_option_count(const struct option_spec *option, const char *text,
                                       uint32_t *number, struct problem *problem);

/* The first of `list` that was given, or NULL. */
const struct option_spec *options_first_of(const struct options *options,
                                           const struct option_spec *const *list);

/* Whether any of the named options was given. */
#define has(options, ...) (options_first_of(options, OPTION_LIST(__VA_ARGS__)) != NULL)

/* NULL and 0 for an option that was not given. */
const char *option_text(const struct options *options, const struct option_spec *option);
uint32_t option_number(const struct options *options, const struct option_spec *option);

/* For an option that repeats: how often it was given, and each argument by index from 0. */
size_t option_times(const struct options *options, const struct option_spec *option);
const char *option_text_at(const struct options *options, const struct option_spec *option,
                           size_t index);

bool option_is_in(const struct option_spec *option, const struct option_spec *const *list);

/* By its long name, in any letter case. NULL if no group has it. */
const struct option_spec *option_find(const struct option_group *groups, const char *name);

/* Takes one option as the command line would. `text` is borrowed, and is NULL for a switch. */
enum ddcprog_status options_set(struct options *options, const struct option_spec *option,
                                const char *text, struct problem *problem);
void options_unset(struct options *options, const struct option_spec *const *list);

/* Refuses options that contradict each other. */
enum ddcprog_status options_check(const struct options *options, struct problem *problem);

#endif
