/* SPDX-License-Identifier: MIT */
/* One attempt at a unit, as it is recorded and reported. */
#ifndef CLI_UNIT_H
#define CLI_UNIT_H

#include "base/text.h"
#include "batch/config/serial.h"
#include "batch/config/setup.h"

#define TIME_SIZE sizeof "2026-01-01T00:00:00Z"

enum unit_result { UNIT_INTERRUPTED, UNIT_PASSED, UNIT_FAILED, UNIT_ALREADY_DONE };

/* What sets an attempt at a unit that has passed apart from an ordinary one. */
enum attempt_kind {
    KIND_ORDINARY,
    KIND_REWORK,
    KIND_REPLACEMENT, /* a new part takes the unit's serial */
    KIND_VISIT,       /* it is refused for no fault of the unit's, whose result stays as it is */
};

/* What the ledger shows of the lock of the part that is in a socket. */
enum past_lock { PAST_LOCK_UNKNOWN, PAST_LOCK_PROVED, PAST_LOCK_FAILED };

/* Who made it, and for what. Each may be NULL. */
struct origin {
    const char *order, *operator_name, *station;
};

struct unit_input {
    const char *name; /* or NULL */
    const char *socket;
    const char *part; /* or NULL */
    const char *template;
    const char *template_hash;
    const struct ddcprog_image *image; /* what it is to hold; NULL if it was left alone */
    bool is_to_lock;
    enum past_lock past_lock;
    int64_t row; /* 0 until it has one */
    enum ddcprog_status status;
    unsigned retries;
    uint32_t write_cycle_us;
    enum ddcprog_lock_state lock;
    bool has_unproved_lock; /* it refuses writes, and no attempt has shown why */
    bool may_be_volatile;
    struct problem problem; /* with a status of OK, any warning */
};

struct unit {
    int64_t id; /* 0 until it is on record, like `attempt` */
    int64_t attempt;
    char time[TIME_SIZE];
    const char *bay;
    const struct origin *origin;
    struct serial serial;
    const char *source; /* of a serial that is being issued, or NULL */
    bool has_command;   /* that is to get it, under --on-unit */
    enum unit_result result;
    enum attempt_kind kind;
    size_t culprit; /* the input that failed it, or 0 */
    size_t input_count;
    struct unit_input inputs[MAX_INPUTS];
};

const char *unit_result_name(enum unit_result result);

/* NULL for an ordinary attempt. */
const char *attempt_kind_name(enum attempt_kind kind);

/* The present moment in UTC, into TIME_SIZE characters. */
void spell_time(char *text);

/* Fails the unit for what inputs[culprit] describes, and each other input along with it. */
void unit_fail(struct unit *unit, size_t culprit);

/* Fails every input for one reason. */
void unit_fail_whole(struct unit *unit, enum ddcprog_status status, const struct problem *problem);

/* "serial AB1: verified", or why it failed. */
void unit_describe(const struct unit *unit, char *words, size_t capacity);
json_t *unit_json(const struct unit *unit);

/* The text, or else the number. `buffer` holds DDCPROG_TEXT_MAX + 1. */
const char *serial_spelling(const struct serial *serial, char *buffer);

#endif
