/* SPDX-License-Identifier: MIT */
/* Where serials come from, and which of a counter or a list is next. */
#ifndef CLI_SERIALS_H
#define CLI_SERIALS_H

#include "batch/config/setup.h"
#include "batch/ledger/query.h"
#include "batch/serials/piped_list.h"
#include "batch/serials/serial_list.h"

#define RAN_OUT "the serials ran out"

enum source { FROM_NOWHERE, FROM_COUNTER, FROM_LIST, FROM_PIPE, FROM_COMMAND, FROM_SCANNER };

struct serials {
    enum source source;
    const struct options *options;
    struct label_rules rules;
    struct ledger *ledger;
    /* Gets a warning, or with no cause, a note. */
    void (*tell)(void *context, enum ddcprog_cause cause, const char *text);
    void *context;

    /* These belong to whoever is inside ledger_commit() or ledger_consult(). */
    uint64_t next_number; /* the lowest that may still be free */
    bool has_warned_of_width;
    struct serial_list list;
    size_t next_listed;

    pthread_mutex_t
        mutex; /* for what follows: one bay at a time reads the pipe or runs the command */
    struct piped_list piped;
    char unused[PIPED_MAX + 1]; /* a label that was fetched for a part that then left */
};

const char *source_name(enum source source);

/* Needs the fields from `options` to `context`. Reads a list whole. */
enum ddcprog_status serials_prepare(struct serials *serials, struct problem *problem);
void serials_free(struct serials *serials);

/* A serial as wide as any that will be issued, to try the templates with. */
enum ddcprog_status serials_sample(const struct serials *serials, struct serial *serial,
                                   struct problem *problem);

/*
 * The next serial of a counter or a list that the ledger does not have; DDCPROG_REFUSED if there is
 * none. serials_advance() takes it. Both belong inside ledger_commit() or _consult().
 */
enum ddcprog_status serials_peek(struct serials *serials, struct serial *serial,
                                 struct problem *problem);
void serials_advance(struct serials *serials);

/* The unit that has its text, or else its number. `is_whole` says whether that has just the same.
 */
enum ddcprog_status serials_find_owner(struct serials *serials, const struct serial *serial,
                                       struct known_unit *owner, bool *is_whole,
                                       struct problem *problem);
void serials_refuse(const struct serials *serials, const struct serial *serial, int64_t owner,
                    const char *why);

#endif
