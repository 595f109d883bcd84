/* SPDX-License-Identifier: MIT */
#include "repair/dump.h"

#include "files/load.h"

#include <stdlib.h>
#include <string.h>

/* A program's report has a heading or tagged rows, which a bare dump lacks. */
static bool looks_like_log(const struct file_data *data)
{
    return data->size > DDCPROG_BLOCK_SIZE && (memmem(data->bytes, data->size, "EDID", 4) ||
                                               memmem(data->bytes, data->size, "[00] ", 5) ||
                                               memmem(data->bytes, data->size, "\n[", 2));
}

static void count_dump(void *context, const struct ddcprog_dump *dump, struct ddcprog_image *image)
{
    (void)image;
    *(size_t *)context += dump->copies;
}

static bool vote(struct run *run, const struct file_data *data)
{
    size_t reads;
    if (has(run->options, &option_pick))
        return false;
    enum ddcprog_status status = ddcprog_image_vote(run->image, data->bytes, data->size, &reads);
    if (status == DDCPROG_DIFFERS &&
        ddcprog_image_error(run->image)->cause == DDCPROG_CAUSE_SEVERAL_EDIDS)
        report_note(run->report,
                    "put the file's bad reads to a vote, but they do not agree on one EDID: log "
                    "more reads, or keep only one monitor's lines");
    if (status)
        return false;
    ddcprog_image_trim(run->image);
    const struct ddcprog_edid *edid = ddcprog_image_edid(run->image);
    report_set(run->report, "reads", json_integer((json_int_t)reads));
    report_note(run->report, "put the file's %zu bad reads of %s %04X to a vote", reads,
                edid->maker, edid->product);
    size_t dumps = 0;
    ddcprog_image_parse_each(run->other, data->bytes, data->size, 0, count_dump, &dumps);
    if (dumps > reads)
        report_note(run->report, "%zu more in it had no vote; 'ddcprog info' lists them for --pick",
                    dumps - reads);
    report_warning(run->report,
                   "the reads vary, so the part may be undamaged: suspect the cable, and "
                   "ask 'ddcprog diagnose' before you write to it");
    return true;
}

enum ddcprog_status load_damaged_dump(struct run *run, bool *was_voted, bool *is_log)
{
    struct file_data data;
    enum ddcprog_status status = read_dump_file(run->options->file, &data, run->problem);
    if (status)
        return status;
    *is_log = looks_like_log(&data);
    *was_voted = vote(run, &data);
    if (!*was_voted)
        status = image_load_from(run, &data);
    free(data.bytes);
    if (status)
        return status;
    /* Here --raw accepts implausible blocks; padding is still no part of the EDID. */
    ddcprog_image_trim(run->image);
    return DDCPROG_OK;
}
