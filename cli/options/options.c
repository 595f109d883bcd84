/* SPDX-License-Identifier: MIT */
#include "options/options.h"

#include "base/text.h"

#include <strings.h>

static enum ddcprog_status parse_from(uint32_t least, const struct option_spec *option,
                                      const char *text, uint32_t *number, struct problem *problem)
{
    if (parse_number(text, number) && *number >= least)
        return DDCPROG_OK;
    return BAD_INPUT(problem, USAGE, "write it in decimal, or in hex after 0x",
                     "--%s needs a number from %u to %u, not '%s'", option->name, least, UINT32_MAX,
                     text);
}

enum ddcprog_status parse_option_number(const struct option_spec *option, const char *text,
                                        uint32_t *number, struct problem *problem)
{
    return parse_from(0, option, text, number, problem);
}

enum ddcprog_status parse_option_count(const struct option_spec *option, const char *text,
                                       uint32_t *number, struct problem *problem)
{
    return parse_from(1, option, text, number, problem);
}

static const struct option_value *value_at(const struct options *options,
                                           const struct option_spec *option, size_t index)
{
    for (size_t i = 0; i < options->count; i++) {
        if (options->values[i].option == option && index-- == 0)
            return &options->values[i];
    }
    return NULL;
}

const struct option_spec *options_first_of(const struct options *options,
                                           const struct option_spec *const *list)
{
    while (*list && !value_at(options, *list, 0))
        list++;
    return *list;
}

const char *option_text_at(const struct options *options, const struct option_spec *option,
                           size_t index)
{
    const struct option_value *value = value_at(options, option, index);
    return value ? value->text : NULL;
}

const char *option_text(const struct options *options, const struct option_spec *option)
{
    return option_text_at(options, option, 0);
}

uint32_t option_number(const struct options *options, const struct option_spec *option)
{
    const struct option_value *value = value_at(options, option, 0);
    return value ? value->number : 0;
}

size_t option_times(const struct options *options, const struct option_spec *option)
{
    size_t times = 0;
    for (size_t i = 0; i < options->count; i++)
        times += options->values[i].option == option;
    return times;
}

bool option_is_in(const struct option_spec *option, const struct option_spec *const *list)
{
    while (*list && *list != option)
        list++;
    return *list != NULL;
}

const struct option_spec *option_find(const struct option_group *groups, const char *name)
{
    for (; groups->heading; groups++) {
        for (const struct option_spec *const *option = groups->options; *option; option++) {
            if (strcasecmp(name, (*option)->name) == 0)
                return *option;
        }
    }
    return NULL;
}

enum ddcprog_status options_set(struct options *options, const struct option_spec *option,
                                const char *text, struct problem *problem)
{
    struct option_value value = {option, text, 0};
    if (text && !text[0])
        return BAD_INPUT(problem, USAGE, "give it a value, or leave it out", "--%s is empty",
                         option->name);
    if (text && option->parse && option->parse(option, text, &value.number, problem))
        return DDCPROG_BAD_INPUT;
    if (!option->repeats)
        options_unset(options, OPTION_LIST(option));
    if (options->count == MAX_OPTION_VALUES)
        return BAD_INPUT(problem, USAGE, "leave some out", "there are more than %d options",
                         MAX_OPTION_VALUES);
    options->values[options->count++] = value;
    return DDCPROG_OK;
}

void options_unset(struct options *options, const struct option_spec *const *list)
{
    size_t kept = 0;
    for (size_t i = 0; i < options->count; i++) {
        if (!option_is_in(options->values[i].option, list))
            options->values[kept++] = options->values[i];
    }
    options->count = kept;
}

enum ddcprog_status options_check(const struct options *options, struct problem *problem)
{
    for (size_t i = 0; i < options->count; i++) {
        const struct option_spec *option = options->values[i].option;
        const struct option_spec *other =
            option->excludes ? options_first_of(options, option->excludes) : NULL;
        if (other)
            return BAD_INPUT(problem, USAGE, "leave one out", "--%s and --%s do not go together",
                             option->name, other->name);
    }
    return DDCPROG_OK;
}
