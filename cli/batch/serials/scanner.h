/* SPDX-License-Identifier: MIT */
/* A live scanner. A scan counts only for the one bay that was listening when it began. */
#ifndef CLI_SCANNER_H
#define CLI_SCANNER_H

#include "batch/config/setup.h"
#include "batch/serials/keyboard.h"
#include "batch/serials/serial.h"

#include <pthread.h>

/* One more than any label, so that a longer scan is cut to something that is still refused. */
#define SCAN_MAX (LABEL_MAX + 1)

struct scanner {
    int fd; /* -1 if there is no scanner */
    bool is_terminal;
    struct keyboard port;
    /* These are called with the mutex held. */
    void (*on_stray)(void *context, const char *scan);
    void (*on_typing)(void *context, const char *typed);
    void *context;

    pthread_mutex_t mutex;       /* for what follows */
    const void *queue[MAX_BAYS]; /* the bays that want a scan, in order of arrival */
    size_t queue_length;
    bool is_listening; /* for the first of them */
    char typed[SCAN_MAX + 1];
    bool began_early; /* `typed` began before the listening did */
    char scan[SCAN_MAX + 1];
    bool has_ended;
};

enum ddcprog_status scanner_open(struct scanner *scanner, const char *path,
                                 struct problem *problem);
void scanner_close(struct scanner *scanner);

/* Takes in what has been typed, and never waits. False once the input has ended. */
bool scanner_read(struct scanner *scanner);

/* Whether a scan is waiting to be taken. */
bool scanner_has_scan(struct scanner *scanner);

/* Joins the queue if need be. True if it is this bay's turn, and the next scan will be its own. */
bool scanner_listen(struct scanner *scanner, const void *bay);

/* For the bay that listens: gives its scan, if one has come. It keeps its turn, but is deaf. */
bool scanner_take(struct scanner *scanner, char *scan);

/* A scan that the bay has not taken goes to nobody. */
void scanner_leave(struct scanner *scanner, const void *bay);

#endif
