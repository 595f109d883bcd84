/* SPDX-License-Identifier: MIT */
/* The user's folder of backups and journals. */
#ifndef DDC_STATE_FOLDER_H
#define DDC_STATE_FOLDER_H

#include <limits.h>
#include <stddef.h>
#include <sys/types.h>

/* This leaves room in a path for the name of any file in the folder. */
#define STATE_FOLDER_MAX (PATH_MAX / 2)

/* Into `folder`; empty if the environment names no place. */
void ddc_find_state_folder(char *folder, size_t capacity);

/* Makes the folder, and those above it. Returns 0 or an errno. */
int ddc_make_folder(const char *folder);

/* Makes a file's name durable. Returns 0 or an errno. */
int ddc_sync_folder_of(const char *path);

struct ddc_file_owner {
    uid_t user;
    gid_t group;
};

/*
 * Root, in a folder that is a user's, works on files as that user until ddc_act_as() is given the
 * result. So what it makes there is the user's. This holds for the calling thread alone.
 */
struct ddc_file_owner ddc_act_as_owner_of(const char *folder);
void ddc_act_as(struct ddc_file_owner owner);

#endif
