/* SPDX-License-Identifier: MIT */
#include "batch/ledger/locks.h"

#include <fcntl.h>

/* In the lock-byte page of SQLite's file format. */
#define SQLITE_SHARED_FIRST (INT64_C(0x40000000) + 2)
#define SQLITE_SHARED_SIZE 510

/* As a length, this reaches past every later byte. */
#define TO_THE_END 0

static bool set_range(int fd, short type, int64_t start, int64_t length)
{
    struct flock lock = {.l_type = type, .l_whence = SEEK_SET, .l_start = start, .l_len = length};
    return fcntl(fd, F_OFD_SETLK, &lock) == 0;
}

static bool is_range_taken(int fd, int64_t start, int64_t length)
{
    struct flock lock = {
        .l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = start, .l_len = length};
    return fcntl(fd, F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}

bool lock_take(int fd, int64_t byte)
{
    return set_range(fd, F_WRLCK, byte, 1);
}

void lock_drop(int fd, int64_t byte)
{
    set_range(fd, F_UNLCK, byte, 1);
}

bool lock_is_taken_elsewhere(int fd, int64_t byte)
{
    return is_range_taken(fd, byte, 1);
}

enum ddcprog_status lock_wait_for_writers(const struct ledger *ledger, struct problem *problem)
{
    for (int waited = 0; !lock_take(ledger->fd, LOCK_WRITER); waited += sqlite3_sleep(1)) {
        if (waited >= LEDGER_TIMEOUT_MS)
            return BAD_INPUT(problem, FILE, "look for another batch that is suspended or hung",
                             "cannot lock the ledger %s within %d s", ledger->path,
                             LEDGER_TIMEOUT_MS / 1000);
    }
    return DDCPROG_OK;
}

bool lock_announce_index(int fd, uint32_t inode)
{
    int64_t own = LOCK_INDEXES + 1 + inode;
    return !is_range_taken(fd, LOCK_INDEXES, own - LOCK_INDEXES) &&
           !is_range_taken(fd, own + 1, TO_THE_END) && set_range(fd, F_RDLCK, own, 1);
}

bool lock_as_sqlite(int fd, short type)
{
    return set_range(fd, type, SQLITE_SHARED_FIRST, SQLITE_SHARED_SIZE);
}
