/* SPDX-License-Identifier: MIT */
#include "image/parse/lists/candidate.h"

#define EVIDENCE_WITHOUT_HEADER                                                                    \
    6U /* more than for a dump: source code has many tables of bytes                               \
        */
#define MAX_WAYS 256
#define ALLOWANCE_FLOOR ((size_t)32 << 20)

/* Each guess at what bare numbers mean. The header, or else the rest of an EDID, fits only one. */
static const struct guess guesses[] = {
    {.radix = 16}, {.radix = 10}, {.radix = 2}, {.radix = 8}, {.radix = 16, .is_wide = true}};

enum verdict { NO_EDID, BROKEN, WHOLE, SOUND };

void ddc_trials_init(struct trials *trials, struct span text)
{
    size_t length = (size_t)(text.end - text.start);
    trials->counted = (struct cursor){text.start, 1};
    trials->allowance = ALLOWANCE_FLOOR + 4 * length;
}

static uint32_t line_at(struct trials *trials, const char *at)
{
    struct cursor *counted = &trials->counted;
    for (; counted->at < at; counted->at++)
        counted->line += *counted->at == '\n';
    while (counted->at > at)
        counted->line -= *--counted->at == '\n';
    return counted->line;
}

static enum verdict judge(const struct list *list)
{
    const uint8_t *data = list->data;
    bool has_version =
        list->size > EDID_REVISION && data[EDID_VERSION] == 1 && data[EDID_REVISION] <= 5;
    bool is_long = list->size >= BLOCK / 2 && !(list->is_header_apart && list->is_doubtful);
    if (ddc_edid_evidence(data, list->size) < EVIDENCE_WITHOUT_HEADER || !(has_version || is_long))
        return NO_EDID;
    if (list->size % BLOCK || list->has_half_byte || list->disorder)
        return BROKEN;
    /* Words in the wrong order keep the header and the checksum, but not the version. */
    if (has_version && ddc_sound_blocks(data, list->size) * BLOCK == list->size)
        return SOUND;
    /* A number in the prefix of each row moves the version too. */
    return list->is_doubtful || (list->has_joints && !has_version) ? BROKEN : WHOLE;
}

static enum verdict read_list(struct trials *trials, struct stream from, struct guess guess,
                              struct way *way, struct list *list)
{
    list->data = trials->data;
    ddc_read_list(from, guess, way, list);
    trials->allowance -= min_size(trials->allowance, (size_t)(list->reached - from.at));
    return judge(list);
}

static void report(struct trials *trials, const struct list *list, const struct way *way,
                   struct visitor visitor)
{
    struct piece piece = {.setting = {.block = NO_BLOCK, .is_labelled = true},
                          .text = list->text,
                          .line = line_at(trials, list->text.start),
                          .is_addressed = list->is_addressed,
                          .has_branches = list->has_branches,
                          .size = list->size,
                          .data = list->data};
    /* EDIDs that start alike are told apart by the line of their own branch. */
    if (way->count && way->last_turn < list->text.end)
        piece.line = line_at(trials, way->last_turn) + 1;
    if (way->is_too_deep)
        ddc_note_problem(&piece.problem, piece.line,
                         "the list has more #if lines than can be followed");
    else if (list->disorder)
        ddc_note_problem(
            &piece.problem, line_at(trials, list->disorder),
            "this address is out of place: bytes are missing, doubled or out of order");
    else if (list->has_half_byte)
        ddc_note_problem(&piece.problem, line_at(trials, list->text.end),
                         "the dump has an odd number of hex digits");
    else if (list->size % BLOCK)
        ddc_note_problem(&piece.problem, line_at(trials, list->text.end),
                         "the list has %zu bytes, not whole blocks of 128: a value is missing, or "
                         "is not a plain byte",
                         list->size);
    else if (judge(list) == BROKEN)
        ddc_note_problem(
            &piece.problem, piece.line,
            "the list can be read in more than one way, and the checksum does not settle it");
    visitor.visit(visitor.context, &piece);
}

