/* SPDX-License-Identifier: MIT */
#include "socket/unfinished.h"

#include "options/common.h"
#include "socket/target.h"

#include <string.h>

#define LARGEST_PAGE ((size_t)16)

static size_t common_size(const struct ddcprog_image *one, const struct ddcprog_image *other)
{
    size_t size = ddcprog_image_size(one);
    return size < ddcprog_image_size(other) ? size : ddcprog_image_size(other);
}

/* A valid EDID is never the result of an unfinished job. */
static const struct ddcprog_journal *journal_of_invalid_part(struct run *run)
{
    if (run->options->file || !ddcprog_image_check(run->other))
        return NULL;
    return ddcprog_socket_journal(run->socket, run->other);
}

const struct ddcprog_journal *journal_to_finish(struct run *run)
{
    const struct ddcprog_journal *journal = journal_of_invalid_part(run);
    return journal && journal->can_finish ? journal : NULL;
}

/* With a wrong count of extensions, the first read left out blocks that are about to be written. */
static bool can_finish_up_to(struct run *run, size_t size)
{
    if (size <= ddcprog_image_size(run->other))
        return true;
    struct ddcprog_image *whole = allocated(ddcprog_image_new());
    bool is_read = !ddcprog_read_range(run->socket, 0, size, whole);
    target_clear_progress(run);
    const struct ddcprog_journal *journal = ddcprog_socket_journal(run->socket, whole);
    ddcprog_image_free(whole);
    return is_read && journal && journal->can_finish;
}

/* A journal also holds what its job leaves as it is, such as the blocks that --fit drops. */
bool is_same_request(struct run *run, const struct ddcprog_journal *journal)
{
    size_t size = ddcprog_image_size(run->image);
    if (size > ddcprog_image_size(journal->intended) ||
        memcmp(ddcprog_image_data(journal->intended), ddcprog_image_data(run->image), size) != 0 ||
        !can_finish_up_to(run, size))
        return false;
    report_note(run->report, "this %s did not finish; starting from what it found",
                run->options->command);
    return true;
}

static const struct ddcprog_journal *journal_that_fits(struct run *run)
{
    const struct ddcprog_journal *journal = journal_of_invalid_part(run);
    return journal && ddcprog_image_kinship(run->other, journal->found, journal->intended) ? journal
                                                                                           : NULL;
}

void note_unfinished_job(struct run *run)
{
    const struct ddcprog_journal *journal = journal_that_fits(run);
    if (journal && journal->backup)
        report_note(run->report,
                    "an earlier job on this socket did not finish, and may have left this damage; "
                    "if this is the same part, first write back %s",
                    journal->backup);
}

/* Whether the part differs from what the job found, and only in pages that it was to write. */
static bool is_half_written(const struct ddcprog_image *now, const struct ddcprog_journal *journal)
{
    const uint8_t *found = ddcprog_image_data(journal->found);
    size_t size = common_size(journal->found, journal->intended);
    bool differs = false;
    for (size_t at = 0; at < size && at < ddcprog_image_size(now); at += LARGEST_PAGE) {
        if (memcmp(found + at, ddcprog_image_data(now) + at, LARGEST_PAGE) == 0)
            continue;
        if (memcmp(found + at, ddcprog_image_data(journal->intended) + at, LARGEST_PAGE) == 0)
            return false;
        differs = true;
    }
    return differs;
}

enum ddcprog_status refuse_to_hide_unfinished_job(struct run *run)
{
    const struct ddcprog_journal *journal = journal_that_fits(run);
    if (!journal || has(run->options, &option_force) || !is_half_written(run->other, journal))
        return DDCPROG_OK;
    note_unfinished_job(run);
    problem_set(run->problem, DDCPROG_CAUSE_UNPROVED,
                "write its backup back, and run that job again; for another part, add --force",
                "the part may hold what an unfinished job left half written, and a new checksum "
                "would hide that; nothing was written");
    return DDCPROG_REFUSED;
}
