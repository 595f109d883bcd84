/* SPDX-License-Identifier: MIT */
#include "batch/config/sections.h"

#include "batch/config/options.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define SIM "sim:"

struct section {
    struct setup *setup;
    struct job_entry *heading, *end; /* its settings lie between them */
    struct problem *problem;
};

#define REFUSE(section, entry, ...)                                                                \
    (problem_set((section)->problem, DDCPROG_CAUSE_BAD_FORM, __VA_ARGS__),                         \
     at_line(section, entry, DDCPROG_BAD_INPUT))

static enum ddcprog_status at_line(const struct section *section, const struct job_entry *entry,
                                   enum ddcprog_status status)
{
    if (status)
        section->problem->line = entry->line;
    return status;
}

/* The name after the word `kind` in a heading, which may be empty; NULL for another kind. */
static const char *name_in(struct job_entry *heading, const char *kind)
{
    char *text = heading->value + strspn(heading->value, " \t");
    size_t length = strlen(kind);
    if (strncasecmp(text, kind, length) != 0 || !strchr(" \t", text[length]))
        return NULL;
    for (char *end = text + strlen(text); strchr(" \t", end[-1]);)
        *--end = '\0';
    return text + length + strspn(text + length, " \t");
}

static bool next_section(struct section *section)
{
    const struct job_file *file = &section->setup->file;
    if (!file->count || section->end == file->entries + file->count)
        return false;
    section->heading = section->end ? section->end : file->entries;
    section->end = section->heading + 1;
    while (section->end < file->entries + file->count && section->end->key)
        section->end++;
    return true;
}

static enum ddcprog_status check_section(const struct section *section)
{
    struct job_entry *heading = section->heading;
    const char *hint = "the sections are [job], [input NAME] and [bay NAME]";
    if (heading->key)
        return REFUSE(section, heading, hint, "'%s' stands before any section", heading->key);
    const char *job = name_in(heading, "job");
    const char *name =
        name_in(heading, "input") ? name_in(heading, "input") : name_in(heading, "bay");
    if (job ? job[0] : !name || !name[0])
        return REFUSE(section, heading, hint, "there is no section [%s]", heading->value);
    for (const struct job_entry *entry = heading + 1; entry < section->end; entry++) {
        if (!entry->value[0])
            return REFUSE(section, entry, "give it one, or remove the line", "'%s' has no value",
                          entry->key);
        const struct option_spec *option = option_find(batch_option_groups, entry->key);
        bool may_repeat = option && option->repeats && !name_in(heading, "bay");
        for (const struct job_entry *earlier = heading + 1; earlier < entry; earlier++) {
            if (!may_repeat && strcasecmp(earlier->key, entry->key) == 0)
                return REFUSE(section, entry, "keep one", "'%s' was already set on line %u",
                              entry->key, earlier->line);
        }
    }
    return DDCPROG_OK;
}

/* Makes the path that starts `skip` characters into the value relative to the job file. */
static struct setting relative_to_job(const struct section *section, struct job_entry *entry,
                                      size_t skip)
{
    const char *path = entry->value + skip;
    if (path[0] && path[0] != '/' && strcmp(path, "-") != 0) {
        size_t size = strlen(section->setup->folder) + strlen(entry->value) + 1;
        char *joined = allocated(malloc(size));
        snprintf(joined, size, "%.*s%s%s", (int)skip, entry->value, section->setup->folder, path);
        free(entry->value);
        entry->value = joined;
    }
    return (struct setting){entry->value, entry->line};
}

static struct setting socket_in(const struct section *section, struct job_entry *entry)
{
    if (strncmp(entry->value, SIM, strlen(SIM)) == 0)
        return relative_to_job(section, entry, strlen(SIM));
    return (struct setting){entry->value, entry->line};
}

