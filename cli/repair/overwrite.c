/* SPDX-License-Identifier: MIT */
#include "repair/overwrite.h"

#include "options/fields.h"
#include "output/advice.h"
#include "repair/identity.h"
#include "socket/target.h"

#include <string.h>

static enum ddcprog_status before_write(void *context, const struct ddcprog_plan *plan)
{
    struct writing *writing = context;
    target_clear_progress(writing->run);
    note_new_identity(writing->run->report, plan);
    return writing->options.before_write(writing->options.context, plan);
}

static void advise_fit(struct run *run)
{
    struct problem *problem = run->problem;
    size_t used = strlen(problem->hint);
    if (problem->cause == DDCPROG_CAUSE_TOO_SMALL && problem->offset >= DDCPROG_BLOCK_SIZE &&
        !has(run->options, &option_fit, &option_raw, RANGE_OPTIONS) &&
        strcmp(run->options->command, "repair") != 0)
        snprintf(problem->hint + used, sizeof problem->hint - used,
                 "; --fit %d drops the last extensions", problem->offset);
}

enum ddcprog_status overwrite(struct writing *writing, size_t offset,
                              const struct ddcprog_image *found)
{
    struct run *run = writing->run;
    struct ddcprog_job_options options = writing->options;
    options.before_write = before_write;
    options.context = writing;
    options.expected = found;
    enum ddcprog_status status =
        writing_end(writing, ddcprog_program(run->socket, offset, run->image, &options));
    if (status == DDCPROG_PROTECTED)
        advise_on_protection(ddcprog_socket_info(run->socket)->bus,
                             strcmp(run->options->command, "write") != 0, run->problem);
    if (status == DDCPROG_REFUSED)
        advise_fit(run);
    return status;
}
