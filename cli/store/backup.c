/* SPDX-License-Identifier: MIT */
#include "store/backup.h"

#include "base/text.h"
#include "files/files.h"
#include "files/hash.h"
#include "socket/target.h"
#include "store/state_folder.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define FORMAT_VERSION "v1"
#define SEGMENT_SIZE ((size_t)2 * DDCPROG_BLOCK_SIZE)
#define MAX_SUFFIX 100000

void socket_key(const char *device, const struct ddcprog_socket_info *info, char *key)
{
    char place[PATH_MAX];
    if (info->bus->number >= 0) {
        snprintf(key, SOCKET_KEY_MAX, "i2c-%d-%02x", info->bus->number, info->address);
        return;
    }
    bool is_simulated = simulated_part_path(device, place);
    char *real = is_simulated ? realpath(place, NULL) : NULL;
    const char *sda = strstr(device, ",sda=");
    if (real)
        snprintf(place, sizeof place, "%s", real);
    else if (!is_simulated)
        snprintf(place, sizeof place, "%.*s", sda ? (int)strcspn(sda + 1, ",") : 0,
                 sda ? sda + 1 : "");
    free(real);
    snprintf(key, SOCKET_KEY_MAX, "%s-%012llx-%02x", is_simulated ? "sim" : "gpio",
             (unsigned long long)(hash_bytes(place, strlen(place)) >> 16), info->address);
}

void backup_folder(char *folder, size_t capacity)
{
    state_folder_find(folder, capacity);
}

static struct stat stored_record(const struct backup *backup)
{
    struct stat status = {0};
    if (lstat(backup->earlier.path, &status) != 0)
        lstat(backup->earlier.link, &status);
    return status;
}

/* A second block that is blank, or the first again, is what a 128-byte part shows too. */
static bool is_of_larger_part(const struct ddcprog_image *found, size_t size)
{
    const uint8_t *data = found ? ddcprog_image_data(found) : NULL;
    for (size_t at = size; found && at < ddcprog_image_size(found); at++) {
        if (data[at] != 0xff && data[at] != data[at % size])
            return true;
    }
    return false;
}

void backup_begin(struct backup *backup, const char *device, const struct ddcprog_socket_info *info)
{
    *backup = (struct backup){.device = device, .part = info->part};
    state_folder_find(backup->folder, sizeof backup->folder);
    socket_key(device, info, backup->key);
    record_load(&backup->earlier, backup->folder, backup->key);
    if (info->part && is_of_larger_part(backup->earlier.found, info->part->size))
        record_free(&backup->earlier);
    backup->stored = stored_record(backup);
}

static bool file_holds(const char *path, const struct ddcprog_image *contents)
{
    struct ddcprog_image *held = load_backup(path);
    size_t size = ddcprog_image_size(contents);
    bool is_same = held && ddcprog_image_size(held) == size &&
                   memcmp(ddcprog_image_data(held), ddcprog_image_data(contents), size) == 0;
    ddcprog_image_free(held);
    return is_same;
}

/* These return 0 or an errno. */
static int fill_file(int fd, const struct ddcprog_image *contents)
{
    size_t size = ddcprog_image_size(contents);
    errno = ENOSPC; /* what a short write means */
    bool is_saved = write(fd, ddcprog_image_data(contents), size) == (ssize_t)size && !fsync(fd);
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
        return file_holds(path, contents) ? 0 : EEXIST;
    int fd = open(path, O_WRONLY | (exists ? 0 : O_CREAT | O_EXCL), 0666);
    if (fd < 0)
        return errno;
    int number = fill_file(fd, contents);
    if (number)
        unlink(path);
    return number ? number : sync_folder_of(path);
}

static int create_numbered(struct backup *backup, const char *wanted,
                           const struct ddcprog_image *contents)
{
    snprintf(backup->path, sizeof backup->path, "%s", wanted);
    int number = create_file(backup->path, contents);
    for (unsigned suffix = 1; number == EEXIST && suffix < MAX_SUFFIX; suffix++) {
        snprintf(backup->path, sizeof backup->path, "%.*s.%u", PATH_MAX - 16, wanted, suffix);
        number = create_file(backup->path, contents);
    }
    return number;
}

