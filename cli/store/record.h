/* SPDX-License-Identifier: MIT */
/*
 * The record of a job that has not finished: what it found, what it meant to write, and its backup.
 * See docs/formats.md. A record only helps the next run, so a failure here stops nothing.
 */
#ifndef CLI_RECORD_H
#define CLI_RECORD_H

#include "base/problem.h"

struct record {
    char path[PATH_MAX], link[PATH_MAX]; /* empty if there is no folder for them */
    struct ddcprog_image *found;         /* NULL if there is no record */
    struct ddcprog_image *intended;      /* NULL too in a record of release 1.0 */
    char backup[PATH_MAX];               /* or empty */
};

/* Loads the record of the socket with this key, if there is one. Creates nothing. */
void record_load(struct record *record, const char *folder, const char *key);

/* Replaces what is stored. `backup` may be empty. The loaded images stay as they are. */
void record_store(struct record *record, const struct ddcprog_image *found,
                  const struct ddcprog_image *intended, const char *backup);

/* Whether `now` is what the job left of the very unit that it found, even if it changed a serial.
 */
bool record_fits_unit(const struct record *record, const struct ddcprog_image *now);

/* Removes what is stored. */
void record_remove(const struct record *record);
void record_free(struct record *record);

/* NULL unless `path` is a regular file that could be an image. */
struct ddcprog_image *load_backup(const char *path);

bool is_same_image(const struct ddcprog_image *one, const struct ddcprog_image *other);

/* Whether `now` has a byte that is from neither image. */
bool has_torn_byte(const struct ddcprog_image *now, const struct ddcprog_image *found,
                   const struct ddcprog_image *intended);

#endif
