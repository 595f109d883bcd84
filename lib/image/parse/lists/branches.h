/* SPDX-License-Identifier: MIT */
/* Follows one path through the #if lines of a stream, and then each other path. */
#ifndef DDC_PARSE_BRANCHES_H
#define DDC_PARSE_BRANCHES_H

#include "image/parse/lists/stream.h"

#define MAX_CONDITIONS 16

/* All zero for the first path. */
struct path {
    struct branch origin; /* where the list began */
    size_t count;
    struct condition {
        struct branch taken; /* the same condition goes the same way each time */
        unsigned branches;
    } conditions[MAX_CONDITIONS];
    const char *last_branch; /* the directive that opens the last branch taken; NULL if none was */
    bool takes_nothing;      /* it left an #if that has no #else by neither branch */
    bool is_too_deep;
};

/* Moves the stream, which has just given `directive`, to where the path goes on. */
void ddc_path_follow(struct path *path, struct stream *stream, const struct item *directive);

/* False after the last path. */
bool ddc_path_advance(struct path *path);

#endif