static enum ddcprog_status take_switch(const struct section *section, const struct job_entry *entry,
                                       const struct option_spec *option, struct options *options)
{
    static const char *const words[] = {"no", "yes", "false", "true", "off", "on", "0", "1"};
    size_t i = 0;
    while (i < COUNT_OF(words) && strcasecmp(entry->value, words[i]) != 0)
        i++;
    if (i == COUNT_OF(words))
        return REFUSE(section, entry, "write yes or no", "'%s' is not a value for %s", entry->value,
                      entry->key);
    if (i % 2)
        return options_set(options, option, NULL, section->problem);
    options_unset(options, OPTION_LIST(option));
    return DDCPROG_OK;
}

static enum ddcprog_status take_option(const struct section *section, struct job_entry *entry,
                                       bool is_in_input, struct options *options)
{
    const struct option_spec *option = option_find(batch_option_groups, entry->key);
    if (!option || option_is_in(option, OPTION_LIST(&option_job, &option_help, &option_version)))
        return REFUSE(section, entry,
                      "the keys are 'template' and the long options in 'ddcprog batch --help'",
                      "there is no key '%s'", entry->key);
    if (is_in_input && !option_is_in(option, OPTION_LIST(INPUT_OPTIONS)))
        return REFUSE(section, entry, "move it to [job]", "'%s' is the same for every input",
                      entry->key);
    if (!option->argument)
        return take_switch(section, entry, option, options);
    if (option == &option_part && !ddcprog_part_find(entry->value))
        return REFUSE(section, entry, "'ddcprog parts' lists them", "there is no part '%s'",
                      entry->value);
    if (option == &option_device && option_times(options, option) == MAX_BAYS)
        return REFUSE(section, entry, "run a second batch on the same ledger",
                      "there are more than %d sockets", MAX_BAYS);
    if (option->is_path)
        relative_to_job(section, entry, 0);
    return at_line(section, entry, options_set(options, option, entry->value, section->problem));
}

static enum ddcprog_status read_job(const struct section *section, struct setting *template,
                                    struct setting *devices)
{
    struct options *options = &section->setup->options;
    enum ddcprog_status status = DDCPROG_OK;
    for (struct job_entry *entry = section->heading + 1; entry < section->end && !status; entry++) {
        size_t device_count = option_times(options, &option_device);
        if (strcasecmp(entry->key, option_device.name) == 0 && device_count < MAX_BAYS)
            devices[device_count] = socket_in(section, entry);
        if (strcasecmp(entry->key, "template") == 0)
            *template = relative_to_job(section, entry, 0);
        else
            status = take_option(section, entry, false, options);
    }
    return status;
}

enum ddcprog_status sections_read_job(struct setup *setup, struct setting *template,
                                      struct setting *devices, struct problem *problem)
{
    enum ddcprog_status status = DDCPROG_OK;
    bool has_job = false;
    for (struct section section = {.setup = setup, .problem = problem};
         !status && next_section(&section);) {
        status = check_section(&section);
        if (status || !name_in(section.heading, "job"))
            continue;
        status = has_job ? REFUSE(&section, section.heading, "join them", "[job] is given twice")
                         : read_job(&section, template, devices);
        has_job = true;
    }
    return status;
}

static size_t find_input(const struct setup *setup, const char *name)
{
    size_t i = 0;
    while (i < setup->input_count &&
           strcasecmp(setup->inputs[i].name.text ? setup->inputs[i].name.text : "device", name) !=
               0)
        i++;
    return i;
}

static enum panel_role find_role(const char *name)
{
    enum panel_role role = 0;
    while (role < PANEL_ROLES && strcasecmp(panel_role_name(role), name) != 0)
        role++;
    return role;
}

/* The job's --fuse-only implies a lock, and its --require-proof is for the locks that have one. */
static void drop_declined_lock_options(struct input_setup *input)
{
    bool declines_lock = has(&input->own, &option_lock) && !has(&input->options, &option_lock);
    if (declines_lock && !has(&input->own, &option_fuse_only))
        options_unset(&input->options, OPTION_LIST(&option_fuse_only));
    bool declines_proof = declines_lock || (has(&input->own, &option_fuse_only) &&
                                            has(&input->options, &option_fuse_only));
    if (declines_proof && !has(&input->own, &option_require_proof))
        options_unset(&input->options, OPTION_LIST(&option_require_proof));
}

