/* SPDX-License-Identifier: MIT */
/* The backups in the folder, by their names. See docs/formats.md. */
#ifndef CLI_BACKUP_LIST_H
#define CLI_BACKUP_LIST_H

#include "base/problem.h"

#include <time.h>

struct backup_entry {
    char *path;
    char time[24]; /* as in 2026-12-20T13:14:12Z */
    char socket[96];
    struct timespec modified; /* orders those of one second */
};

struct backup_list {
    char folder[PATH_MAX / 2];
    struct backup_entry *entries; /* oldest first */
    size_t count;
    size_t unknown; /* backups whose names this release does not understand */
};

/* A folder that does not exist yet gives an empty list. After a failure there is nothing to free.
 */
enum ddcprog_status backup_list_read(struct backup_list *list, struct problem *problem);
void backup_list_free(struct backup_list *list);

/* Whether a file has the name of a backup, in whatever folder. */
bool is_named_as_backup(const char *path);

/* A backup's bytes as they are, to be freed. NULL unless it is a regular file that could be one. */
struct ddcprog_image *load_backup(const char *path);

#endif
