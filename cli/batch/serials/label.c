/* SPDX-License-Identifier: MIT */
#include "batch/serials/label.h"

#include "batch/serials/list_words.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define GROUPS 10
#define BUILT_MAX (LABEL_MAX + 1)

struct match {
    const char *label;
    regmatch_t groups[GROUPS];
    struct problem *problem;
};

static enum ddcprog_status check_form(const char *form, size_t groups, struct problem *problem)
{
    for (const char *at = form; at && (at = strchr(at, '\\')); at += 2) {
        if (at[1] != '\\' && (!isdigit((unsigned char)at[1]) || (size_t)(at[1] - '0') > groups))
            return BAD_INPUT(problem, USAGE,
                             "\\1 is the first group in parentheses of --label, \\0 the whole "
                             "label and \\\\ a backslash",
                             "the form '%s' names a group that the label does not have", form);
    }
    return DDCPROG_OK;
}

enum ddcprog_status label_rules_compile(struct label_rules *rules, struct problem *problem)
{
    const char *pattern = rules->pattern ? rules->pattern : ".*";
    for (const char *at = pattern; (at = strchr(at, '\\')) && at[1]; at += 2) {
        if (at[1] == 'd')
            return BAD_INPUT(problem, USAGE, "write [0-9] for a digit",
                             "the label pattern '%s' has \\d, which POSIX patterns lack", pattern);
    }
    int result = regcomp(&rules->compiled, pattern, REG_EXTENDED);
    if (result) {
        char reason[128];
        regerror(result, &rules->compiled, reason, sizeof reason);
        return BAD_INPUT(problem, USAGE, "write it as for 'grep -E'",
                         "the label pattern '%s' is not valid: %s", pattern, reason);
    }
    rules->is_compiled = true;
    const char *const forms[] = {rules->text_form, rules->number_form, rules->date_form};
    enum ddcprog_status status = DDCPROG_OK;
    for (size_t i = 0; i < COUNT_OF(forms) && !status; i++)
        status = check_form(forms[i], rules->compiled.re_nsub, problem);
    return status;
}

void label_rules_free(struct label_rules *rules)
{
    if (rules->is_compiled)
        regfree(&rules->compiled);
    rules->is_compiled = false;
}

/* What does not fit in BUILT_MAX is cut, and is then still too long for any field. */
static void build(const struct match *match, const char *form, char *built)
{
    size_t length = 0;
    for (const char *at = form; *at; at++) {
        const char *piece = at;
        size_t size = 1;
        if (*at == '\\' && *++at != '\\') {
            const regmatch_t *group = &match->groups[*at - '0'];
            size = (size_t)(group->rm_eo - group->rm_so);
            piece = size ? match->label + group->rm_so : "";
        }
        for (size_t i = 0; i < size && length < BUILT_MAX; i++)
            built[length++] = piece[i];
    }
    built[length] = '\0';
}

static enum ddcprog_status refuse_label(const struct match *match, const char *built,
                                        const char *fault)
{
    if (strcmp(built, match->label) == 0)
        return BAD_INPUT(match->problem, BAD_LABEL, "", "'%s' %s", built, fault);
    return BAD_INPUT(match->problem, BAD_LABEL, "", "'%s' gives '%s', which %s", match->label,
                     built, fault);
}

static bool is_printable(const char *text)
{
    while ((unsigned char)*text >= 0x20 && (unsigned char)*text <= 0x7e)
        text++;
    return !*text;
}

static enum ddcprog_status build_text(const struct match *match, const char *form,
                                      struct serial *serial)
{
    char built[BUILT_MAX + 1];
    build(match, form, built);
    size_t length = strlen(built);
    if (!is_printable(built))
        return refuse_label(match, built, "is not printable ASCII");
    if (length > DDCPROG_TEXT_MAX)
        return refuse_label(match, built, "is longer than the 13 characters of an EDID");
    if (!length || built[length - 1] == ' ')
        return refuse_label(match, built, "is empty or ends in a space");
    memcpy(serial->text, built, length + 1);
    return DDCPROG_OK;
}

static enum ddcprog_status build_number(const struct match *match, const char *form,
                                        struct serial *serial)
{
    char built[BUILT_MAX + 1];
    build(match, form, built);
    bool is_hex = strncasecmp(built, "0x", 2) == 0;
    const char *digits = is_hex ? built + 2 : built;
    unsigned long long number = strtoull(digits, NULL, is_hex ? 16 : 10);
    if (digits[strspn(digits, is_hex ? DIGITS "abcdefABCDEF" : DIGITS)] || !number ||
        number > UINT32_MAX || strlen(built) == BUILT_MAX)
        return refuse_label(match, built, "is not a number from 1 to 4294967295");
    serial->number = (uint32_t)number;
    return DDCPROG_OK;
}

static enum ddcprog_status build_date(const struct match *match, const char *form,
                                      struct serial *serial)
{
    char built[BUILT_MAX + 1] = "";
    build(match, form, built);
    const char *week = built + strlen("2026-W");
    if (strspn(built, DIGITS) == 4 && strncasecmp(built + 4, "-W", 2) == 0 && strlen(week) <= 2 &&
        !week[strspn(week, DIGITS)]) {
        serial->year = (unsigned)strtoul(built, NULL, 10);
        serial->week = (unsigned)strtoul(week, NULL, 10);
    }
    return serial->year && serial->week
               ? DDCPROG_OK
               : refuse_label(match, built, "is not a year and week as in 2026-W07");
}

enum ddcprog_status label_read(const struct label_rules *rules, const char *label,
                               struct serial *serial, struct problem *problem)
{
    struct match match = {.label = label, .problem = problem};
    *serial = (struct serial){0};
    size_t length = strlen(label);
    if (length > LABEL_MAX)
        return refuse_label(&match, label, "is too long for a label");
    /* POSIX takes the longest of the leftmost matches, so a match of the whole is never missed. */
    if (regexec(&rules->compiled, label, GROUPS, match.groups, 0) != 0 ||
        match.groups[0].rm_so != 0 || (size_t)match.groups[0].rm_eo != length)
        return BAD_INPUT(problem, BAD_LABEL, "", "'%s' does not match the label pattern '%s'",
                         label, rules->pattern ? rules->pattern : ".*");
    memcpy(serial->label, label, length + 1);
    enum ddcprog_status status = DDCPROG_OK;
    if (rules->text_form || !rules->number_form)
        status = build_text(&match, rules->text_form ? rules->text_form : "\\0", serial);
    if (!status && rules->number_form)
        status = build_number(&match, rules->number_form, serial);
    return !status && rules->date_form ? build_date(&match, rules->date_form, serial) : status;
}
