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
    uint32_t last_separator;
    struct number {
        struct stream before;
        struct numeral numeral;
        int32_t value; /* as hex, if it is bare */
        bool starts_run;
    } numbers[WINDOW];
};

struct scan {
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
    ddc_candidates_init(&search->candidates, text);
}

static const struct number *back(const struct window *window, size_t steps)
{
    return &window->numbers[(window->count - 1 - steps) % WINDOW];
}

static bool follow(struct scan *scan, const struct number *first, unsigned columns,
                   enum start_kind kind)
{
    struct candidate candidate = {kind, first->before, &back(&scan->window, 0)->numeral, columns};
    candidate.from.end = scan->limit;
    struct stream rest;
    if (first->numeral.digits.start >= scan->until ||
        !ddc_try_candidate(&scan->search->candidates, &candidate, scan->visitor, &rest))
        return false;
    if (rest.at > scan->search->from)
        scan->search->from = rest.at;
    if (rest.at > scan->stream.at) {
        rest.end = scan->stream.end;
        rest.enters_comments = true;
        scan->stream = rest;
    }
    scan->window.count = 0;
    return true;
}

static bool starts_with_hex(const struct numeral *numeral, const char *digits)
{
    const char *at = numeral->digits.start;
    for (; *digits && at < numeral->digits.end && (*at == '_' || (*at | 0x20) == *digits); at++)
        digits += *at != '_';
    return !*digits;
}

static bool follow_wide_header(struct scan *scan)
{
    const struct window *window = &scan->window;
    const struct numeral *last = &back(window, 0)->numeral;
    if (ddc_numeral_width(last) < 4)
        return false;
    size_t steps =
        window->count > 1 && back(window, 1)->value == 0 && starts_with_hex(last, "ffff");
    return (steps || starts_with_hex(last, "00ff")) &&
           follow(scan, back(window, steps), 1, START_WIDE_HEADER);
}

static bool follow_header(struct scan *scan)
{
    const struct window *window = &scan->window;
    const struct number *last = back(window, 0);
    bool may_be_ones = last->value == 0xff || last->value == 0x255 || last->value == 0x377 ||
                       ddc_numeral_value(&last->numeral, 2) == 0xff;
    for (unsigned columns = 1; may_be_ones && columns <= MAX_COLUMNS && columns < window->count;
         columns++) {
        const struct number *first = back(window, columns);
        if (first->value == 0 && follow(scan, first, columns, START_HEADER))
            return true;
    }
    return false;
}

/* The number before the first byte must count up to those before the next two. */
static bool is_in_step(const struct window *window, size_t first, size_t columns)
{
    if (first + 1 >= window->count)
        return true;
    int32_t middle = back(window, first + 1 - columns)->value;
    return middle - back(window, first + 1)->value ==
           back(window, first + 1 - 2 * columns)->value - middle;
}

/* An EDID with a damaged header starts where a run of numbers does, or is known by its version. */
static bool follow_run(struct scan *scan)
{
    const struct window *window = &scan->window;
    const struct number *last = back(window, 0);
    bool may_be_revision =
        (uint32_t)last->value <= 5 || (uint32_t)ddc_numeral_value(&last->numeral, 2) <= 5;
    for (unsigned columns = 1; columns <= MAX_COLUMNS; columns++) {
        size_t steps = (size_t)(RUN - 1) * columns;
        if (steps >= window->count)
            break;
        const struct number *first = back(window, steps);
        bool has_version = may_be_revision && back(window, columns)->value == 1;
        bool is_candidate = columns > 1
                                ? has_version && is_in_step(window, steps, columns)
                                : first->starts_run && (has_version || window->plain == RUN);
        if (is_candidate && follow(scan, first, columns, START_NO_HEADER))
            return true;
    }
    return false;
}

/* A list that lost or gained bytes before its version is known only by its descriptors. */
static void follow_descriptor(struct scan *scan)
{
    const struct window *window = &scan->window;
    const struct number *last = back(window, 0);
    for (size_t columns = 1; last->value && columns <= MAX_COLUMNS && 3 * columns < window->count;
         columns++) {
        const struct number *first = back(window, 3 * columns);
        if (first->value || back(window, 2 * columns)->value || back(window, columns)->value ||
            first->numeral.digits.start >= scan->until)
            continue;
        struct candidate candidate = {START_NO_HEADER, first->before, &last->numeral,
                                      (unsigned)columns};
        candidate.from.end = scan->limit;
        ddc_try_fragment(&scan->search->candidates, &candidate, scan->visitor);
    }
}

static void remember(struct window *window, struct stream before, const struct item *item,
                     bool follows_directive)
{
    bool is_new_separator = item->separator.hash && item->separator.hash != window->last_separator;
    window->last_separator = item->separator.hash ? item->separator.hash : window->last_separator;
    bool starts_run = !window->count || is_new_separator || follows_directive ||
                      item->numeral.style != back(window, 0)->numeral.style;
    window->plain = starts_run || item->separator.hash ? 1 : window->plain + 1;
    window->numbers[window->count++ % WINDOW] =
        (struct number){before, item->numeral, ddc_numeral_value(&item->numeral, 16), starts_run};
}

/* Passes over text that is far from any high bytes. Returns where to look ahead again. */
static const char *skip_to_high_bytes(struct scan *scan)
{
    const char *at = scan->stream.at;
    const char *end = scan->stream.end;
    /* A header may lie just behind, with its list not yet followed. */
    const char *from = scan->window.count
                           ? back(&scan->window, min_size(scan->window.count, RUN) - 1)->before.at
                           : at;
    while (at < end &&
           !ddc_has_high_bytes((struct span){from, at + min_size(2 * STRETCH, (size_t)(end - at))}))
        from = at = (size_t)(end - at) > 2 * STRETCH ? at + STRETCH : end;
    if (at > scan->stream.at) {
        scan->stream = ddc_stream_of((struct span){at, end});
        scan->window.count = 0;
    }
    scan->stream.enters_comments = true;
    return at + min_size(STRETCH, (size_t)(end - at));
}

static void scan_text(struct scan *scan)
{
    const char *checked_until = skip_to_high_bytes(scan);
    bool follows_directive = false;
    struct item item;
    for (size_t beyond = 0; beyond < RUN;) {
        if (scan->stream.at > checked_until)
            checked_until = skip_to_high_bytes(scan);
        struct stream before = scan->stream;
        if (!ddc_stream_next(&scan->stream, &item))
            return;
        beyond += item.text.start >= scan->until;
        if (!item.directive) {
            remember(&scan->window, before, &item, follows_directive);
            if (!follow_wide_header(scan) && !follow_header(scan) && !follow_run(scan))
                follow_descriptor(scan);
        }
        follows_directive = item.directive != DIRECTIVE_NONE;
    }
}

void ddc_search(struct search *search, const char *until, const char *limit, struct visitor visitor)
{
    if (search->from >= until)
        return;
    struct span text = {search->from, until + min_size(WINDOW_REACH, (size_t)(limit - until))};
    search->from = until;
    /* The window is large, and only its numbers up to the count are read. */
    struct scan scan;
    scan.search = search;
    scan.until = until;
    scan.limit = limit;
    scan.visitor = visitor;
    scan.stream = ddc_stream_of(text);
    scan.window.count = scan.window.plain = scan.window.last_separator = 0;
    scan_text(&scan);
}
