/* SPDX-License-Identifier: MIT */
#include "batch/ledger/file.h"

#include "base/files.h"
#include "batch/ledger/integrity.h"
#include "batch/ledger/last_row.h"
#include "batch/ledger/locks.h"
#include "batch/ledger/schema.h"
#include "batch/ledger/side_files.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <string.h>
#include <unistd.h>

#define APPLICATION_ID_OFFSET 68
#define RETRY_MS 10
#define MOST_READS 5

void ledger_init(struct ledger *ledger, const char *path)
{
    *ledger = (struct ledger){.path = path,
                              .fd = -1,
                              .queue_mutex = PTHREAD_MUTEX_INITIALIZER,
                              .committed = PTHREAD_COND_INITIALIZER};
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_RECURSIVE);
    pthread_mutex_init(&ledger->mutex, &attributes);
    pthread_mutexattr_destroy(&attributes);
}

static enum ddcprog_status open_file(struct ledger *ledger, int flags, struct problem *problem)
{
    ledger->fd = open(ledger->path, flags | O_NONBLOCK | O_NOCTTY | O_CLOEXEC, 0644);
    if (ledger->fd < 0)
        return BAD_INPUT(problem, FILE, "check the name, and its and its folder's permissions",
                         "cannot open the ledger %s: %s", ledger->path, strerror(errno));
    side_files_name(ledger);
    return DDCPROG_OK;
}

/* SQLite would recover or convert another program's database merely by opening it. */
static enum ddcprog_status check_header(struct ledger *ledger, bool may_be_empty,
                                        struct problem *problem)
{
    struct stat *file = &ledger->opened[FILE_LEDGER];
    char header[APPLICATION_ID_OFFSET + 4];
    ssize_t size = fstat(ledger->fd, file) == 0 && S_ISREG(file->st_mode)
                       ? pread(ledger->fd, header, sizeof header, 0)
                       : -1;
    bool is_ours = size == sizeof header && memcmp(header, "SQLite format 3", 16) == 0 &&
                   memcmp(header + APPLICATION_ID_OFFSET, "DDCP", 4) == 0;
    ledger->is_new = size == 0;
    if (is_ours || (ledger->is_new && may_be_empty))
        return DDCPROG_OK;
    return BAD_INPUT(problem, BAD_FORM, "name a ledger, or for 'batch' a new file",
                     "%s is not a ddcprog ledger, and was left alone", ledger->path);
}

/* A URI, so that no name such as ":memory:" can mean anything but a file. */
static int connect_to(struct ledger *ledger, int flags, const char *parameters)
{
    sqlite3_str *uri = sqlite3_str_new(NULL);
    sqlite3_str_appendall(uri, ledger->path[0] == '/' ? "file:" : "file:./");
    for (const char *at = ledger->path; *at; at++)
        sqlite3_str_appendf(uri, "%%%02x", (unsigned char)*at);
    sqlite3_str_appendall(uri, parameters);
    char *name = allocated(sqlite3_str_finish(uri));
    int result = sqlite3_open_v2(name, &ledger->database, flags | SQLITE_OPEN_URI, NULL);
    sqlite3_free(name);
    if (result)
        return result;
    sqlite3_busy_timeout(ledger->database, LEDGER_TIMEOUT_MS);
    /* This takes effect before the first read, and keeps the index of the -wal file in memory. */
    if (ledger->is_read_without_locks)
        ledger_execute(ledger, "PRAGMA locking_mode = EXCLUSIVE");
    return ledger_execute(ledger, "PRAGMA synchronous = FULL; PRAGMA cache_size = -512");
}

static enum ddcprog_status read_version(struct ledger *ledger, int64_t *version,
                                        struct problem *problem)
{
    enum ddcprog_status status =
        ledger_run(ledger, ledger_begin(ledger, "PRAGMA user_version"), version, problem);
    if (status || *version <= SCHEMA_VERSION)
        return status;
    return BAD_INPUT(problem, BAD_FORM, "upgrade ddcprog",
                     "%s has schema version %lld, from a newer ddcprog, and was left alone",
                     ledger->path, (long long)*version);
}

