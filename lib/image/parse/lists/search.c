/* SPDX-License-Identifier: MIT */
#include "image/parse/lists/search.h"

#include "image/parse/lists/prefilter.h"

#include <string.h>

#define RUN (EDID_REVISION + 1) /* bytes: from the first of an EDID to its version */
#define WINDOW 128              /* numbers: enough for such a run with the most columns */
#define WINDOW_REACH 4096       /* characters */
#define STRETCH ((size_t)8192)  /* characters, in which any list gets to its descriptors */
struct window {
    size_t count;
    size_t plain; /* how many of the last numbers have one style and nothing between them */
    uint32_t last_joint;
    struct place {
        struct stream before;
        struct numeral numeral;
        int32_t value; /* as hex, if it is bare */
        bool starts_run;
    } places[WINDOW];
};

struct sweep {
    struct search *search;
    const char *until, *limit;
    struct visitor visitor;
    struct stream stream;
    struct window window;
};

void ddc_search_init(struct search *search, const char *text)
{
    search->text = (struct span){text, text + strlen(text)};
    search->from = text;
    ddc_trials_init(&search->trials, search->text);
}

static const struct place *back(const struct window *window, size_t steps)
{
    return &window->places[(window->count - 1 - steps) % WINDOW];
}

static bool follow(struct sweep *sweep, const struct place *first, unsigned columns,
                   enum lead_kind kind)
{
    struct lead lead = {kind, first->before, &back(&sweep->window, 0)->numeral, columns};
    lead.from.end = sweep->limit;
    struct stream rest;
    if (first->numeral.digits.start >= sweep->until ||
        !ddc_try_lead(&sweep->search->trials, &lead, sweep->visitor, &rest))
        return false;
    if (rest.at > sweep->search->from)
        sweep->search->from = rest.at;
    if (rest.at > sweep->stream.at) {
        rest.end = sweep->stream.end;
        rest.enters_comments = true;
        sweep->stream = rest;
    }
    sweep->window.count = 0;
    return true;
}

static bool starts_with_hex(const struct numeral *numeral, const char *digits)
{
    const char *at = numeral->digits.start;
    for (; *digits && at < numeral->digits.end && (*at == '_' || (*at | 0x20) == *digits); at++)
        digits += *at != '_';
    return !*digits;
}

static bool follow_wide_header(struct sweep *sweep)
{
    const struct window *window = &sweep->window;
    const struct numeral *last = &back(window, 0)->numeral;
    if (ddc_numeral_width(last) < 4)
        return false;
    size_t steps =
        window->count > 1 && back(window, 1)->value == 0 && starts_with_hex(last, "ffff");
    return (steps || starts_with_hex(last, "00ff")) &&
           follow(sweep, back(window, steps), 1, LEAD_WIDE_HEADER);
}

static bool follow_header(struct sweep *sweep)
{
    const struct window *window = &sweep->window;
    const struct place *last = back(window, 0);
    bool may_be_ones = last->value == 0xff || last->value == 0x255 || last->value == 0x377 ||
                       ddc_numeral_value(&last->numeral, 2) == 0xff;
    for (unsigned columns = 1; may_be_ones && columns <= MAX_COLUMNS && columns < window->count;
         columns++) {
        const struct place *first = back(window, columns);
        if (first->value == 0 && follow(sweep, first, columns, LEAD_HEADER))
            return true;
    }
    return false;
}

/* The number before the first byte must lead up to those before the next two. */
static bool is_in_step(const struct window *window, size_t first, size_t columns)
{
    if (first + 1 >= window->count)
        return true;
    int32_t middle = back(window, first + 1 - columns)->value;
    return middle - back(window, first + 1)->value ==
           back(window, first + 1 - 2 * columns)->value - middle;
}

/* An EDID with a damaged header starts where a run of numbers does, or is known by its version. */
static bool follow_run(struct sweep *sweep)
{
    const struct window *window = &sweep->window;
    const struct place *last = back(window, 0);
    bool may_be_revision =
        (uint32_t)last->value <= 5 || (uint32_t)ddc_numeral_value(&last->numeral, 2) <= 5;
    for (unsigned columns = 1; columns <= MAX_COLUMNS; columns++) {
        size_t steps = (size_t)(RUN - 1) * columns;
        if (steps >= window->count)
            break;
        const struct place *first = back(window, steps);
        bool has_version = may_be_revision && back(window, columns)->value == 1;
        bool is_lead = columns > 1 ? has_version && is_in_step(window, steps, columns)
                                   : first->starts_run && (has_version || window->plain == RUN);
        if (is_lead && follow(sweep, first, columns, LEAD_NO_HEADER))
            return true;
    }
    return false;
}

