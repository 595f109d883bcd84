/* SPDX-License-Identifier: MIT */
/*
 * What one call has seen of its part, and of the bus. Safety checks, steps and messages all
 * read this, and nothing else counts as evidence. The next call may meet another part, so each
 * starts with everything unknown, which is zero.
 */
#ifndef DDC_OBSERVATIONS_H
#define DDC_OBSERVATIONS_H

#include <ddcprog.h>

enum ddc_fact { FACT_UNKNOWN, FACT_YES, FACT_NO };

/* Why reading stopped where it did. The last three say nothing about the part. */
enum ddc_ending {
    ENDS_BY_NAME,      /* at the size of the part named */
    ENDS_UNANSWERED,   /* the part withheld its acknowledge */
    ENDS_REPEATING,    /* the part showed an earlier block again */
    ENDS_UNWRITABLE,   /* what lies beyond stored no write, while the rest did */
    ENDS_FORBIDDEN,    /* the segment pointer may not be used here */
    ENDS_OUT_OF_REACH, /* the adapter cannot get there */
    ENDS_UNCLEAR,      /* a small part and a poor adapter would both do what was seen */
};

enum ddc_segment_pointer { POINTER_IS_ZERO, POINTER_MAY_BE_SET, POINTER_WAS_SET };

struct ddc_path_observations {
    enum ddc_fact shows_nacks; /* without that, an empty socket and a busy part both read FFh */
    uint64_t round_trip;       /* of the shortest transfer, once shows_nacks was asked */
    bool reads_vary;
    enum { GARBLES_NOTHING, GARBLES_SOME_BYTES, GARBLES_LONG_READS } garbles;
    bool long_reads_work; /* one has given what was expected, and that was no short pattern */
    enum ddc_segment_pointer segment_pointer;
};

struct ddc_transfer_time {
    uint64_t duration; /* from the call to its return */
    size_t bytes;      /* on the wire, with the addresses */
};

struct ddc_cycle_observations {
    struct ddc_transfer_time last_transfer;
    uint64_t busy_for;         /* how long after a write the part was last seen busy; 0 if never */
    uint64_t ready_after;      /* and how soon it was seen ready */
    uint64_t decrement;        /* by how much busy_for was last lowered */
    uint64_t last_write;       /* when one was last sent */
    bool last_had_no_cycle;    /* after that write, it was ready sooner than any EEPROM could be */
    bool stored_without_cycle; /* such a write changed the contents */
};

struct ddc_write_observations {
    bool any_sent;
    bool any_acknowledged;
    bool any_stored;
    bool fuse_stored;
    unsigned read_back,
        stored; /* writes that were read back, and how many of them had been stored */
    bool block_changed[DDCPROG_MAX_SIZE / DDCPROG_BLOCK_SIZE];
};

struct ddc_observations {
    struct ddc_path_observations path;
    struct ddc_cycle_observations cycle;
    struct ddc_write_observations writes;
    bool has_answered;
    bool may_be_empty_socket; /* it read as an empty socket would, and no write has shown since */
    bool had_data_after_failure; /* it still showed data when the job came to put it back */
    enum ddc_fact has_one_address_byte;
    enum ddc_fact stores_pages;
    enum ddc_ending ending;
};

/* Whether reading stopped for a reason that leaves the rest of the part unknown. */
static inline bool ddc_is_rest_unknown(const struct ddc_observations *observed)
{
    return observed->ending >= ENDS_FORBIDDEN;
}

#endif
