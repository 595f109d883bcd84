/* SPDX-License-Identifier: MIT */
#include "batch/config/setup.h"

#include <string.h>

void setup_cite_line(const struct setup *setup, uint32_t line, struct problem *problem)
{
    if (!line)
        return;
    char message[sizeof problem->message];
    memcpy(message, problem->message, sizeof message);
    snprintf(problem->message, sizeof problem->message, "%.1000s: line %u: %.4000s",
             input_name(setup->path), line, message);
    problem->line = line;
}

uint32_t setup_line_of(const struct setup *setup, const char *text)
{
    for (size_t i = 0; i < setup->file.count; i++) {
        if (setup->file.entries[i].value == text)
            return setup->file.entries[i].line;
    }
    return 0;
}

const char *setup_folder_for(const struct setup *setup, const struct option_spec *option)
{
    return has(&setup->from_file, option) ? setup->folder : "";
}

void setup_free(struct setup *setup)
{
    job_file_free(&setup->file);
}
