/* SPDX-License-Identifier: MIT */
#include "batch/ledger/last_row.h"

#include "files/hash.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define HEADING "ddcprog-last 1"
#define FIELD " %016" PRIx64
#define TEXT_SIZE 128
#define OPEN_FLAGS (O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY)

/* The last field is a check on the others, since the file is neither synced nor replaced whole. */
static void spell(const struct last_row *row, uint64_t own_inode, char *text)
{
    uint64_t id = (uint64_t)row->id;
    snprintf(text, TEXT_SIZE, HEADING FIELD FIELD FIELD FIELD FIELD "\n", id, row->hash, row->inode,
             own_inode, id ^ row->hash ^ row->inode ^ own_inode);
}

struct last_row last_row_load(const struct ledger *ledger)
{
    int fd = open(ledger->paths[FILE_LAST], O_RDONLY | OPEN_FLAGS);
    if (fd < 0)
        return (struct last_row){0};
    char text[TEXT_SIZE] = "";
    struct stat file;
    bool is_read = read(fd, text, sizeof text - 1) > 0 && fstat(fd, &file) == 0;
    close(fd);
    struct last_row row;
    char *at = text + strlen(HEADING);
    row.id = (int64_t)strtoull(at, &at, 16);
    row.hash = strtoull(at, &at, 16);
    row.inode = strtoull(at, &at, 16);
    uint64_t own_inode = strtoull(at, &at, 16);
    char valid[TEXT_SIZE];
    spell(&row, own_inode, valid);
    if (!is_read || strcmp(text, valid) != 0)
        return (struct last_row){0};
    /* If this file is a copy, the ledger has been copied along with it. */
    if (own_inode != file.st_ino)
        row.inode = 0;
    return row;
}

/* A failure is ignored: the file only adds a check, and the ledger itself has been written. */
void last_row_store(const struct ledger *ledger)
{
    struct last_row stored = last_row_load(ledger);
    if (stored.id > ledger->last_row.id ||
        (stored.id == ledger->last_row.id && stored.inode == ledger->last_row.inode))
        return;
    mode_t mode = ledger->opened[FILE_LEDGER].st_mode & 0666;
    int fd = open(ledger->paths[FILE_LAST], O_WRONLY | O_CREAT | OPEN_FLAGS, mode);
    if (fd < 0)
        return;
    struct stat file;
    char text[TEXT_SIZE];
    spell(&ledger->last_row, fstat(fd, &file) == 0 ? file.st_ino : 0, text);
    if (write(fd, text, strlen(text)) > 0)
        fchmod(fd, mode);
    close(fd);
}

/* The newest row whose id is at most `id`. All zero if there is none, or it cannot be read. */
static struct last_row find_row(struct ledger *ledger, int64_t id)
{
    sqlite3_stmt *query = ledger_begin(
        ledger, "SELECT a.id, unit || time || socket || quote(serial) || quote(serial_text) "
                "FROM attempts a JOIN units u ON u.id = unit WHERE a.id <= :id "
                "ORDER BY a.id DESC LIMIT 1");
    bind_number(query, ":id", id);
    struct last_row row = {0};
    int stepped = sqlite3_step(query);
    if (stepped == SQLITE_ROW) {
        const char *columns = column_text(query, 1);
        row.id = sqlite3_column_int64(query, 0);
        row.hash = hash_bytes(columns, strlen(columns));
    }
    struct problem ignored;
    ledger_finish(ledger, query, stepped, &ignored);
    return row;
}

void last_row_update(struct ledger *ledger)
{
    struct last_row newest = find_row(ledger, INT64_MAX);
    if (newest.id > ledger->last_row.id)
        ledger->last_row = newest;
    ledger->last_row.inode = ledger->opened[FILE_LEDGER].st_ino;
    last_row_store(ledger);
}

bool last_row_is_present(struct ledger *ledger, const struct last_row *row)
{
    struct last_row found = find_row(ledger, row->id);
    return found.id == row->id && found.hash == row->hash;
}
