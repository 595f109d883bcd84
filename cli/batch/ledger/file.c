/* SPDX-License-Identifier: MIT */
#include "batch/ledger/file.h"

#include "batch/ledger/schema.h"
#include "files/files.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define APPLICATION_ID_OFFSET 68
#define PATIENCE_MS 10000
#define COMPANION_SIZE (PATH_MAX + sizeof "-wal")

static enum ddcprog_status not_a_ledger(const char *path, struct problem *problem)
{
    return BAD_INPUT(problem, BAD_FORM, "name a ledger, or for 'batch' a new file",
                     "%s is not a ddcprog ledger, and was left alone", path);
}

/* SQLite would recover or convert another program's database merely by opening it. */
static enum ddcprog_status check_header(struct ledger *ledger, bool for_writing,
                                        struct problem *problem)
{
    const char *path = ledger->path;
    int fd = open(path, (for_writing ? O_RDWR : O_RDONLY) | O_NONBLOCK | O_NOCTTY);
    ledger->is_new = fd < 0 && errno == ENOENT;
    if (ledger->is_new && for_writing)
        return DDCPROG_OK;
    if (fd < 0)
        return BAD_INPUT(problem, FILE, "check the name and its permissions",
                         "cannot open the ledger %s: %s", path, strerror(errno));
    struct stat status;
    char header[APPLICATION_ID_OFFSET + 4];
    ssize_t size =
        fstat(fd, &status) == 0 && S_ISREG(status.st_mode) ? read(fd, header, sizeof header) : -1;
    close(fd);
    bool is_ours = size == sizeof header && memcmp(header, "SQLite format 3", 16) == 0 &&
                   memcmp(header + APPLICATION_ID_OFFSET, "DDCP", 4) == 0;
    ledger->is_new = size == 0;
    return is_ours || (size == 0 && for_writing) ? DDCPROG_OK : not_a_ledger(path, problem);
}

static int execute(const struct ledger *ledger, const char *sql)
{
    return sqlite3_exec(ledger->database, sql, NULL, NULL, NULL);
}

static int read_version(const struct ledger *ledger, int *version)
{
    sqlite3_stmt *query;
    int result = sqlite3_prepare_v2(ledger->database, "PRAGMA user_version", -1, &query, NULL);
    if (result)
        return result;
    *version = sqlite3_step(query) == SQLITE_ROW ? sqlite3_column_int(query, 0) : 0;
    return sqlite3_finalize(query);
}

/* Another process may be doing the same, so the version is read again inside the transaction. */
static int bring_up_to_date(struct ledger *ledger, int *version)
{
    int result = execute(ledger, "BEGIN IMMEDIATE");
    if (!result)
        result = read_version(ledger, version);
    ledger->is_new = *version == 0;
    ledger->was_migrated = *version == 1;
    if (!result && (ledger->is_new || ledger->was_migrated)) {
        result =
            ledger->is_new ? schema_create(ledger->database) : schema_migrate(ledger->database);
        *version = SCHEMA_VERSION;
    }
    return result ? result : execute(ledger, "COMMIT");
}

/* With a write-ahead log a commit is one sync, and a reader never stalls the line. */
static int start_logging(const struct ledger *ledger)
{
    int result;
    /* Changing the mode does not wait for another process by itself. */
    for (int waited = 0; (result = execute(ledger, "PRAGMA journal_mode = WAL")) == SQLITE_BUSY &&
                         waited < PATIENCE_MS;)
        waited += sqlite3_sleep(10);
    return result ? result : execute(ledger, "BEGIN IMMEDIATE; COMMIT");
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
    sqlite3_close(ledger->database);
    int result = sqlite3_open_v2(name, &ledger->database, flags | SQLITE_OPEN_URI, NULL);
    sqlite3_free(name);
    if (result)
        return result;
    sqlite3_busy_timeout(ledger->database, PATIENCE_MS);
    return execute(ledger, "PRAGMA synchronous = FULL; PRAGMA cache_size = -512");
}

static int open_for_writing(struct ledger *ledger, int *version)
{
    int result = connect_to(ledger, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, "");
    if (!result)
        result = read_version(ledger, version);
    if (!result && *version < SCHEMA_VERSION)
        result = bring_up_to_date(ledger, version);
    return result || *version != SCHEMA_VERSION ? result : start_logging(ledger);
}

/* It lies beside the file itself, not beside a link to it. */
static void name_companion(const struct ledger *ledger, const char *ending, char *path)
{
    char *real = realpath(ledger->path, NULL);
    snprintf(path, COMPANION_SIZE, "%s%s", real ? real : ledger->path, ending);
    free(real);
}

bool ledger_owns_file(const struct ledger *ledger, const char *path)
{
    char log[COMPANION_SIZE];
    char index[COMPANION_SIZE];
    name_companion(ledger, "-wal", log);
    name_companion(ledger, "-shm", index);
    return is_same_file(path, log) || is_same_file(path, index);
}

/*
 * Opened for writing where that is allowed, so that closing folds the log into the file. Otherwise
 * SQLite would leave files of the reader's beside it, which could shut the line out; but a ledger
 * with no log is whole and at rest, and needs none.
 */
static int open_for_reading(struct ledger *ledger, int *version)
{
    char log[COMPANION_SIZE];
    name_companion(ledger, "-wal", log);
    bool is_at_rest = access(log, F_OK) != 0;
    int result = is_at_rest && access(ledger->path, W_OK) != 0
                     ? SQLITE_READONLY
                     : connect_to(ledger, SQLITE_OPEN_READWRITE, "");
    if (is_at_rest && (result == SQLITE_CANTOPEN || result == SQLITE_READONLY))
        result = connect_to(ledger, SQLITE_OPEN_READONLY, "?immutable=1");
    /* One transaction, so that neither a running line nor a migration changes what is read. */
    if (!result)
        result = execute(ledger, "BEGIN");
    if (!result)
        result = read_version(ledger, version);
    if (result || *version != 1)
        return result;
    *version = SCHEMA_VERSION;
    return schema_disguise(ledger->database);
}

static enum ddcprog_status open_imagined(struct ledger *ledger, struct problem *problem)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s", ledger->path);
    if (access(dirname(path), W_OK | X_OK) != 0)
        return BAD_INPUT(problem, FILE, "check that its folder exists and can be written",
                         "cannot create the ledger %s: %s", ledger->path, strerror(errno));
    return sqlite3_open(":memory:", &ledger->database) || schema_create(ledger->database)
               ? ledger_failure(ledger, problem)
               : DDCPROG_OK;
}

enum ddcprog_status ledger_open(struct ledger *ledger, enum ledger_use use, struct problem *problem)
{
    if (is_standard_stream(ledger->path))
        return BAD_INPUT(problem, USAGE, "name a file", "a ledger cannot be a standard stream");
    enum ddcprog_status status = check_header(ledger, use != LEDGER_READ, problem);
    if (status)
        return status;
    if (use == LEDGER_REHEARSE && ledger->is_new)
        return open_imagined(ledger, problem);
    int version = 0;
    if (use == LEDGER_WRITE ? open_for_writing(ledger, &version)
                            : open_for_reading(ledger, &version))
        return ledger_failure(ledger, problem);
    if (version != SCHEMA_VERSION)
        return BAD_INPUT(problem, BAD_FORM, "upgrade ddcprog",
                         "%s has schema version %d, from a newer ddcprog, and was left alone",
                         ledger->path, version);
    if (use == LEDGER_WRITE && stat(ledger->path, &ledger->file) == 0)
        ledger->real_path = realpath(ledger->path, NULL);
    return DDCPROG_OK;
}
