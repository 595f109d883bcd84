/* SPDX-License-Identifier: MIT */
/* Reads a list of numbers as bytes, in one notation. */
#ifndef DDC_PARSE_LIST_H
#define DDC_PARSE_LIST_H

#include "image/parse/lists/branches.h"

#define MAX_COLUMNS 6

/* How the numbers of a list are taken to be written. */
struct notation {
    enum style style;
    unsigned radix;   /* of bare numbers */
    bool is_wide;     /* a number in hex may be several bytes */
    unsigned columns; /* numbers to a byte, as in write(address, byte); the others stay or count */
};

struct list {
    struct span text;
    size_t size;
    uint8_t *data;        /* the caller's, of DDCPROG_MAX_SIZE */
    bool needs_checksums; /* something was passed over or guessed at: only checksums can confirm it
                           */
    bool has_separators;
    bool has_half_byte;
    bool has_branches;
    bool is_addressed;
    const char *misplaced_address; /* an address that is out of place, or NULL */
    struct stream rest;            /* where another list may start */
    const char *reached;           /* how far the text was read */
};

void ddc_read_list(struct stream from, struct notation notation, struct path *path,
                   struct list *list);

#endif
