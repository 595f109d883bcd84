/* SPDX-License-Identifier: MIT */
/* Files: read with a limit, and written whole or not at all. "-" is a standard stream. */
#ifndef CLI_FILES_H
#define CLI_FILES_H

#include "base/problem.h"

#include <stdio.h>

#define MAX_FILE_SIZE ((size_t)16 << 20)

struct file_data {
    char *bytes; /* to be freed */
    size_t size;
};

/* What to call an input in a message. */
const char *input_name(const char *path);
enum ddcprog_status read_file(const char *path, struct file_data *data, struct problem *problem);

struct output {
    FILE *stream;
    const char *name;
    char *final_path; /* NULL where there is nothing to rename: a pipe or a device */
    char *temporary_path;
};

bool is_standard_stream(const char *path);

/* A NULL path is standard output too. */
enum ddcprog_status output_open(struct output *output, const char *path, struct problem *problem);
enum ddcprog_status output_commit(struct output *output, struct problem *problem);
void output_discard(struct output *output);

bool is_same_file(const char *one, const char *other);

#endif