/* A list that lost or gained bytes before its version is known only by its descriptors. */
static void follow_descriptor(struct sweep *sweep)
{
    const struct window *window = &sweep->window;
    const struct place *last = back(window, 0);
    for (size_t columns = 1; last->value && columns <= MAX_COLUMNS && 3 * columns < window->count;
         columns++) {
        const struct place *first = back(window, 3 * columns);
        if (first->value || back(window, 2 * columns)->value || back(window, columns)->value ||
            first->numeral.digits.start >= sweep->until)
            continue;
        struct lead lead = {LEAD_NO_HEADER, first->before, &last->numeral, (unsigned)columns};
        lead.from.end = sweep->limit;
        ddc_try_remnant(&sweep->search->trials, &lead, sweep->visitor);
    }
}

static void remember(struct window *window, struct stream before, const struct item *item,
                     bool follows_directive)
{
    bool is_new_joint = item->joint.hash && item->joint.hash != window->last_joint;
    window->last_joint = item->joint.hash ? item->joint.hash : window->last_joint;
    bool starts_run = !window->count || is_new_joint || follows_directive ||
                      item->numeral.style != back(window, 0)->numeral.style;
    window->plain = starts_run || item->joint.hash ? 1 : window->plain + 1;
    window->places[window->count++ % WINDOW] =
        (struct place){before, item->numeral, ddc_numeral_value(&item->numeral, 16), starts_run};
}

/* Passes over text that is far from any high bytes. Returns where to look ahead again. */
static const char *skip_barren(struct sweep *sweep)
{
    const char *at = sweep->stream.at;
    const char *end = sweep->stream.end;
    /* A header may lie just behind, with its list not yet followed. */
    const char *from = sweep->window.count
                           ? back(&sweep->window, min_size(sweep->window.count, RUN) - 1)->before.at
                           : at;
    while (at < end &&
           !ddc_has_high_bytes((struct span){from, at + min_size(2 * STRETCH, (size_t)(end - at))}))
        from = at = (size_t)(end - at) > 2 * STRETCH ? at + STRETCH : end;
    if (at > sweep->stream.at) {
        sweep->stream = ddc_stream_of((struct span){at, end});
        sweep->window.count = 0;
    }
    sweep->stream.enters_comments = true;
    return at + min_size(STRETCH, (size_t)(end - at));
}

static void sweep_text(struct sweep *sweep)
{
    const char *horizon = skip_barren(sweep);
    bool follows_directive = false;
    struct item item;
    for (size_t beyond = 0; beyond < RUN && sweep->search->trials.allowance;) {
        if (sweep->stream.at > horizon)
            horizon = skip_barren(sweep);
        struct stream before = sweep->stream;
        if (!ddc_stream_next(&sweep->stream, &item))
            return;
        beyond += item.text.start >= sweep->until;
        if (!item.directive) {
            remember(&sweep->window, before, &item, follows_directive);
            if (!follow_wide_header(sweep) && !follow_header(sweep) && !follow_run(sweep))
                follow_descriptor(sweep);
        }
        follows_directive = item.directive != DIRECTIVE_NONE;
    }
    if (!sweep->search->trials.allowance) {
        ddc_trials_give_up(&sweep->search->trials, sweep->stream.at, sweep->visitor);
        sweep->search->from = sweep->search->text.end;
    }
}

void ddc_search(struct search *search, const char *until, const char *limit, struct visitor visitor)
{
    if (search->from >= until)
        return;
    struct span text = {search->from, until + min_size(WINDOW_REACH, (size_t)(limit - until))};
    search->from = until;
    /* The window is large, and only its places up to the count are read. */
    struct sweep sweep;
    sweep.search = search;
    sweep.until = until;
    sweep.limit = limit;
    sweep.visitor = visitor;
    sweep.stream = ddc_stream_of(text);
    sweep.window.count = sweep.window.plain = sweep.window.last_joint = 0;
    sweep_text(&sweep);
}
