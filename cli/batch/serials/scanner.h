/* SPDX-License-Identifier: MIT */
/* A live scanner. A scan counts only for the one bay that was listening when it began. */
#ifndef CLI_SCANNER_H
#define CLI_SCANNER_H

#include "base/problem.h"
#include "batch/config/serial.h"
#include "batch/serials/terminal.h"

#include <pthread.h>

/* One more than any label, so that a longer scan is cut to something that is still refused. */
#define SCAN_MAX (LABEL_MAX + 1)

struct scanner {
    int fd; /* -1 if there is no scanner */
    bool is_terminal;
    struct terminal port;
    /* These are called with the mutex held. */
    void (*on_stray)(void *context, const char *scan);
    void (*on_stale)(void *context, const char *keys);
    void (*on_typing)(void *context, const char *typed);
    void *context;

    pthread_mutex_t mutex; /* for what follows */
    const void *owner;     /* the bay that has the scanner, or NULL */
    bool is_listening;     /* for that bay */
    char typed[SCAN_MAX + 1];
    bool began_early; /* `typed` began before the listening did */
    uint64_t last_key_ms;
    struct {
        size_t at; /* in `typed`; 0 if the typing has not paused */
        uint64_t ended_ms;
        bool ended_early; /* before the listening began */
    } pause;
    char scan[SCAN_MAX + 1];
    bool has_ended;
    bool is_unplugged; /* it was a port, and that is why it has ended */
};

enum ddcprog_status scanner_open(struct scanner *scanner, const char *path,
                                 struct problem *problem);
void scanner_close(struct scanner *scanner);

/* Takes in what has been typed, and never waits. False once the input has ended. */
bool scanner_read(struct scanner *scanner);

/* Whether a scan is waiting to be taken. */
bool scanner_has_scan(struct scanner *scanner);

/* Takes the scanner, so that the next scan is this bay's. False if another bay has it. */
bool scanner_listen(struct scanner *scanner, const void *bay);

/* For the bay that listens: gives its scan, if one has come. It stops listening. */
bool scanner_take(struct scanner *scanner, char *scan);

/* Gives the scanner up. A scan that the bay has not taken is ignored. */
void scanner_leave(struct scanner *scanner, const void *bay);

#endif