/* The best that any way through the #if lines gives. */
static enum verdict try_guess(struct trials *trials, struct stream from, struct guess guess)
{
    enum verdict best = NO_EDID;
    struct way way = {0};
    struct list list;
    size_t ways = 0;
    do {
        enum verdict verdict = read_list(trials, from, guess, &way, &list);
        best = verdict > best ? verdict : best;
    } while (best != SOUND && ++ways < MAX_WAYS && trials->allowance && ddc_way_advance(&way));
    return best;
}

/* Conditions may depend on each other, so a mixture of several counts only if it is sound. */
static struct stream report_ways(struct trials *trials, struct stream from, struct guess guess,
                                 enum verdict best, struct visitor visitor)
{
    struct stream rest = {0};
    struct way way = {0};
    struct list list;
    size_t ways = 0;
    bool has_reported = false;
    do {
        way.is_too_deep |= ++ways == MAX_WAYS || (way.count && !trials->allowance);
        enum verdict verdict = read_list(trials, from, guess, &way, &list);
        bool is_written = way.count <= 1 && (!way.takes_nothing || verdict >= WHOLE);
        if (way.is_too_deep ||
            (verdict && (is_written || verdict == SOUND || (verdict == best && !has_reported)))) {
            report(trials, &list, &way, visitor);
            has_reported = true;
        }
        rest = !rest.at || list.rest.at < rest.at ? list.rest : rest;
    } while (!way.is_too_deep && ddc_way_advance(&way));
    return rest;
}

static bool suits(struct guess guess, const struct lead *lead)
{
    if (guess.is_wide != (lead->kind == LEAD_WIDE_HEADER) ||
        (guess.style != STYLE_BARE && guess.radix != 16))
        return false;
    return lead->kind != LEAD_HEADER || ddc_numeral_value(lead->numeral, guess.radix) == 0xff;
}

bool ddc_try_lead(struct trials *trials, const struct lead *lead, struct visitor visitor,
                  struct stream *rest)
{
    enum verdict best = NO_EDID;
    struct guess best_guess = {0};
    for (size_t i = 0; i < COUNT_OF(guesses) && best != SOUND; i++) {
        struct guess guess = {lead->numeral->style, guesses[i].radix, guesses[i].is_wide,
                              lead->columns};
        enum verdict verdict = suits(guess, lead) ? try_guess(trials, lead->from, guess) : NO_EDID;
        best_guess = verdict > best ? guess : best_guess;
        best = verdict > best ? verdict : best;
    }
    if (best)
        *rest = report_ways(trials, lead->from, best_guess, best, visitor);
    return best != NO_EDID;
}

static size_t count_descriptors(const struct list *list)
{
    size_t size = min_size(list->size, EDID_EXTENSIONS - EDID_DESCRIPTORS);
    size_t count = 0;
    for (size_t at = 0; at + EDID_DESCRIPTOR_SIZE <= size; at += EDID_DESCRIPTOR_SIZE)
        count += ddc_is_common_descriptor(list->data + at);
    return count;
}

void ddc_try_remnant(struct trials *trials, const struct lead *lead, struct visitor visitor)
{
    for (size_t i = 0; i < COUNT_OF(guesses); i++) {
        struct guess guess = {lead->numeral->style, guesses[i].radix, guesses[i].is_wide,
                              lead->columns};
        if (!suits(guess, lead) || ddc_numeral_value(lead->numeral, guess.radix) < TAG_NAME)
            continue;
        struct list list;
        read_list(trials, lead->from, guess, &(struct way){0}, &list);
        if (count_descriptors(&list) < 2)
            continue;
        visitor.visit(visitor.context, &(struct piece){.text = list.text,
                                                       .line = line_at(trials, list.text.start),
                                                       .is_remnant = true,
                                                       .size = list.size,
                                                       .data = list.data});
        return;
    }
}

void ddc_trials_give_up(struct trials *trials, const char *at, struct visitor visitor)
{
    struct piece piece = {.setting = {.block = NO_BLOCK, .is_labelled = true},
                          .text = {at, at},
                          .line = line_at(trials, at),
                          .data = trials->data};
    ddc_note_problem(&piece.problem, piece.line,
                     "too much of the text looks like the start of an EDID to search on");
    visitor.visit(visitor.context, &piece);
}
