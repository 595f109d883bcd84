/* SPDX-License-Identifier: MIT */
#include "batch/ledger/side_files.h"

#include "batch/ledger/last_row.h"
#include "batch/ledger/locks.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/sysmacros.h>
#include <sys/vfs.h>
#include <unistd.h>

#define FUSE_MAGIC 0x65735546

void side_files_name(struct ledger *ledger)
{
    static const char *const endings[LEDGER_FILES] = {"", "-wal", "-shm", "-journal", "-last"};
    side_files_free(ledger);
    char *real = realpath(ledger->path, NULL);
    for (size_t i = 0; i < LEDGER_FILES; i++)
        ledger->paths[i] =
            allocated(sqlite3_mprintf("%s%s", real ? real : ledger->path, endings[i]));
    free(real);
}

void side_files_free(struct ledger *ledger)
{
    for (size_t i = 0; i < LEDGER_FILES; i++) {
        sqlite3_free(ledger->paths[i]);
        ledger->paths[i] = NULL;
    }
}

bool side_file_exists(const struct ledger *ledger, enum ledger_file file)
{
    return access(ledger->paths[file], F_OK) == 0;
}

static bool has_contents(const char *path, struct stat *file)
{
    return stat(path, file) == 0 && file->st_size > 0;
}

bool wal_has_rows(const struct ledger *ledger)
{
    struct stat file;
    return has_contents(ledger->paths[FILE_WAL], &file);
}

/* Nothing in a -wal file says whose it is, and SQLite would apply it to any database. */
bool wal_is_of_other_ledger(const struct ledger *ledger)
{
    struct last_row last = last_row_load(ledger);
    struct stat file;
    return wal_has_rows(ledger) &&
           (!has_contents(ledger->path, &file) || (last.inode && last.inode != file.st_ino));
}

/* The kind of file system, if other machines may share it; else NULL. See statfs(2). */
static const char *network_file_system(const char *path)
{
    static const struct {
        uint32_t magic;
        const char *name;
    } kinds[] = {
        {0x00006969, "NFS"},    {0x0000517b, "SMB"},  {0xff534d42, "SMB"},   {0xfe534d42, "SMB"},
        {0x01021997, "9P"},     {0x00c36400, "Ceph"}, {0x5346414f, "AFS"},   {0x6b414653, "AFS"},
        {0x73757245, "Coda"},   {0x01161970, "GFS2"}, {0x7461636f, "OCFS2"}, {0x0bd00bd0, "Lustre"},
        {0x786f4256, "vboxsf"},
    };
    struct statfs system;
    struct stat file;
    if (statfs(path, &system) != 0 || stat(path, &file) != 0)
        return NULL;
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if ((uint32_t)system.f_type == kinds[i].magic)
            return kinds[i].name;
    }
    /* A local disk under FUSE, as with ntfs-3g, has a block device; sshfs and its like have none.
     */
    bool is_remote = (uint32_t)system.f_type == FUSE_MAGIC && major(file.st_dev) == 0;
    return is_remote ? "FUSE, with no disk of its own" : NULL;
}

enum ddcprog_status refuse_other_ledger(const struct ledger *ledger, struct problem *problem)
{
    problem_set(problem, DDCPROG_CAUSE_FILE, "",
                "%s is not the ledger that the last run wrote to: its newest units are missing, "
                "and their serials would be issued again",
                ledger->path);
    problem_hint(problem,
                 "put that ledger back; or go on with serials that were never issued, after "
                 "removing %s",
                 ledger->paths[FILE_LAST]);
    return DDCPROG_BAD_INPUT;
}

enum ddcprog_status side_files_check(const struct ledger *ledger, struct problem *problem)
{
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s", ledger->path);
    const char *network =
        network_file_system(side_file_exists(ledger, FILE_LEDGER) ? ledger->path : dirname(folder));
    if (network)
        return BAD_INPUT(
            problem, FILE,
            "keep it on a local disk, and give each machine its own ledger and serials",
            "the ledger %s is on a network file system (%s), whose locks cannot keep "
            "serials unique",
            ledger->path, network);
    if (wal_is_of_other_ledger(ledger))
        return BAD_INPUT(problem, FILE,
                         "put that ledger back, or give the -wal file its new name and that ending",
                         "%s holds units of a ledger that was moved, removed or replaced",
                         ledger->paths[FILE_WAL]);
    /* In this order, since another process may be creating the ledger right now. */
    bool had_units = last_row_load(ledger).id != 0;
    struct stat file;
    if (!has_contents(ledger->path, &file))
        return had_units ? refuse_other_ledger(ledger, problem) : DDCPROG_OK;
    if (S_ISREG(file.st_mode) && file.st_nlink > 1)
        return BAD_INPUT(problem, FILE,
                         "remove the other name, or make it a copy or a symbolic link",
                         "the ledger %s has a hard link, and SQLite keeps each name's units apart",
                         ledger->path);
    return DDCPROG_OK;
}

/* They may be another user's, or still be open in a program whose ledger has been moved away. */
void side_files_remove_unused(const struct ledger *ledger)
{
    if (!lock_as_sqlite(ledger->fd, F_WRLCK))
        return;
    if (!wal_has_rows(ledger)) {
        unlink(ledger->paths[FILE_WAL]);
        unlink(ledger->paths[FILE_SHM]);
    }
    lock_as_sqlite(ledger->fd, F_UNLCK);
}

enum ddcprog_status side_files_check_access(const struct ledger *ledger, struct problem *problem)
{
    for (size_t i = FILE_WAL; i <= FILE_SHM; i++) {
        if (access(ledger->paths[i], W_OK) != 0 && errno == EACCES)
            return BAD_INPUT(problem, FILE,
                             "close that user's program, and have them run 'ddcprog log' instead; "
                             "or give this user the file",
                             "%s belongs to another user, or is read-only", ledger->paths[i]);
    }
    return DDCPROG_OK;
}