static enum ddcprog_status read_input(const struct section *section, const char *name)
{
    struct setup *setup = section->setup;
    if (find_input(setup, name) < setup->input_count || find_role(name) < PANEL_ROLES)
        return REFUSE(section, section->heading, "give the input another name",
                      "the name '%s' is taken", name);
    if (setup->input_count == MAX_INPUTS)
        return REFUSE(section, section->heading, "remove one", "there are more than %d inputs",
                      MAX_INPUTS);
    struct input_setup *input = &setup->inputs[setup->input_count++];
    *input =
        (struct input_setup){.name = {name, section->heading->line}, .options = setup->options};
    for (struct job_entry *entry = section->heading + 1; entry < section->end; entry++) {
        if (strcasecmp(entry->key, "template") == 0) {
            input->template = relative_to_job(section, entry, 0);
            continue;
        }
        const struct option_spec *option = option_find(batch_option_groups, entry->key);
        /* An input's first value of a repeating option replaces all those of the job. */
        if (option && !has(&input->own, option))
            options_unset(&input->options, OPTION_LIST(option));
        enum ddcprog_status status = take_option(section, entry, true, &input->options);
        if (status)
            return status;
        options_set(&input->own, option, NULL, section->problem);
    }
    drop_declined_lock_options(input);
    return DDCPROG_OK;
}

static enum ddcprog_status read_bay(const struct section *section, const char *name)
{
    struct setup *setup = section->setup;
    for (size_t i = 0; i < setup->bay_count; i++) {
        if (strcasecmp(setup->bays[i].name.text, name) == 0)
            return REFUSE(section, section->heading, "give the bay another name",
                          "the name '%s' is taken", name);
    }
    if (setup->bay_count == MAX_BAYS)
        return REFUSE(section, section->heading, "run a second batch on the same ledger",
                      "there are more than %d bays", MAX_BAYS);
    struct bay_setup *bay = &setup->bays[setup->bay_count++];
    bay->name = (struct setting){name, section->heading->line};
    for (struct job_entry *entry = section->heading + 1; entry < section->end; entry++) {
        if (find_role(entry->key) < PANEL_ROLES)
            bay->panel[find_role(entry->key)] = (struct setting){entry->value, entry->line};
        else if (find_input(setup, entry->key) < setup->input_count)
            bay->sockets[find_input(setup, entry->key)] = socket_in(section, entry);
        else
            return REFUSE(section, entry,
                          "a bay takes start, busy, pass, fail and each input's name, or 'device' "
                          "in a job with no [input]",
                          "there is no key or input '%s'", entry->key);
    }
    for (size_t i = 0; i < setup->input_count; i++) {
        const char *input = setup->inputs[i].name.text;
        if (!bay->sockets[i].text)
            return REFUSE(section, section->heading, "add a line with that key and the socket",
                          "the bay '%s' has no socket for '%s'", name, input ? input : "device");
    }
    return DDCPROG_OK;
}

static enum ddcprog_status read_each(struct setup *setup, const char *kind,
                                     enum ddcprog_status (*read)(const struct section *,
                                                                 const char *),
                                     struct problem *problem)
{
    enum ddcprog_status status = DDCPROG_OK;
    for (struct section section = {.setup = setup, .problem = problem};
         !status && next_section(&section);) {
        const char *name = name_in(section.heading, kind);
        status = name ? read(&section, name) : DDCPROG_OK;
    }
    return status;
}

enum ddcprog_status sections_read_inputs(struct setup *setup, struct problem *problem)
{
    return read_each(setup, "input", read_input, problem);
}

enum ddcprog_status sections_read_bays(struct setup *setup, struct problem *problem)
{
    return read_each(setup, "bay", read_bay, problem);
}
