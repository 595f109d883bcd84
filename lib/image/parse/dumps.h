/* SPDX-License-Identifier: MIT */
/* The different dumps of a file, in its order, with their copies merged. */
#ifndef DDC_PARSE_DUMPS_H
#define DDC_PARSE_DUMPS_H

#include "image/parse/common/piece.h"

/* Of these ranks, a file offers only the dumps of the highest that it has. */
enum rank {
    RANK_OTHER_HEX,
    RANK_HEADER_ONLY, /* begins as an EDID does, but so may any stretch of a picture */
    RANK_EDID,
    /* Descriptors whose start was not found. Offered only beside an EDID that they are not from. */
    RANK_FRAGMENT
};

struct dump {
    struct dump *next;
    struct piece piece;
    enum rank rank;
    size_t copies;
    bool was_refused; /* when it was added; the index goes by this, which never changes */
};

struct dumps {
    struct dump *first, **end;
    size_t count;
    enum rank rank;
    void *index; /* of tsearch(), by contents */
    size_t room; /* bytes that further dumps may take */
    bool is_full, has_no_memory;
};

/* Their memory stays in proportion to the size of the file. */
void ddc_dumps_init(struct dumps *dumps, size_t file_size);

/* Keeps a copy of the piece. */
void ddc_dumps_add(struct dumps *dumps, const struct piece *piece, enum rank rank);

/* To be called after the last one. */
void ddc_dumps_finish(struct dumps *dumps);
void ddc_dumps_free(struct dumps *dumps);

#endif
