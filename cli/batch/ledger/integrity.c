/* SPDX-License-Identifier: MIT */
#include "batch/ledger/integrity.h"

#include "batch/ledger/last_row.h"
#include "batch/ledger/locks.h"
#include "batch/ledger/side_files.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define READER_TIMEOUT_MS 500

enum ddcprog_status integrity_begin(struct ledger *ledger, struct problem *problem)
{
    stat(ledger->paths[FILE_WAL], &ledger->opened[FILE_WAL]);
    stat(ledger->paths[FILE_SHM], &ledger->opened[FILE_SHM]);
    if (!lock_announce_index(ledger->fd, (uint32_t)ledger->opened[FILE_SHM].st_ino))
        return BAD_INPUT(problem, FILE, "stop that batch first",
                         "another batch has the ledger %s open under another name, or with side "
                         "files that have been removed",
                         ledger->path);
    ledger->is_writable = true;
    integrity_checkpoint(ledger, true);
    return DDCPROG_OK;
}

/* SQLite has the file open, so no other can have been given its inode. */
static bool is_at(const char *path, const struct stat *opened)
{
    struct stat now;
    return stat(path, &now) == 0 && now.st_dev == opened->st_dev && now.st_ino == opened->st_ino;
}

/* Another process on this ledger may have stored a later row than this one has seen. */
static bool has_lost_rows(struct ledger *ledger)
{
    struct last_row stored = last_row_load(ledger);
    /* SQLite's cache would hide a file that was overwritten in place. */
    sqlite3_db_release_memory(ledger->database);
    return !last_row_is_present(ledger,
                                stored.id > ledger->last_row.id ? &stored : &ledger->last_row);
}

static enum ddcprog_status find_disturbance(struct ledger *ledger, const struct stat *file,
                                            struct problem *problem)
{
    const char *hint = "put it back; another ledger would issue its serials again";
    if (!is_at(ledger->path, file) || !is_at(ledger->paths[FILE_LEDGER], file))
        return BAD_INPUT(problem, FILE, hint,
                         "the ledger %s was moved, removed or replaced during the run",
                         ledger->path);
    if (file->st_nlink > 1)
        return BAD_INPUT(problem, FILE, "remove the other name; a copy made with cp does no harm",
                         "the ledger %s was given a hard link during the run", ledger->path);
    for (size_t i = FILE_WAL; i <= FILE_SHM; i++) {
        if (!is_at(ledger->paths[i], &ledger->opened[i]))
            return BAD_INPUT(problem, FILE,
                             "start the line again, and leave the ledger's side files alone",
                             "%s was moved, removed or replaced during the run", ledger->paths[i]);
    }
    if (has_lost_rows(ledger))
        return BAD_INPUT(problem, FILE, hint,
                         "the ledger %s was overwritten or damaged during the run: its newest "
                         "units cannot be read",
                         ledger->path);
    return DDCPROG_OK;
}

static bool copy_database(const struct ledger *ledger, const char *path)
{
    sqlite3 *copy;
    sqlite3_backup *backup = sqlite3_open(path, &copy)
                                 ? NULL
                                 : sqlite3_backup_init(copy, "main", ledger->database, "main");
    bool is_copied = backup && sqlite3_backup_step(backup, -1) == SQLITE_DONE;
    sqlite3_backup_finish(backup);
    sqlite3_close(copy);
    return is_copied;
}

/* For rows that can be read only through the files that this process has open. */
static void rescue(struct ledger *ledger)
{
    char *path = allocated(sqlite3_mprintf("%s.rescued-XXXXXX", ledger->paths[FILE_LEDGER]));
    int fd = mkstemp(path);
    if (fd >= 0) {
        fchmod(fd, ledger->opened[FILE_LEDGER].st_mode & 0666);
        close(fd);
    }
    if (fd >= 0 && copy_database(ledger, path))
        problem_hint(&ledger->disturbance, "all its units were saved in %s; rename that to %s",
                     path, ledger->paths[FILE_LEDGER]);
    else if (fd >= 0)
        unlink(path);
    sqlite3_free(path);
}

enum ddcprog_status integrity_check(struct ledger *ledger, struct problem *problem)
{
    struct stat file = ledger->opened[FILE_LEDGER];
    fstat(ledger->fd, &file);
    if (!ledger->is_disturbed && find_disturbance(ledger, &file, &ledger->disturbance)) {
        ledger->is_disturbed = true;
        bool may_lose_rows = file.st_nlink == 0 || ledger->is_checkpoint_blocked;
        if (may_lose_rows && last_row_is_present(ledger, &ledger->last_row))
            rescue(ledger);
        last_row_store(ledger);
    }
    if (!ledger->is_disturbed)
        return DDCPROG_OK;
    *problem = ledger->disturbance;
    return DDCPROG_BAD_INPUT;
}

static void warn_of_checkpoint(struct ledger *ledger, int result)
{
    char *text = allocated(sqlite3_mprintf(
        "the newest units are only in %s for now, so a copy of the ledger alone lacks them: %s",
        ledger->paths[FILE_WAL],
        result == SQLITE_BUSY ? "another program is reading it" : sqlite3_errstr(result)));
    ledger->tell(ledger->context, DDCPROG_CAUSE_FILE, text);
    ledger->has_warned_of_checkpoint = true;
    sqlite3_free(text);
}

/* The -wal file is left empty, so that it cannot be applied to a ledger that takes this name. */
void integrity_checkpoint(struct ledger *ledger, bool is_after_commit)
{
    last_row_update(ledger);
    int result = SQLITE_OK;
    int frames = 0;
    int moved = 0;
    if (wal_has_rows(ledger)) {
        bool may_wait = is_after_commit && !ledger->is_checkpoint_blocked;
        sqlite3_busy_timeout(ledger->database, may_wait ? READER_TIMEOUT_MS : 0);
        result = sqlite3_wal_checkpoint_v2(ledger->database, "main", SQLITE_CHECKPOINT_TRUNCATE,
                                           &frames, &moved);
        sqlite3_busy_timeout(ledger->database, LEDGER_TIMEOUT_MS);
    }
    ledger->is_checkpoint_blocked = result != SQLITE_OK;
    bool is_whole = result == SQLITE_OK || (result == SQLITE_BUSY && moved == frames);
    if (is_whole)
        ledger->has_warned_of_checkpoint = false;
    else if (is_after_commit && !ledger->has_warned_of_checkpoint)
        warn_of_checkpoint(ledger, result);
}

void integrity_end(struct ledger *ledger)
{
    struct problem ignored;
    if (integrity_check(ledger, &ignored))
        return;
    integrity_checkpoint(ledger, false);
    if (!ledger->is_checkpoint_blocked)
        unlink(ledger->paths[FILE_LAST]);
}
