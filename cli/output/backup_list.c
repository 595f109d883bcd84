/* SPDX-License-Identifier: MIT */
#include "output/backup_list.h"

#include "base/files.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define ANY_VERSION "backup-v"

/* backup-v1-TIME-SOCKET-HASH.bin, and a number after that if the name was taken. */
static bool parse_name(const char *name, struct backup_entry *entry)
{
    struct tm utc = {0};
    const char *socket = strptime(name, ANY_VERSION "1-%Y%m%dT%H%M%SZ-", &utc);
    const char *hash = socket ? strrchr(socket, '-') : NULL;
    if (!hash || !strstr(hash, ".bin"))
        return false;
    strftime(entry->time, sizeof entry->time, "%Y-%m-%dT%H:%M:%SZ", &utc);
    snprintf(entry->socket, sizeof entry->socket, "%.*s", (int)(hash - socket), socket);
    return true;
}

bool is_named_as_backup(const char *path)
{
    struct backup_entry ignored;
    const char *slash = strrchr(path, '/');
    return parse_name(slash ? slash + 1 : path, &ignored);
}

struct ddcprog_image *load_backup(const char *path)
{
    struct stat status;
    struct file_data data;
    struct problem ignored;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size > DDCPROG_MAX_SIZE ||
        read_file(path, &data, &ignored))
        return NULL;
    struct ddcprog_image *image = allocated(ddcprog_image_new());
    ddcprog_image_set(image, data.bytes, data.size);
    free(data.bytes);
    return image;
}

static void add(struct backup_list *list, const char *name)
{
    struct backup_entry entry;
    char path[PATH_MAX];
    struct stat status;
    snprintf(path, sizeof path, "%s/%s", list->folder, name);
    if (!parse_name(name, &entry) || stat(path, &status) != 0 || !S_ISREG(status.st_mode)) {
        list->unknown++;
        return;
    }
    entry.path = allocated(strdup(path));
    entry.modified = status.st_mtim;
    /* The room doubles whenever the count reaches a power of two. */
    if ((list->count & (list->count - 1)) == 0)
        list->entries = allocated(reallocarray(list->entries, 2 * list->count + 1, sizeof entry));
    list->entries[list->count++] = entry;
}

static int compare_entries(const void *left, const void *right)
{
    const struct backup_entry *one = left;
    const struct backup_entry *other = right;
    int order = strcmp(one->time, other->time);
    if (!order && one->modified.tv_sec != other->modified.tv_sec)
        order = one->modified.tv_sec < other->modified.tv_sec ? -1 : 1;
    if (!order && one->modified.tv_nsec != other->modified.tv_nsec)
        order = one->modified.tv_nsec < other->modified.tv_nsec ? -1 : 1;
    return order ? order : strcmp(one->path, other->path);
}

enum ddcprog_status backup_list_read(struct backup_list *list, struct problem *problem)
{
    *list = (struct backup_list){0};
    ddcprog_state_folder(list->folder, sizeof list->folder);
    DIR *folder = opendir(list->folder);
    if (!folder && errno == ENOENT)
        return DDCPROG_OK;
    if (!folder)
        return BAD_INPUT(problem, FILE, "check its permissions, and XDG_STATE_HOME",
                         "cannot read %s: %s", list->folder, strerror(errno));
    for (const struct dirent *entry; (entry = readdir(folder));) {
        if (strncmp(entry->d_name, ANY_VERSION, strlen(ANY_VERSION)) == 0)
            add(list, entry->d_name);
    }
    closedir(folder);
    if (list->count)
        qsort(list->entries, list->count, sizeof *list->entries, compare_entries);
    return DDCPROG_OK;
}

void backup_list_free(struct backup_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        free(list->entries[i].path);
    free(list->entries);
}
