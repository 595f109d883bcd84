/* SPDX-License-Identifier: MIT */
#include "backup/backup.h"

#include "backup/state_folder.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define MAX_SUFFIX 100000

/* 64-bit FNV-1a. The names of stored files hold its values, so it must never change. */
static uint64_t hash(const void *data, size_t size)
{
    uint64_t value = UINT64_C(0xcbf29ce484222325);
    for (size_t i = 0; i < size; i++)
        value = (value ^ ((const uint8_t *)data)[i]) * UINT64_C(0x100000001b3);
    return value;
}

void ddc_make_socket_id(char *id, const char *kind, const char *place, size_t length,
                        uint8_t address)
{
    snprintf(id, SOCKET_ID_MAX, "%s-%012" PRIx64 "-%02x", kind, hash(place, length) >> 16, address);
}

void ddc_name_backup(char *path, const char *folder, const char *socket_id,
                     const struct ddcprog_image *contents)
{
    char date[32];
    time_t now = time(NULL);
    struct tm utc;
    strftime(date, sizeof date, "%Y%m%dT%H%M%SZ", gmtime_r(&now, &utc));
    snprintf(path, PATH_MAX, "%s/backup-v1-%s-%s-%08" PRIx64 ".bin", folder, date, socket_id,
             hash(contents->data, contents->size) >> 32);
}

size_t ddc_read_file(const char *path, void *data, size_t capacity)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size > (off_t)capacity)
        return 0;
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return 0;
    ssize_t size = read(fd, data, capacity);
    close(fd);
    return size == status.st_size ? (size_t)size : 0;
}

bool ddc_file_holds(const char *path, const struct ddcprog_image *contents)
{
    uint8_t held[DDCPROG_MAX_SIZE];
    return ddc_read_file(path, held, sizeof held) == contents->size &&
           memcmp(held, contents->data, contents->size) == 0;
}

static int fill_file(int fd, const struct ddcprog_image *contents)
{
    errno = ENOSPC; /* what a short write means */
    bool is_saved =
        write(fd, contents->data, contents->size) == (ssize_t)contents->size && !fsync(fd);
    int number = is_saved ? 0 : errno;
    return close(fd) != 0 && !number ? errno : number;
}

/* EEXIST if the file holds something else, which may be the only copy of an earlier part. */
static int create_file(const char *path, const struct ddcprog_image *contents)
{
    struct stat status;
    bool exists = stat(path, &status) == 0;
    if (exists && !S_ISREG(status.st_mode))
        return S_ISDIR(status.st_mode) ? EISDIR : EINVAL;
    if (exists && status.st_size)
        return ddc_file_holds(path, contents) ? 0 : EEXIST;
    int fd = open(path, O_WRONLY | O_CLOEXEC | (exists ? 0 : O_CREAT | O_EXCL), 0666);
    if (fd < 0)
        return errno;
    int number = fill_file(fd, contents);
    if (number)
        unlink(path);
    return number ? number : ddc_sync_folder_of(path);
}

int ddc_save_backup(char *path, const struct ddcprog_image *contents)
{
    size_t length = strlen(path);
    int number = create_file(path, contents);
    for (unsigned suffix = 1; number == EEXIST && suffix < MAX_SUFFIX; suffix++) {
        snprintf(path + length, PATH_MAX - length, ".%u", suffix);
        number = create_file(path, contents);
    }
    return number;
}
