/* SPDX-License-Identifier: MIT */
#include "batch/serials/list_checks.h"

#include "batch/serials/list_words.h"

#include <stdlib.h>
#include <string.h>

static int compare_lines(const void *a, const void *b)
{
    uint32_t left = ((const struct listed_label *)a)->line;
    uint32_t right = ((const struct listed_label *)b)->line;
    return (left > right) - (left < right);
}

static int compare_texts(const void *a, const void *b, void *texts)
{
    int order = strcmp((char *)texts + ((const struct listed_label *)a)->offset,
                       (char *)texts + ((const struct listed_label *)b)->offset);
    return order ? order : compare_lines(a, b);
}

enum ddcprog_status list_check_unique(struct serial_list *list, const char *name,
                                      struct problem *problem)
{
    qsort_r(list->items, list->count, sizeof *list->items, compare_texts, list->texts);
    for (size_t i = 1; i < list->count; i++) {
        if (strcmp(serial_list_at(list, i - 1), serial_list_at(list, i)) != 0)
            continue;
        problem_set(problem, DDCPROG_CAUSE_BAD_FORM, "remove one of them",
                    "%s: the serial '%s' is a duplicate, on lines %u and %u", name,
                    serial_list_at(list, i), list->items[i - 1].line, list->items[i].line);
        problem->line = list->items[i].line;
        return DDCPROG_BAD_INPUT;
    }
    qsort(list->items, list->count, sizeof *list->items, compare_lines);
    return DDCPROG_OK;
}

/* What the entries that are surely serials look like. */
struct usual {
    bool exists;
    bool has_length[LABEL_MAX + 1];
    bool has_lower_case;
    bool has_note_word;
};

static bool is_usual(const char *text)
{
    return strpbrk(text, DIGITS) && !strchr(text, ' ');
}

static struct usual find_usual(const struct serial_list *list)
{
    struct usual usual = {0};
    for (size_t i = 0; i < list->count; i++) {
        const char *text = serial_list_at(list, i);
        if (!is_usual(text))
            continue;
        usual.exists = true;
        usual.has_length[strnlen(text, LABEL_MAX)] = true;
        usual.has_lower_case |= strpbrk(text, LOWER) != NULL;
        usual.has_note_word |= starts_with_note_word(text);
    }
    return usual;
}

static bool is_end(const struct serial_list *list, size_t at)
{
    return at == 0 || at == list->count - 1;
}

/* A serial may happen to have no digit, as in hex; and some have spaces. */
static bool is_words_among_serials(const struct serial_list *list, size_t at,
                                   const struct usual *usual)
{
    const char *text = serial_list_at(list, at);
    if (!usual->exists || is_usual(text))
        return false;
    if (strpbrk(text, DIGITS))
        return reads_as_words(text) || (starts_with_note_word(text) && !usual->has_note_word);
    bool is_as_long = usual->has_length[strnlen(text, LABEL_MAX)];
    if (strchr(text, ' '))
        return true;
    if (reads_as_words(text))
        return !is_as_long || !usual->has_lower_case;
    return !is_as_long && is_end(list, at);
}

static bool share_prefix(const char *one, const char *other)
{
    size_t length = strcspn(one, DIGITS);
    return strcspn(other, DIGITS) == length && strncmp(one, other, length) == 0;
}

/* Whether the rest, two at least, are one series and the entry at `end` is no part of it. */
static bool breaks_series(const struct serial_list *list, size_t end)
{
    if (list->count < 3 || !is_end(list, end))
        return false;
    const char *text = serial_list_at(list, end);
    const char *member = serial_list_at(list, 1);
    for (size_t i = 0; i < list->count; i++) {
        const char *other = serial_list_at(list, i);
        if (i != end && (strlen(other) != strlen(member) || !share_prefix(other, member)))
            return false;
    }
    /* A series that counts up gains a character at a time. */
    size_t grown = end ? strlen(text) - strlen(member) : strlen(member) - strlen(text);
    return grown && (grown != 1 || !share_prefix(text, member));
}

static bool is_number(const char *text, unsigned long long number)
{
    return !text[strspn(text, DIGITS)] && strtoull(text, NULL, 10) == number;
}

/* A sum may be as long as its terms. With only two, it could be the next serial, as in 1, 2, 3. */
static bool is_sum(const struct serial_list *list, size_t at)
{
    if (at != list->count - 1 || at < 3)
        return false;
    unsigned long long sum = 0;
    for (size_t i = 0; i < at; i++)
        sum += strtoull(serial_list_at(list, i), NULL, 10);
    return sum && is_number(serial_list_at(list, at), sum);
}

static bool is_title_or_count(const struct serial_list *list, size_t end)
{
    const char *text = serial_list_at(list, end);
    return starts_with_note_word(text) || is_date(text) || (end && is_number(text, end));
}

enum ddcprog_status list_check_alike(struct serial_list *list, const char *name,
                                     struct problem *problem)
{
    const struct usual usual = find_usual(list);
    for (size_t i = 0; i < list->count; i++) {
        bool is_odd = breaks_series(list, i);
        if (is_odd)
            list->odd_one = &list->items[i];
        if (!is_words_among_serials(list, i, &usual) && !is_sum(list, i) &&
            !(is_odd && is_title_or_count(list, i)))
            continue;
        problem_set(problem, DDCPROG_CAUSE_BAD_FORM,
                    "remove the row; if it is a serial, describe the serials with --label, as in "
                    "--label '.*'",
                    "%s: line %u: '%s' is unlike the other serials", name, list->items[i].line,
                    serial_list_at(list, i));
        problem->line = list->items[i].line;
        return DDCPROG_BAD_INPUT;
    }
    return DDCPROG_OK;
}
