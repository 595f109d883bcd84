/* SPDX-License-Identifier: MIT */
#include "commands/command.h"
#include "output/backup_list.h"
#include "repair/identity.h"
#include "run/run.h"

#include <stdlib.h>

static const int widths[] = {20, 19, 37};

/* A backup may be of the part beyond its EDID, which is no fault of the EDID's. */
static bool holds_valid_edid(struct ddcprog_image *image)
{
    return !ddcprog_image_check(image) ||
           ddcprog_image_error(image)->cause == DDCPROG_CAUSE_TRAILING_DATA;
}

/* A backup holds only as much as the adapter could reach. */
static const char *fault_label(struct ddcprog_image *image)
{
    ddcprog_image_set_cut_off(image, true);
    return ddcprog_image_check(image) ? " [damaged]" : " [incomplete]";
}

/* Adds what the backup holds to `row`, and says it in `words`. */
static void describe(struct ddcprog_image *image, json_t *row, char *words, size_t capacity)
{
    static const char *const kinds[] = {"foreign", "blank", "edid", "spd"};
    const struct ddcprog_edid edid = *ddcprog_image_edid(image);
    bool is_valid = holds_valid_edid(image);
    json_object_update_new(row,
                           json_pack("{sI ss sb}", "size", (json_int_t)ddcprog_image_size(image),
                                     "contents", kinds[edid.contents], "sound", is_valid));
    if (edid.contents != DDCPROG_CONTENTS_EDID || is_header_only(image) ||
        has_lost_identity(image)) {
        snprintf(words, capacity, "[%s]",
                 edid.contents == DDCPROG_CONTENTS_EDID ? "identity lost" : kinds[edid.contents]);
        return;
    }
    json_object_update_new(row, json_pack("{so si so sI so}", "maker", json_text(edid.maker),
                                          "product", edid.product, "name", json_text(edid.name),
                                          "serial", (json_int_t)edid.serial, "serial_text",
                                          json_text(edid.serial_text)));
    char serial[16];
    snprintf(serial, sizeof serial, "%u", edid.serial);
    snprintf(words, capacity, "%s %04X%s%s, %s%s", edid.maker, edid.product,
             edid.name[0] ? " " : "", edid.name, edid.serial_text[0] ? edid.serial_text : serial,
             is_valid ? "" : fault_label(image));
}

static json_t *report_backup(struct run *run, const struct backup_entry *entry)
{
    json_t *row = json_pack("{ss so so}", "time", entry->time, "socket", json_text(entry->socket),
                            "path", json_text(entry->path));
    char words[80] = "[unreadable]";
    struct file_data data;
    struct problem ignored;
    if (!read_file(entry->path, &data, &ignored) &&
        !ddcprog_image_set(run->image, data.bytes, data.size))
        describe(run->image, row, words, sizeof words);
    free(data.bytes);
    FILE *stream = report_stream(run->report);
    if (stream) {
        const char *const cells[] = {entry->time, entry->socket, words};
        for (size_t i = 0; i < COUNT_OF(cells); i++) {
            put_padded(stream, cells[i], (size_t)widths[i]);
            fputs("  ", stream);
        }
        put_text(stream, entry->path);
        fputc('\n', stream);
    }
    return row;
}

static enum ddcprog_status run_backups(struct run *run)
{
    struct backup_list list;
    enum ddcprog_status status = backup_list_read(&list, run->problem);
    if (status)
        return status;
    FILE *stream = report_stream(run->report);
    if (stream && list.count)
        fprintf(stream, "%-*s  %-*s  %-*s  PATH\n", widths[0], "TIME", widths[1], "SOCKET",
                widths[2], "MONITOR");
    json_t *rows = json_array();
    for (size_t i = 0; i < list.count; i++)
        json_array_append_new(rows, report_backup(run, &list.entries[i]));
    report_set(run->report, "backups", rows);
    if (list.unknown)
        report_note(run->report, "left out %zu in %s whose names this release does not know",
                    list.unknown, list.folder);
    report_done(run->report, "%zu backup%s in %s", list.count, plural(list.count), list.folder);
    backup_list_free(&list);
    return DDCPROG_OK;
}

const struct command command_backups = {
    .name = "backups",
    .summary = "List the backups: time, socket, monitor and path",
    .details = "The oldest comes first, and times are in UTC. 'ddcprog write PATH' puts one back; "
               "add --raw unless it is a valid EDID and nothing else.",
    .example = "backups",
    .options = OPTION_GROUPS({"Output:", OPTION_LIST(&option_output)}, GENERAL_GROUP),
    .run = run_backups,
};
