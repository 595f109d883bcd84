/* SPDX-License-Identifier: MIT */
#include "batch/serials/scanner.h"

#include "base/clock.h"
#include "base/files.h"
#include "batch/config/encoding.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define END_OF_INPUT '\x04'
#define ERASE_ALL '\x15'
#define XON '\x11'
#define XOFF '\x13'
#define RUB_OUT '\x7f'

/* More than a pipe holds, yet an end for an input that has none. */
#define MOST_READS 32

/* No scanner pauses this long within a scan, and nobody types at a scanner's pace. */
#define PAUSE_MS 1000
#define SCANNER_KEY_MS 40
#define SHORTEST_SCAN 2

/* A line that is left unfinished for this long is no label that someone is typing. */
#define STALE_MS 10000

enum ddcprog_status scanner_open(struct scanner *scanner, const char *path, struct problem *problem)
{
    struct stat status = {0};
    bool is_stream = is_standard_stream(path);
    /* With a writer of its own, a named pipe outlasts each program that writes to it. */
    bool is_fifo = !is_stream && stat(path, &status) == 0 && S_ISFIFO(status.st_mode);
    scanner->fd =
        is_stream ? STDIN_FILENO
                  : open(path, (is_fifo ? O_RDWR : O_RDONLY) | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    if (scanner->fd < 0 || fstat(scanner->fd, &status) != 0)
        return BAD_INPUT(problem, FILE, "check that it is plugged in, and its permissions",
                         "cannot open the scanner %s: %s", input_name(path), strerror(errno));
    if (S_ISREG(status.st_mode) || S_ISDIR(status.st_mode))
        return BAD_INPUT(problem, USAGE,
                         "name a serial port, a terminal or a pipe; a list goes with --serials",
                         "%s is a file, not a live scanner", input_name(path));
    scanner->is_terminal = isatty(scanner->fd);
    if (!is_stream)
        terminal_change(&scanner->port, scanner->fd, TERMINAL_NO_ECHO | TERMINAL_BY_KEY);
    return DDCPROG_OK;
}

void scanner_close(struct scanner *scanner)
{
    terminal_restore(&scanner->port);
    if (scanner->fd > STDIN_FILENO)
        close(scanner->fd);
    scanner->fd = -1;
}

static void drop_stale_keys(struct scanner *scanner, size_t count)
{
    char keys[SCAN_MAX + 1];
    snprintf(keys, sizeof keys, "%.*s", (int)count, scanner->typed);
    memmove(scanner->typed, scanner->typed + count, strlen(scanner->typed + count) + 1);
    scanner->pause.at = 0;
    scanner->on_stale(scanner->context, keys);
}

/* A person may pause within a label, so only a scan displaces the keys before a pause. */
static void drop_keys_before_scan(struct scanner *scanner)
{
    size_t count = strlen(scanner->typed + scanner->pause.at);
    if (scanner->pause.at && count >= SHORTEST_SCAN &&
        now_ms() - scanner->pause.ended_ms <= count * SCANNER_KEY_MS) {
        drop_stale_keys(scanner, scanner->pause.at);
        scanner->began_early = scanner->pause.ended_early;
    }
    scanner->pause.at = 0;
}

static void end_scan(struct scanner *scanner)
{
    drop_keys_before_scan(scanner);
    char *scan = scanner->typed;
    size_t length = strlen(scan);
    while (length && length < SCAN_MAX && strchr(" \t", scan[length - 1]))
        scan[--length] = '\0';
    if (length < SCAN_MAX && strncmp(scan, UTF8_MARK, strlen(UTF8_MARK)) == 0)
        scan += strlen(UTF8_MARK);
    if (scan[0] && scanner->is_listening && !scanner->began_early) {
        memcpy(scanner->scan, scan, strlen(scan) + 1);
        scanner->is_listening = false;
    } else if (scan[0]) {
        scanner->on_stray(scanner->context, scan);
    }
    scanner->typed[0] = '\0';
}

static void take_key(struct scanner *scanner, char key)
{
    size_t length = strlen(scanner->typed);
    if (scanner->is_terminal && (key == XON || key == XOFF))
        return;
    scanner->last_key_ms = now_ms();
    if (!length)
        scanner->began_early = !scanner->is_listening;
    if (length == scanner->pause.at) {
        scanner->pause.ended_ms = scanner->last_key_ms;
        scanner->pause.ended_early = !scanner->is_listening;
    }
    if (key == '\r' || key == '\n') {
        end_scan(scanner);
    } else if (scanner->is_terminal && (key == '\b' || key == RUB_OUT || key == ERASE_ALL)) {
        scanner->typed[length && key != ERASE_ALL ? length - 1 : 0] = '\0';
        scanner->pause.at = 0;
    } else if (scanner->is_terminal && key == END_OF_INPUT && !length) {
        scanner->has_ended = true;
    } else if (length < SCAN_MAX && (length || (key != ' ' && key != '\t'))) {
        /* A NUL would cut the text short unseen; DEL gets it refused. */
        scanner->typed[length] = (char)(key ? key : RUB_OUT);
        scanner->typed[length + 1] = '\0';
    }
}

/* `idle_ms` is how long no key is known to have come, however late this process reads them. */
static void note_silence(struct scanner *scanner, uint64_t idle_ms)
{
    if (idle_ms >= PAUSE_MS)
        scanner->pause.at = strlen(scanner->typed);
    if (idle_ms >= STALE_MS && scanner->typed[0]) {
        drop_stale_keys(scanner, strlen(scanner->typed));
        scanner->on_typing(scanner->context, scanner->typed);
    }
}

static void read_all(struct scanner *scanner)
{
    uint64_t idle_ms = now_ms() - scanner->last_key_ms;
    unsigned reads = 0;
    for (; reads < MOST_READS && !scanner->has_ended &&
           poll(&(struct pollfd){scanner->fd, POLLIN, 0}, 1, 0) > 0;
         reads++) {
        char keys[4096];
        ssize_t got = read(scanner->fd, keys, sizeof keys);
        scanner->has_ended = got == 0 || (got < 0 && errno != EAGAIN && errno != EINTR);
        scanner->is_unplugged =
            scanner->has_ended && scanner->fd != STDIN_FILENO && (scanner->is_terminal || got < 0);
        for (ssize_t i = 0; i < got; i++)
            take_key(scanner, keys[i]);
    }
    if (reads)
        scanner->on_typing(scanner->context, scanner->typed);
    else
        note_silence(scanner, idle_ms);
}

bool scanner_read(struct scanner *scanner)
{
    pthread_mutex_lock(&scanner->mutex);
    read_all(scanner);
    bool has_ended = scanner->has_ended;
    pthread_mutex_unlock(&scanner->mutex);
    return !has_ended;
}

bool scanner_has_scan(struct scanner *scanner)
{
    pthread_mutex_lock(&scanner->mutex);
    bool has_scan = scanner->scan[0] != '\0';
    pthread_mutex_unlock(&scanner->mutex);
    return has_scan;
}

bool scanner_listen(struct scanner *scanner, const void *bay)
{
    pthread_mutex_lock(&scanner->mutex);
    if (!scanner->owner)
        scanner->owner = bay;
    bool is_owner = scanner->owner == bay;
    if (is_owner && !scanner->is_listening && !scanner->scan[0]) {
        read_all(scanner);
        scanner->began_early = scanner->pause.ended_early = true;
        scanner->is_listening = true;
    }
    pthread_mutex_unlock(&scanner->mutex);
    return is_owner;
}

bool scanner_take(struct scanner *scanner, char *scan)
{
    pthread_mutex_lock(&scanner->mutex);
    memcpy(scan, scanner->scan, sizeof scanner->scan);
    scanner->scan[0] = '\0';
    pthread_mutex_unlock(&scanner->mutex);
    return scan[0] != '\0';
}

void scanner_leave(struct scanner *scanner, const void *bay)
{
    pthread_mutex_lock(&scanner->mutex);
    if (scanner->owner == bay) {
        if (scanner->scan[0])
            scanner->on_stray(scanner->context, scanner->scan);
        scanner->scan[0] = '\0';
        scanner->is_listening = false;
        scanner->owner = NULL;
    }
    pthread_mutex_unlock(&scanner->mutex);
}
