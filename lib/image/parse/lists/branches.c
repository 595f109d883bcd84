/* SPDX-License-Identifier: MIT */
#include "image/parse/lists/branches.h"

#include <string.h>

/* Returns the directive that ends the branch. */
static enum directive pass_branch(struct stream *stream)
{
    size_t depth = 0;
    struct item item;
    while (ddc_stream_next(stream, &item)) {
        if (item.directive == DIRECTIVE_IF)
            depth++;
        else if (item.directive && !depth)
            return item.directive;
        else if (item.directive == DIRECTIVE_ENDIF)
            depth--;
    }
    return DIRECTIVE_ENDIF;
}

/* An #if without #else has an empty branch as well. */
static unsigned pass_conditional(struct stream *stream)
{
    unsigned branches = 2;
    for (enum directive next; (next = pass_branch(stream)) != DIRECTIVE_ENDIF;)
        branches += next == DIRECTIVE_ELIF;
    return branches;
}

static bool is_same(struct span one, struct span other)
{
    return one.end - one.start == other.end - other.start &&
           !memcmp(one.start, other.start, (size_t)(one.end - one.start));
}

static unsigned branch_to_take(struct path *path, struct stream stream, struct span text)
{
    if (is_same(text, path->origin.condition))
        return path->origin.number;
    for (size_t i = 0; i < path->count; i++) {
        if (is_same(text, path->conditions[i].taken.condition))
            return path->conditions[i].taken.number;
    }
    if (path->count == MAX_CONDITIONS)
        path->is_too_deep = true;
    else
        path->conditions[path->count++] = (struct condition){{text, 0}, pass_conditional(&stream)};
    return 0;
}

void ddc_path_follow(struct path *path, struct stream *stream, const struct item *directive)
{
    if (directive->directive == DIRECTIVE_ENDIF)
        return;
    if (directive->directive != DIRECTIVE_IF) {
        pass_conditional(stream);
        return;
    }
    path->last_branch = stream->at;
    for (unsigned left = branch_to_take(path, *stream, directive->text); left; left--) {
        if (pass_branch(stream) == DIRECTIVE_ENDIF) {
            path->takes_nothing = true;
            return;
        }
        path->last_branch = stream->at;
    }
}

bool ddc_path_advance(struct path *path)
{
    path->takes_nothing = false;
    for (; path->count; path->count--) {
        struct condition *last = &path->conditions[path->count - 1];
        if (++last->taken.number < last->branches)
            return true;
    }
    return false;
}
