/* SPDX-License-Identifier: MIT */
#include "backup/state_folder.h"

#include <ddcprog.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/fsuid.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

void ddc_find_state_folder(char *folder, size_t capacity)
{
    folder[0] = '\0';
    const char *state = getenv("XDG_STATE_HOME");
    const char *home = getenv("HOME");
    struct passwd entry;
    struct passwd *user = NULL;
    char strings[4096];
    bool has_state = state && state[0];
    if (!has_state && !(home && home[0]) &&
        getpwuid_r(geteuid(), &entry, strings, sizeof strings, &user) == 0 && user)
        home = user->pw_dir;
    if (has_state)
        snprintf(folder, capacity, "%s/ddcprog", state);
    else if (home && home[0])
        snprintf(folder, capacity, "%s/.local/state/ddcprog", home);
}

int ddc_sync_folder_of(const char *path)
{
    char copy[PATH_MAX];
    snprintf(copy, sizeof copy, "%s", path);
    int fd = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd < 0)
        return errno;
    int number = fsync(fd) != 0 && errno != EINVAL ? errno : 0;
    close(fd);
    return number;
}

int ddc_make_folder(const char *folder)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/", folder);
    if (!folder[0])
        return ENOENT;
    if (access(folder, F_OK) == 0)
        return 0;
    for (char *slash = path; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        if (mkdir(path, 0700) == 0)
            ddc_sync_folder_of(path);
        else if (errno != EEXIST && access(path, F_OK) != 0)
            return errno == ENOENT ? EACCES : errno;
        *slash = '/';
    }
    return 0;
}

/* Cuts `path` to the nearest file or folder on it that exists. NULL if there is none. */
static const char *nearest_existing(char *path, struct stat *status)
{
    while (stat(path, status) != 0) {
        if (strlen(path) <= 1)
            return NULL;
        path = dirname(path);
    }
    return path;
}

struct ddc_file_owner ddc_act_as_owner_of(const char *folder)
{
    /* An id of -1 changes nothing, and gives the present one. */
    const struct ddc_file_owner earlier = {(uid_t)setfsuid((uid_t)-1), (gid_t)setfsgid((gid_t)-1)};
    char copy[PATH_MAX];
    snprintf(copy, sizeof copy, "%s", folder);
    struct stat status;
    if (geteuid() == 0 && nearest_existing(copy, &status) && status.st_uid != 0) {
        setfsgid(status.st_gid);
        setfsuid(status.st_uid);
    }
    return earlier;
}

void ddc_act_as(struct ddc_file_owner owner)
{
    setfsuid(owner.user);
    setfsgid(owner.group);
}

static int check_writable(char *folder)
{
    struct stat status;
    struct statvfs disk;
    const char *nearest = nearest_existing(folder, &status);
    if (!nearest || !S_ISDIR(status.st_mode))
        return nearest ? ENOTDIR : ENOENT;
    if (faccessat(AT_FDCWD, nearest, W_OK | X_OK, AT_EACCESS) != 0)
        return errno;
    return statvfs(nearest, &disk) == 0 && disk.f_blocks && !disk.f_bavail ? ENOSPC : 0;
}

int ddcprog_state_folder(char *path, size_t capacity)
{
    char folder[STATE_FOLDER_MAX];
    ddc_find_state_folder(folder, sizeof folder);
    snprintf(path, capacity, "%s", folder);
    struct ddc_file_owner earlier = ddc_act_as_owner_of(folder);
    int number = check_writable(folder);
    ddc_act_as(earlier);
    return number;
}
