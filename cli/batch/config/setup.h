/* SPDX-License-Identifier: MIT */
/* What a station is to do, from the command line and the job file. Nothing here is opened. */
#ifndef CLI_SETUP_H
#define CLI_SETUP_H

#include "batch/config/job_file.h"
#include "batch/config/options.h"

#define MAX_INPUTS 8
#define MAX_BAYS MAX_SOCKETS

enum panel_role { PANEL_START, PANEL_BUSY, PANEL_PASS, PANEL_FAIL, PANEL_ROLES };

/* Its line is that of the job file, or 0 for the command line. */
struct setting {
    const char *text; /* NULL if it was not given */
    uint32_t line;
};

struct input_setup {
    struct setting name; /* NULL for the one input of a job that names none */
    struct setting template;
    struct options options; /* the job's, with the input's own over them */
    struct options own;     /* which of them its section set, or turned off */
};

struct bay_setup {
    struct setting name;
    struct setting sockets[MAX_INPUTS];
    struct setting panel[PANEL_ROLES];
};

struct setup {
    struct options options;
    struct input_setup inputs[MAX_INPUTS];
    size_t input_count;
    struct bay_setup bays[MAX_BAYS];
    size_t bay_count;

    const char *path;         /* of the job file, or NULL */
    char folder[PATH_MAX];    /* that it is in, with its slash; empty for the current one */
    struct job_file file;     /* which owns the strings */
    struct options from_file; /* the options whose values it gave */
};

static inline const char *panel_role_name(enum panel_role role)
{
    static const char *const names[] = {"start", "busy", "pass", "fail"};
    return names[role];
}

/* Puts the job file and `line` before the problem's message, unless `line` is 0. */
void setup_cite_line(const struct setup *setup, uint32_t line, struct problem *problem);

/* The line that an option's text was borrowed from, or 0 for the command line. */
uint32_t setup_line_of(const struct setup *setup, const char *text);

/* Where a command that `option` gives is to run: the job file's folder, or empty for this one.
 */
const char *setup_folder_for(const struct setup *setup, const struct option_spec *option);

void setup_free(struct setup *setup);

#endif
