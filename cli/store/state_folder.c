/* SPDX-License-Identifier: MIT */
#include "store/state_folder.h"

#include "files/files.h"

#include <errno.h>
#include <libgen.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <sys/fsuid.h>
#include <sys/stat.h>
#include <unistd.h>

void state_folder_find(char *folder, size_t capacity)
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

int state_folder_make(const char *folder)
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
            sync_folder_of(path);
        else if (errno != EEXIST && access(path, F_OK) != 0)
            return errno == ENOENT ? EACCES : errno;
        *slash = '/';
    }
    return 0;
}

/* The nearest folder that exists decides. An id of -1 changes nothing, and gives the present one.
 */
struct file_owner state_folder_enter(const char *folder)
{
    const struct file_owner earlier = {(uid_t)setfsuid((uid_t)-1), (gid_t)setfsgid((gid_t)-1)};
    if (geteuid() != 0)
        return earlier;
    char copy[PATH_MAX];
    snprintf(copy, sizeof copy, "%s", folder);
    struct stat status;
    char *path = copy;
    while (stat(path, &status) != 0) {
        if (!strchr(path, '/') || !path[1])
            return earlier;
        path = dirname(path);
    }
    if (status.st_uid != 0) {
        setfsgid(status.st_gid);
        setfsuid(status.st_uid);
    }
    return earlier;
}

void state_folder_leave(struct file_owner earlier)
{
    setfsuid(earlier.user);
    setfsgid(earlier.group);
}
