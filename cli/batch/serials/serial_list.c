/* SPDX-License-Identifier: MIT */
#include "batch/serials/serial_list.h"

#include "batch/config/encoding.h"
#include "batch/serials/list_words.h"
#include "batch/serials/table.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A title and notes may stand above the headings, but not without end. */
#define HEADING_ROWS 50

struct layout {
    struct table table; /* at the first row of data */
    size_t column;
    size_t width; /* cells in the row of headings; 0 for a plain list */
    int rank;     /* of the heading: 2 for "serial" itself, 1 for another spelling, 0 for none */
    bool is_ambiguous;
};

struct reader {
    struct serial_list *list;
    const char *name;
    const struct label_rules *rules;
    struct problem *problem;
};

static struct layout find_headings(struct table table)
{
    struct layout layout = {0};
    struct cell cell;
    bool is_in_comment = false;
    for (size_t row = 0, column = 0; row < HEADING_ROWS && table_next(&table, &cell);) {
        is_in_comment = column ? is_in_comment : is_comment(cell.text);
        int rank = is_in_comment ? 0 : heading_rank(cell.text);
        layout.is_ambiguous |= rank && rank == layout.rank;
        if (rank > layout.rank)
            layout = (struct layout){.column = column, .rank = rank};
        column++;
        if (cell.ends_row && layout.rank) {
            layout.table = table;
            layout.width = column;
            break;
        }
        row += cell.ends_row;
        column = cell.ends_row ? 0 : column;
    }
    return layout;
}

static struct layout find_layout(const struct file_data *data)
{
    struct table table = {data->bytes, data->bytes + data->size, '\n', 1};
    struct layout best = {.table = table};
    for (const char *separator = ",;\t|"; *separator; separator++) {
        table.separator = *separator;
        struct layout layout = find_headings(table);
        if (layout.rank > best.rank || (layout.rank == best.rank && layout.width > best.width))
            best = layout;
    }
    return best;
}

static enum ddcprog_status refuse(const struct reader *reader, const struct cell *cell,
                                  const char *fault, const char *hint)
{
    problem_set(reader->problem, DDCPROG_CAUSE_BAD_FORM, hint, "%s: line %u: '%s' %s", reader->name,
                cell->line, cell->text, fault);
    reader->problem->line = cell->line;
    return DDCPROG_BAD_INPUT;
}

/* ="007" is how a spreadsheet is told to keep the zeros. */
static void unwrap_formula(char *text)
{
    size_t length = strlen(text);
    if (length < 4 || strncmp(text, "=\"", 2) != 0 || text[length - 1] != '"' ||
        text[length - 2] == ' ')
        return;
    memmove(text, text + 2, length - 3);
    text[length - 3] = '\0';
}

static enum ddcprog_status skip(struct serial_list *list, struct cell *cell, const char *kind)
{
    if (list->skip_count < MAX_SKIPS_NAMED) {
        list->skips[list->skip_count].line = cell->line;
        list->skips[list->skip_count].kind = kind;
    }
    list->skip_count++;
    cell->text[0] = '\0';
    return DDCPROG_OK;
}

static enum ddcprog_status check_label(const struct reader *reader, const struct cell *cell)
{
    struct problem *problem = reader->problem;
    struct serial serial;
    if (!label_read(reader->rules, cell->text, &serial, problem))
        return DDCPROG_OK;
    char fault[1024];
    snprintf(fault, sizeof fault, "%.1000s", problem->message);
    problem_set(problem, reader->rules->pattern ? DDCPROG_CAUSE_BAD_LABEL : DDCPROG_CAUSE_BAD_FORM,
                "correct it; a table needs a column headed 'serial'", "%s: line %u: %s",
                reader->name, cell->line, fault);
    problem->line = cell->line;
    return DDCPROG_BAD_INPUT;
}

