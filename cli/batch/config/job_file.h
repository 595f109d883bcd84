/* SPDX-License-Identifier: MIT */
/* The syntax of a job file: its sections and settings, each with its line. */
#ifndef CLI_JOB_FILE_H
#define CLI_JOB_FILE_H

#include "base/files.h"

struct job_entry {
    char *key;   /* NULL for the start of a section */
    char *value; /* or what is between the brackets */
    uint32_t line;
};

struct job_file {
    struct job_entry *entries;
    size_t count, capacity;
};

/* `data` is decoded in place. A problem has its line, but does not name the file. */
enum ddcprog_status job_file_parse(struct job_file *file, struct file_data *data,
                                   struct problem *problem);

/* Needed after a failure too. */
void job_file_free(struct job_file *file);

#endif