static int create_in_folder(struct backup *backup, const struct ddcprog_image *contents)
{
    if (backup->earlier.backup[0] && file_holds(backup->earlier.backup, contents)) {
        memcpy(backup->path, backup->earlier.backup, sizeof backup->path);
        return 0;
    }
    char date[32];
    char path[PATH_MAX];
    time_t now = time(NULL);
    struct tm utc;
    strftime(date, sizeof date, "%Y%m%dT%H%M%SZ", gmtime_r(&now, &utc));
    uint64_t hash = hash_bytes(ddcprog_image_data(contents), ddcprog_image_size(contents));
    snprintf(path, sizeof path, "%s/backup-" FORMAT_VERSION "-%s-%s-%08x.bin", backup->folder, date,
             backup->key, (unsigned)(hash >> 32));
    struct file_owner owner = state_folder_enter(backup->folder);
    int number = state_folder_make(backup->folder);
    if (!number)
        number = create_numbered(backup, path, contents);
    state_folder_leave(owner);
    return number;
}

/* A self-test saves both halves, whatever part is named. */
static bool may_exceed_part(const struct backup *backup, const struct ddcprog_image *contents)
{
    if (ddcprog_image_size(contents) != SEGMENT_SIZE)
        return false;
    return backup->part ? backup->part->size < SEGMENT_SIZE
                        : !is_of_larger_part(contents, DDCPROG_BLOCK_SIZE);
}

static enum ddcprog_status save(struct backup *backup, const struct ddcprog_image *contents,
                                const char *path, struct problem *problem)
{
    int number =
        path ? create_numbered(backup, path, contents) : create_in_folder(backup, contents);
    if (number) {
        backup->path[0] = '\0';
        return BAD_INPUT(problem, FILE,
                         "make room, set XDG_STATE_HOME or --backup to a place that you can write, "
                         "or use --no-backup",
                         "cannot save a backup in %s: %s; nothing was written",
                         path ? path : backup->folder,
                         number == EINVAL ? "not a regular file" : strerror(number));
    }
    return DDCPROG_OK;
}

void backup_lend_record(const struct backup *backup, struct ddcprog_job_options *options)
{
    options->interrupted = backup->earlier.found;
    options->intended = backup->earlier.intended;
}

/* `otherwise` stands in for what a record of release 1.0 leaves out. */
static enum ddcprog_kinship kinship_of(const struct record *record, const struct ddcprog_image *now,
                                       const struct ddcprog_image *otherwise)
{
    if (!record->found)
        return DDCPROG_KIN_NONE;
    return ddcprog_image_kinship(now, record->found,
                                 record->intended ? record->intended : otherwise);
}

const struct ddcprog_image *backup_earlier_contents(const struct backup *backup,
                                                    const struct ddcprog_image *now)
{
    const struct ddcprog_image *found = backup->earlier.found;
    return kinship_of(&backup->earlier, now, found) == DDCPROG_KIN_SAME_UNIT ? found : NULL;
}

static bool is_finished_work(const struct ddcprog_plan *plan)
{
    struct ddcprog_image *copy = allocated(ddcprog_image_new());
    ddcprog_image_set(copy, ddcprog_image_data(plan->before), ddcprog_image_size(plan->before));
    ddcprog_image_trim(copy);
    bool is_finished =
        ddcprog_image_edid(copy)->contents == DDCPROG_CONTENTS_BLANK || !ddcprog_image_check(copy);
    ddcprog_image_free(copy);
    return is_finished;
}

/*
 * To another job, what the earlier one wrote would count as the one torn page that a record allows.
 * A fresh record avoids that, and costs nothing where there is no backup to remember.
 */
static bool needs_fresh_record(const struct record *earlier, const struct ddcprog_plan *plan)
{
    return !earlier->backup[0] && earlier->intended &&
           !is_same_image(earlier->intended, plan->after) &&
           has_torn_byte(plan->before, earlier->found, plan->after);
}