/* An older release may be doing the same, so the version is read again inside the transaction. */
static enum ddcprog_status upgrade(struct ledger *ledger, struct problem *problem)
{
    int64_t version;
    if (ledger_execute(ledger, "BEGIN IMMEDIATE"))
        return ledger_failure(ledger, problem);
    enum ddcprog_status status = read_version(ledger, &version, problem);
    if (status)
        return status;
    ledger->is_new = version == 0;
    ledger->was_migrated = version != 0 && version != SCHEMA_VERSION;
    if (schema_upgrade(ledger->database, version) || ledger_execute(ledger, "COMMIT"))
        return ledger_failure(ledger, problem);
    return DDCPROG_OK;
}

/* In any other mode, a program that reads the ledger would block every commit. */
static int enter_wal_mode(const struct ledger *ledger)
{
    int result;
    /* Changing the mode does not wait for another process by itself. */
    for (int waited = 0;
         (result = ledger_execute(ledger, "PRAGMA journal_mode = WAL")) == SQLITE_BUSY &&
         waited < LEDGER_TIMEOUT_MS;)
        waited += sqlite3_sleep(RETRY_MS);
    return result ? result : ledger_execute(ledger, "BEGIN IMMEDIATE; COMMIT");
}

static enum ddcprog_status connect_for_writing(struct ledger *ledger, struct problem *problem)
{
    side_files_remove_unused(ledger);
    enum ddcprog_status status = side_files_check_access(ledger, problem);
    if (status)
        return status;
    if (connect_to(ledger, SQLITE_OPEN_READWRITE, ""))
        return ledger_failure(ledger, problem);
    int64_t version;
    status = read_version(ledger, &version, problem);
    if (status)
        return status;
    struct last_row last = last_row_load(ledger);
    if (!last_row_is_present(ledger, &last))
        return refuse_other_ledger(ledger, problem);
    status = upgrade(ledger, problem);
    if (!status && enter_wal_mode(ledger))
        status = ledger_failure(ledger, problem);
    return status ? status : integrity_begin(ledger, problem);
}

static enum ddcprog_status open_for_writing(struct ledger *ledger, struct problem *problem)
{
    enum ddcprog_status status = open_file(ledger, O_RDWR | O_CREAT, problem);
    if (!status)
        status = lock_wait_for_writers(ledger, problem);
    if (!status)
        status = check_header(ledger, true, problem);
    if (!status)
        status = connect_for_writing(ledger, problem);
    lock_drop(ledger->fd, LOCK_WRITER);
    return status;
}

/*
 * A reader never creates a side file, which would be its user's and could shut the line out. It
 * shares those that are there, and otherwise reads without SQLite's locks, as no line is running.
 */
static int connect_for_reading(struct ledger *ledger)
{
    /* This keeps a line that is ending from removing the side files once they have been seen. */
    for (int waited = 0;
         !lock_as_sqlite(ledger->fd, F_RDLCK) && errno == EAGAIN && waited < LEDGER_TIMEOUT_MS;)
        waited += sqlite3_sleep(RETRY_MS);
    fstat(ledger->fd, &ledger->opened[FILE_LEDGER]);
    bool has_wal = side_file_exists(ledger, FILE_WAL) && !wal_is_of_other_ledger(ledger);
    ledger->is_read_without_locks =
        !(has_wal && side_file_exists(ledger, FILE_SHM)) && !side_file_exists(ledger, FILE_JOURNAL);
    int result =
        ledger->is_read_without_locks
            ? connect_to(ledger, SQLITE_OPEN_READONLY, has_wal ? "?vfs=unix-none" : "?immutable=1")
            : connect_to(ledger, SQLITE_OPEN_READWRITE, "");
    lock_as_sqlite(ledger->fd, F_UNLCK);
    return result;
}

static enum ddcprog_status begin_reading(struct ledger *ledger, struct problem *problem)
{
    /* One transaction, so that neither a running line nor a migration changes what is read. */
    if (connect_for_reading(ledger) || ledger_execute(ledger, "BEGIN"))
        return ledger_failure(ledger, problem);
    int64_t version;
    enum ddcprog_status status = read_version(ledger, &version, problem);
    if (!status && schema_add_views(ledger->database, version))
        return ledger_failure(ledger, problem);
    return status;
}

