/* SPDX-License-Identifier: MIT */
/* What a running station asks of the ledger. Every query goes through an index. */
#ifndef CLI_LEDGER_QUERY_H
#define CLI_LEDGER_QUERY_H

#include "batch/ledger/ledger.h"
#include "batch/ledger/unit.h"

#define SOURCE_SCANNER "scanner"

/* A unit as the ledger has it. */
struct known_unit {
    int64_t id; /* 0 for none */
    struct serial serial;
    enum unit_result result;
    bool has_passed;    /* at any time */
    bool may_be_label;  /* its serial was scanned, or the ledger is too old to say */
    bool has_fuse;      /* an attempt at it got as far as the lock */
    bool has_twin;      /* a part other than its own may hold its serial too */
    size_t input_count; /* when it last passed, or else the most that it had; 0 with no serial */
};

/* The highest number issued from `first` to `last`, or 0. */
enum ddcprog_status ledger_highest(struct ledger *ledger, uint32_t first, uint32_t last,
                                   uint32_t *highest, struct problem *problem);
enum ddcprog_status ledger_has_serials(struct ledger *ledger, bool *has_any,
                                       struct problem *problem);

/* How many units are now passed, of those that first passed or were repaired under the order. */
enum ddcprog_status ledger_count_order(struct ledger *ledger, const char *order, int64_t *count,
                                       struct problem *problem);

/* The units that first passed under the order, and have lost their pass. */
enum ddcprog_status ledger_count_failed(struct ledger *ledger, const char *order, int64_t *count,
                                        struct problem *problem);

/* Whether the unit has ever passed under the order. */
enum ddcprog_status ledger_is_in_order(struct ledger *ledger, int64_t unit, const char *order,
                                       bool *is_in_order, struct problem *problem);

enum ddcprog_status ledger_find_number(struct ledger *ledger, uint32_t number,
                                       struct known_unit *known, struct problem *problem);
enum ddcprog_status ledger_find_text(struct ledger *ledger, const char *text,
                                     struct known_unit *known, struct problem *problem);

/*
 * The last unit that was given this image, or with `may_be_longer`, one that starts with it. A unit
 * with no serial counts only if it passed.
 */
enum ddcprog_status ledger_find_image(struct ledger *ledger, const struct ddcprog_image *image,
                                      bool may_be_longer, struct known_unit *known,
                                      struct problem *problem);

/* The unit with a serial that was given this base block. */
enum ddcprog_status ledger_find_base(struct ledger *ledger, const uint8_t *block,
                                     struct known_unit *known, struct problem *problem);

/* Whether a unit was ever given the maker and product code of this base block. */
enum ddcprog_status ledger_has_model(struct ledger *ledger, int64_t unit, const uint8_t *block,
                                     bool *has_model, struct problem *problem);

/* How the last lock of one input of a unit ended, of those that showed anything. */
enum ddcprog_status ledger_last_lock(struct ledger *ledger, int64_t unit, const char *input,
                                     const struct ddcprog_image *image, enum past_lock *lock,
                                     struct problem *problem);

#endif