/* A job that takes up an unfinished one keeps what that one found, and its backup, on record. */
static void record_job(struct backup *backup, const struct ddcprog_plan *plan)
{
    struct record *earlier = &backup->earlier;
    bool takes_up = kinship_of(earlier, plan->before, plan->after) && !is_finished_work(plan);
    backup->kinship = takes_up ? ddcprog_image_kinship(plan->before, earlier->found, plan->after)
                               : DDCPROG_KIN_NONE;
    char *real = backup->path[0] ? realpath(backup->path, NULL) : NULL;
    struct file_owner owner = state_folder_enter(backup->folder);
    if (backup->kinship && !needs_fresh_record(earlier, plan))
        record_store(earlier, earlier->found, plan->after, earlier->backup);
    else if (state_folder_make(backup->folder) == 0)
        record_store(earlier, plan->before, plan->after, real ? real : "");
    state_folder_leave(owner);
    free(real);
    backup->stored = stored_record(backup);
}

static bool restores_earlier_backup(const struct backup *backup)
{
    return backup->kinship == DDCPROG_KIN_SAME_UNIT && backup->earlier.backup[0];
}

enum ddcprog_status backup_prepare(struct backup *backup, const struct ddcprog_plan *plan,
                                   bool is_wanted, const char *path, struct problem *problem)
{
    enum ddcprog_status status =
        is_wanted && !plan->is_blank ? save(backup, plan->before, path, problem) : DDCPROG_OK;
    if (status)
        return status;
    record_job(backup, plan);
    backup->may_exceed_part = may_exceed_part(
        backup, restores_earlier_backup(backup) ? backup->earlier.found : plan->before);
    return DDCPROG_OK;
}

void backup_explain_restore(const struct backup *backup, const struct ddcprog_result *result,
                            bool force, struct problem *problem)
{
    /* The backup is not of the part that is in the socket now. */
    if (problem->cause == DDCPROG_CAUSE_PART_CHANGED)
        return;
    const char *path = restores_earlier_backup(backup) ? backup->earlier.backup : backup->path;
    if (!path[0]) {
        problem_hint(problem, "no backup was taken: check the part's contacts, and write it again");
        return;
    }
    char *file = shell_word(path);
    char *socket = shell_word(backup->device);
    const char *part = backup->part ? backup->part->name : NULL;
    bool is_short = backup->may_exceed_part && (part || result->part_size < SEGMENT_SIZE);
    const char *length = is_short ? " --length 128" : "";
    problem_hint(problem, "check the part's contacts, then run that command, or this one again%s",
                 is_short && !part
                     ? "; in case the part has 256 bytes, follow that command with the same "
                       "without --length"
                     : "");
    size_t used = strlen(problem->message);
    snprintf(problem->message + used, sizeof problem->message - used,
             "; restore the backup with: ddcprog write --raw%s -d %s%s%s%s %s%s", length, socket,
             part ? " -p " : "", part ? part : "", force ? " --force" : "",
             file[0] == '-' ? "./" : "", file);
    free(file);
    free(socket);
}

/* Putting back what an unfinished job had left does not finish it. */
bool backup_leaves_whole(const struct backup *backup, enum ddcprog_status status)
{
    if (status == DDCPROG_OK || status == DDCPROG_UNLOCKED)
        return true;
    return status != DDCPROG_DAMAGED && !backup->kinship;
}

void backup_end(struct backup *backup, bool part_is_whole)
{
    /* The bus may be free again by now, so the record may be another process's. */
    struct stat now = stored_record(backup);
    if (part_is_whole && now.st_ino && now.st_ino == backup->stored.st_ino &&
        now.st_mtim.tv_sec == backup->stored.st_mtim.tv_sec &&
        now.st_mtim.tv_nsec == backup->stored.st_mtim.tv_nsec)
        record_remove(&backup->earlier);
    record_free(&backup->earlier);
}
