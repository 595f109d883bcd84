/* SPDX-License-Identifier: MIT */
/* Backups of a part, and the record of a write that has not finished. See docs/formats.md. */
#ifndef CLI_BACKUP_H
#define CLI_BACKUP_H

#include "store/record.h"

#include <sys/stat.h>

#define SOCKET_KEY_MAX 96

struct backup {
    const char *device;
    const struct ddcprog_part *part; /* or NULL */
    char folder[PATH_MAX / 2];       /* empty if the environment names none */
    char key[SOCKET_KEY_MAX];
    char path[PATH_MAX];   /* this job's backup, or empty */
    struct record earlier; /* of an unfinished job on this socket */
    enum ddcprog_kinship
        kinship;          /* of this part to that record, once backup_prepare() has seen it */
    struct stat stored;   /* the record's file, as this job last knew it */
    bool may_exceed_part; /* the backup to restore has 256 bytes, and the part may have 128 */
};

/* A name that is the same for every spelling of one socket. `key` holds SOCKET_KEY_MAX. */
void socket_key(const char *device, const struct ddcprog_socket_info *info, char *key);

/* Where backups go, into `folder`; empty if the environment names no place. */
void backup_folder(char *folder, size_t capacity);

/* Looks for an unfinished job on the socket. Creates nothing. */
void backup_begin(struct backup *backup, const char *device,
                  const struct ddcprog_socket_info *info);

/* Tells a job of the unfinished one, if there is any. */
void backup_lend_record(const struct backup *backup, struct ddcprog_job_options *options);

/* What an unfinished job found, if `now` is what that job left of it; else NULL. */
const struct ddcprog_image *backup_earlier_contents(const struct backup *backup,
                                                    const struct ddcprog_image *now);

/* For before_write: saves a backup if `is_wanted` and the part is not blank, and records the job.
 */
enum ddcprog_status backup_prepare(struct backup *backup, const struct ddcprog_plan *plan,
                                   bool is_wanted, const char *path, struct problem *problem);

/* Ends the message with the command that puts the backup back, unless the part has changed. */
void backup_explain_restore(const struct backup *backup, const struct ddcprog_result *result,
                            bool force, struct problem *problem);

/* Whether a job that backup_prepare() let write, and that ended so, has left the part whole. */
bool backup_leaves_whole(const struct backup *backup, enum ddcprog_status status);

/* Removes the record if the part is whole. */
void backup_end(struct backup *backup, bool part_is_whole);

#endif
