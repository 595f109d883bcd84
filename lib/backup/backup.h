/* SPDX-License-Identifier: MIT */
/* Backup files, which hold a part's bytes from offset 0. See docs/formats.md. */
#ifndef DDC_BACKUP_H
#define DDC_BACKUP_H

#include "image/image.h"

#define SOCKET_ID_MAX 32

/*
 * Makes the id of a socket that has no bus number, into SOCKET_ID_MAX bytes. `place` is `length`
 * characters that tell it from the other sockets of its `kind`.
 */
void ddc_make_socket_id(char *id, const char *kind, const char *place, size_t length,
                        uint8_t address);

/* The path for a new backup in `folder`, into PATH_MAX bytes. */
void ddc_name_backup(char *path, const char *folder, const char *socket_id,
                     const struct ddcprog_image *contents);

/*
 * Saves and syncs a backup, and returns 0 or an errno. A file that holds something else is kept,
 * and `path`, of PATH_MAX bytes, then gets a suffix.
 */
int ddc_save_backup(char *path, const struct ddcprog_image *contents);

/* Reads a regular file that fits in `capacity`. Returns its size, or 0 if that cannot be done. */
size_t ddc_read_file(const char *path, void *data, size_t capacity);

bool ddc_file_holds(const char *path, const struct ddcprog_image *contents);

#endif
