/* SPDX-License-Identifier: MIT */
/*
 * inih is handed one trimmed line at a time. That gives each setting its line, shows a section that
 * is empty, and keeps inih from cutting a long value or taking an indented one for a continuation.
 */
#include "batch/config/job_file.h"

#include "batch/config/encoding.h"

#include <ini.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define BLANKS " \t"
#define MAX_ENTRIES 4096

/* Within what every build of inih takes of a line, and of a section's name. */
#define SHOWN_MAX 150
#define SECTION_MAX 48

struct parse {
    struct job_file *file;
    char *text; /* the whole line */
    uint32_t line;
};

/* Takes the string's first `length` characters. */
static char *trimmed(char *text, size_t length)
{
    while (length && strchr(BLANKS, text[length - 1]))
        length--;
    text[length] = '\0';
    return text + strspn(text, BLANKS);
}

static size_t length_before_comment(const char *value)
{
    size_t at = 0;
    for (; value[at]; at++) {
        bool follows_blank = at && strchr(BLANKS, value[at - 1]);
        if (follows_blank &&
            (value[at] == ';' || (value[at] == '#' && strchr(BLANKS, value[at + 1]))))
            break;
    }
    return at;
}

/* A command keeps its quotes and semicolons, which are the shell's. */
static char *value_of(const char *key, char *text)
{
    char *value = trimmed(text, strlen(text));
    if (strcasecmp(key, "on-unit") == 0 || strcasecmp(key, "serial-command") == 0)
        return value;
    char *closing = value[0] == '"' || value[0] == '\'' ? strchr(value + 1, value[0]) : NULL;
    if (closing && strchr(";#", closing[1 + strspn(closing + 1, BLANKS)])) {
        *closing = '\0';
        return value + 1;
    }
    return trimmed(value, length_before_comment(value));
}

static int take_entry(void *context, const char *section, const char *key, const char *cut_value)
{
    (void)cut_value;
    struct parse *parse = context;
    struct job_file *file = parse->file;
    bool is_section = parse->text[0] == '[';
    if (!is_section && !key[0])
        return 0;
    if (file->count == file->capacity) {
        file->capacity = file->capacity * 2 + 16;
        file->entries =
            allocated(reallocarray(file->entries, file->capacity, sizeof *file->entries));
    }
    const char *value =
        is_section ? section : value_of(key, parse->text + strcspn(parse->text, "=:") + 1);
    file->entries[file->count++] = (struct job_entry){is_section ? NULL : allocated(strdup(key)),
                                                      allocated(strdup(value)), parse->line};
    return 1;
}

static bool is_whole_heading(const char *text)
{
    size_t length = strcspn(text, "]");
    return text[length] && length <= SECTION_MAX &&
           strchr(";#", text[length + 1 + strspn(text + length + 1, BLANKS)]);
}

static bool parse_line(struct parse *parse)
{
    for (char *at = parse->text; (at = strstr(at, NO_BREAK_SPACE));) {
        *at = ' ';
        memmove(at + 1, at + 2, strlen(at + 2) + 1);
    }
    char *text = parse->text = trimmed(parse->text, strlen(parse->text));
    if (strchr(";#", text[0]))
        return true;
    bool is_section = text[0] == '[';
    if (is_section ? !is_whole_heading(text) : !strpbrk(text, "=:"))
        return false;
    char shown[SHOWN_MAX + 8];
    snprintf(shown, sizeof shown, "%.*s%s", SHOWN_MAX, text, is_section ? "\n_=" : "");
    size_t count = parse->file->count;
    return ini_parse_string(shown, take_entry, parse) == 0 && parse->file->count > count;
}

enum ddcprog_status job_file_parse(struct job_file *file, struct file_data *data,
                                   struct problem *problem)
{
    if (!decode_text(data))
        return BAD_INPUT(problem, BAD_FORM, "save it as plain text", "it is not text");
    char *copy = allocated(strndup(data->bytes, data->size));
    struct parse parse = {.file = file};
    enum ddcprog_status status = DDCPROG_OK;
    for (char *next = copy; *next && !status;) {
        parse.text = next;
        parse.line++;
        char *end = next + strcspn(next, "\r\n");
        next = end + (strncmp(end, "\r\n", 2) == 0 ? 2 : *end != '\0');
        *end = '\0';
        if (file->count == MAX_ENTRIES)
            status = BAD_INPUT(problem, BAD_FORM, "check that this is the right file",
                               "there are more than %d settings", MAX_ENTRIES);
        else if (!parse_line(&parse))
            status = BAD_INPUT(problem, BAD_FORM, "correct it, or start a comment with #",
                               "'%.80s' is neither a short [section] nor KEY = VALUE", parse.text);
    }
    if (status)
        problem->line = parse.line;
    free(copy);
    return status;
}

void job_file_free(struct job_file *file)
{
    for (size_t i = 0; i < file->count; i++) {
        free(file->entries[i].key);
        free(file->entries[i].value);
    }
    free(file->entries);
    *file = (struct job_file){0};
}