static enum ddcprog_status open_in_memory(struct ledger *ledger, struct problem *problem)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s", ledger->path);
    ledger->is_new = true;
    if (access(dirname(path), W_OK | X_OK) != 0)
        return BAD_INPUT(problem, FILE, "check that its folder exists and can be written",
                         "cannot create the ledger %s: %s", ledger->path, strerror(errno));
    return sqlite3_open(":memory:", &ledger->database) || schema_upgrade(ledger->database, 0)
               ? ledger_failure(ledger, problem)
               : DDCPROG_OK;
}

static enum ddcprog_status open_for_dry_run(struct ledger *ledger, struct problem *problem)
{
    if (!side_file_exists(ledger, FILE_LEDGER))
        return open_in_memory(ledger, problem);
    struct last_row last = last_row_load(ledger);
    enum ddcprog_status status = open_file(ledger, O_RDWR, problem);
    if (!status)
        status = check_header(ledger, true, problem);
    if (!status)
        status = (ledger->is_new ? open_in_memory : begin_reading)(ledger, problem);
    if (!status && !last_row_is_present(ledger, &last))
        return refuse_other_ledger(ledger, problem);
    return status;
}

enum ddcprog_status ledger_open(struct ledger *ledger, enum ledger_use use, struct problem *problem)
{
    if (is_standard_stream(ledger->path))
        return BAD_INPUT(problem, USAGE, "name a file", "a ledger cannot be a standard stream");
    if (use == LEDGER_READ) {
        enum ddcprog_status status = open_file(ledger, O_RDONLY, problem);
        if (!status)
            status = check_header(ledger, false, problem);
        return status ? status : begin_reading(ledger, problem);
    }
    side_files_name(ledger);
    enum ddcprog_status status = side_files_check(ledger, problem);
    return status ? status
                  : (use == LEDGER_WRITE ? open_for_writing : open_for_dry_run)(ledger, problem);
}

void ledger_close(struct ledger *ledger)
{
    pthread_mutex_lock(&ledger->mutex);
    struct problem ignored;
    if (ledger->is_writable && !lock_wait_for_writers(ledger, &ignored))
        integrity_end(ledger);
    /* Otherwise SQLite would write to the ledger, and remove whatever has its side files' names. */
    if (ledger->database && (ledger->is_disturbed || ledger->is_read_without_locks))
        sqlite3_db_config(ledger->database, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    ledger_disconnect(ledger);
    /* Last, since closing any descriptor of a file drops SQLite's locks on it. */
    if (ledger->fd >= 0)
        close(ledger->fd);
    ledger->fd = -1;
    ledger->is_writable = false;
    side_files_free(ledger);
    pthread_mutex_unlock(&ledger->mutex);
}

static bool has_changed_unseen(const struct ledger *ledger)
{
    const struct timespec *before = &ledger->opened[FILE_LEDGER].st_mtim;
    struct stat now;
    return ledger->is_read_without_locks && fstat(ledger->fd, &now) == 0 &&
           (now.st_mtim.tv_sec != before->tv_sec || now.st_mtim.tv_nsec != before->tv_nsec);
}

enum ddcprog_status ledger_read(struct ledger *ledger, ledger_work *work, void *context,
                                struct problem *problem)
{
    for (unsigned reads = 0; reads < MOST_READS; reads++) {
        problem_clear(problem);
        enum ddcprog_status status = ledger_open(ledger, LEDGER_READ, problem);
        if (!status)
            status = work(context, problem);
        if (!status && ledger_execute(ledger, "COMMIT"))
            status = ledger_failure(ledger, problem);
        if (!has_changed_unseen(ledger))
            return status;
        ledger_close(ledger);
    }
    return BAD_INPUT(problem, FILE, "give it the name that the line uses",
                     "the ledger %s kept changing while it was read", ledger->path);
}

bool ledger_owns_file(const struct ledger *ledger, const char *path)
{
    for (size_t i = FILE_WAL; i < LEDGER_FILES; i++) {
        if (is_same_file(path, ledger->paths[i]))
            return true;
    }
    return false;
}
