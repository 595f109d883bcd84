/* SPDX-License-Identifier: MIT */
#include "options/command_line.h"

#include "options/common.h"

#include <argp.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* The key of an option with no letter is this, plus its index in the table. */
#define FIRST_LONG_KEY 0x100

/* argp's table, and the option behind each of its entries: NULL for a heading. */
struct table {
    struct argp_option *entries;
    const struct option_spec **options;
    size_t count;
};

struct parser {
    struct table table;
    struct options *words;
    struct problem *problem;
    int next; /* the first word that has not been understood */
};

static void table_append(struct table *table, const struct option_spec *option,
                         struct argp_option entry)
{
    size_t room = table->count + 2;
    table->entries = allocated(realloc(table->entries, room * sizeof(struct argp_option)));
    table->options = allocated(realloc(table->options, room * sizeof(struct option_spec *)));
    table->options[table->count] = option;
    table->entries[table->count++] = entry;
    table->entries[table->count] = (struct argp_option){0};
}

static void table_add_option(struct table *table, const struct option_spec *option)
{
    for (size_t i = 0; i < table->count; i++) {
        if (table->options[i] && strcmp(table->options[i]->name, option->name) == 0)
            return;
    }
    int key = option->letter ? option->letter : FIRST_LONG_KEY + (int)table->count;
    table_append(table, option,
                 (struct argp_option){option->name, key, option->argument, 0, option->help, 0});
}

static void table_add_groups(struct table *table, const struct option_group *groups)
{
    for (; groups->heading; groups++) {
        table_append(table, NULL, (struct argp_option){.doc = groups->heading});
        for (const struct option_spec *const *option = groups->options; *option; option++)
            table_add_option(table, *option);
    }
}

static void table_free(struct table *table)
{
    free(table->entries);
    free(table->options);
}

static enum ddcprog_status point_to_help(const struct options *options, struct problem *problem)
{
    if (options->command)
        problem_hint(problem, "'ddcprog %s --help' lists its options", options->command);
    else
        problem_hint(problem, "'ddcprog --help' lists the commands and their common options");
    return DDCPROG_BAD_INPUT;
}

static enum ddcprog_status take_argument(struct parser *parser, const char *word)
{
    struct options *words = parser->words;
    if (words->file)
        return BAD_INPUT(parser->problem, USAGE,
                         "a command takes one file; name the output with -o",
                         "'%s' is one argument too many", word);
    *(words->command ? &words->file : &words->command) = word;
    return DDCPROG_OK;
}

static enum ddcprog_status take_option(struct parser *parser, const struct option_spec *option,
                                       const char *text)
{
    struct options *words = parser->words;
    /* One place is kept for --json. */
    if (words->count + 1 == MAX_OPTION_VALUES)
        return BAD_INPUT(parser->problem, USAGE, "leave some out", "there are too many options");
    words->values[words->count++] = (struct option_value){option, text, 0};
    return DDCPROG_OK;
}

static error_t take_key(int key, char *text, struct argp_state *state)
{
    struct parser *parser = state->input;
    const struct option_spec *option = NULL;
    for (size_t i = 0; i < parser->table.count && !option; i++)
        option = parser->table.entries[i].key == key ? parser->table.options[i] : NULL;
    if (!option && key != ARGP_KEY_ARG)
        return ARGP_ERR_UNKNOWN;
    parser->next = state->next;
    return (option ? take_option(parser, option, text) : take_argument(parser, text)) ? EINVAL : 0;
}

static void explain_word(const struct table *table, const char *word, struct problem *problem)
{
    for (size_t i = 0; i < table->count; i++) {
        const struct option_spec *option = table->options[i];
        if (!option || !option->argument)
            continue;
        if (strncmp(word, "--", 2) == 0 ? strcmp(word + 2, option->name) == 0
                                        : word[1] == option->letter) {
            problem_set(problem, DDCPROG_CAUSE_USAGE, "", "%s needs a value", word);
            return;
        }
    }
    problem_set(problem, DDCPROG_CAUSE_USAGE, "", "there is no option '%s'", word);
}

enum ddcprog_status command_line_split(struct options *words,
                                       const struct option_group *const *known, int argc,
                                       char **argv, struct problem *problem)
{
    struct parser parser = {.words = words, .problem = problem, .next = 1};
    for (; *known; known++)
        table_add_groups(&parser.table, *known);
    const struct argp argp = {.options = parser.table.entries, .parser = take_key};
    /* argp's own messages would not escape what they quote, nor come as JSON. */
    bool has_failed = argp_parse(&argp, argc, argv, ARGP_SILENT | ARGP_IN_ORDER, NULL, &parser);
    if (has_failed && !problem->cause) {
        explain_word(&parser.table, argv[parser.next < argc ? parser.next : argc - 1], problem);
        point_to_help(words, problem);
    }
    for (int i = 1; has_failed && i < argc; i++) {
        if (strcmp(argv[i], "--json") == 0)
            options_set(words, &option_json, NULL, problem);
    }
    table_free(&parser.table);
    return has_failed ? DDCPROG_BAD_INPUT : DDCPROG_OK;
}

enum ddcprog_status command_line_bind(struct options *options, const struct options *words,
                                      const struct option_group *groups, struct problem *problem)
{
    *options = (struct options){.command = words->command, .file = words->file};
    for (const struct option_value *word = words->values; word < words->values + words->count;
         word++) {
        const struct option_spec *option = option_find(groups, word->option->name);
        /* A script may put the same -d and -p before every command. */
        if (option_is_in(word->option, OPTION_LIST(&option_device, &option_part)))
            option = word->option;
        if (!option) {
            problem_set(problem, DDCPROG_CAUSE_USAGE, "", "--%s does not apply to '%s'",
                        word->option->name, options->command);
            return point_to_help(options, problem);
        }
        if (options_set(options, option, word->text, problem))
            return DDCPROG_BAD_INPUT;
    }
    return options_check(options, problem);
}

void command_line_help(const char *name, const char *arguments, const char *about,
                       const struct option_group *groups)
{
    struct table table = {0};
    table_add_groups(&table, groups);
    const struct argp argp = {.options = table.entries, .args_doc = arguments, .doc = about};
    argp_help(&argp, stdout, ARGP_HELP_SHORT_USAGE | ARGP_HELP_DOC | ARGP_HELP_LONG, (char *)name);
    table_free(&table);
}