static enum ddcprog_status add_serial(const struct reader *reader, struct cell *cell)
{
    struct serial_list *list = reader->list;
    unwrap_formula(cell->text);
    if (non_serial_kind(cell->text))
        return skip(list, cell, non_serial_kind(cell->text));
    if (is_changed_by_spreadsheet(cell->text, reader->rules->pattern))
        return refuse(reader, cell, "looks like a value that a spreadsheet has changed",
                      has_digit_groups(cell->text)
                          ? "format the column as text, and enter the serials again; if it is a "
                            "serial, describe the serials with --label"
                          : "format the column as text, and enter the serials again");
    enum ddcprog_status status = check_label(reader, cell);
    if (status)
        return status;
    if (list->count == list->capacity) {
        list->capacity = list->capacity * 2 + 64;
        list->items = allocated(reallocarray(list->items, list->capacity, sizeof *list->items));
    }
    list->items[list->count++] = (struct listed_label){(uint32_t)list->texts_size, cell->line};
    memcpy(list->texts + list->texts_size, cell->text, strlen(cell->text) + 1);
    list->texts_size += strlen(cell->text) + 1;
    return DDCPROG_OK;
}

/* A comment may hold any separator, and a total may be named in any column. */
static bool skip_comment_or_total(struct serial_list *list, struct table *table)
{
    struct table ahead = *table;
    struct cell cell = {0};
    const char *kind = NULL;
    for (size_t column = 0; !cell.ends_row && table_next(&ahead, &cell); column++) {
        if (!kind && !column && is_comment(cell.text))
            kind = "a comment";
        if (!kind && is_total(cell.text))
            kind = "a total";
    }
    if (!kind || cell.is_unclosed)
        return false;
    *table = ahead;
    skip(list, &cell, kind);
    return true;
}

/* Leaves the serial's cell in `serial`, empty if the whole row is. */
static enum ddcprog_status read_row(const struct reader *reader, struct layout *layout,
                                    struct cell *serial)
{
    struct cell cell = {0};
    struct cell other = {0};
    *serial = cell;
    for (size_t column = 0; !cell.ends_row && table_next(&layout->table, &cell); column++) {
        if (cell.is_unclosed)
            return refuse(reader, &cell, "has no closing quote", "add it, or save the file again");
        if (layout->width <= 1 && !reader->rules->pattern && strpbrk(cell.text, ",;\t|") &&
            !is_changed_by_spreadsheet(cell.text, false))
            return refuse(reader, &cell, "looks like a row of several columns",
                          "head the serials' column with 'serial'");
        if (cell.text[0] && column && column >= layout->width)
            return refuse(reader, &cell, "lies beyond the last heading",
                          "quote any cell that holds a separator");
        if (cell.text[0])
            *(column == layout->column ? serial : &other) = cell;
    }
    if (!serial->text[0] && other.text[0])
        return refuse(reader, &other, "is in a row with no serial",
                      "fill it in, or remove the row");
    return DDCPROG_OK;
}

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

static enum ddcprog_status check_unique(struct serial_list *list, const char *name,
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

/* Refuses what reads as a title, a note or a sum among the others, and sets `outlier`. */
static enum ddcprog_status check_alike(struct serial_list *list, const char *name,
                                       struct problem *problem)
{
    const struct usual usual = find_usual(list);
    for (size_t i = 0; i < list->count; i++) {
        bool is_odd = breaks_series(list, i);
        if (is_odd)
            list->outlier = &list->items[i];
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

enum ddcprog_status serial_list_parse(struct serial_list *list, struct file_data *data,
                                      const char *name, const struct label_rules *rules,
                                      struct problem *problem)
{
    const struct reader reader = {list, name, rules, problem};
    if (!decode_text(data))
        return BAD_INPUT(problem, BAD_FORM, "save it as CSV, or as one serial a line",
                         "%s is not text", name);
    struct layout layout = find_layout(data);
    if (layout.is_ambiguous)
        return BAD_INPUT(problem, BAD_FORM, "head only one of them 'serial'",
                         "%s has several columns of serials", name);
    /* No cell is longer than its text in the file, where a separator stands for its terminator. */
    list->texts = allocated(malloc(data->size + 1));
    while (layout.table.at < layout.table.end) {
        if (skip_comment_or_total(list, &layout.table))
            continue;
        struct cell serial;
        enum ddcprog_status status = read_row(&reader, &layout, &serial);
        if (!status && serial.text[0])
            status = add_serial(&reader, &serial);
        if (status)
            return status;
    }
    if (!list->count)
        return BAD_INPUT(problem, BAD_FORM, "list one serial a line", "%s holds no serial", name);
    enum ddcprog_status status = check_unique(list, name, problem);
    return status || rules->pattern ? status : check_alike(list, name, problem);
}

void serial_list_free(struct serial_list *list)
{
    free(list->items);
    free(list->texts);
    *list = (struct serial_list){0};
}
