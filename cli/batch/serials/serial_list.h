/* SPDX-License-Identifier: MIT */
/* --serials FILE: one label a line, or the "serial" column of a table. */
#ifndef CLI_SERIAL_LIST_H
#define CLI_SERIAL_LIST_H

#include "base/files.h"
#include "batch/serials/label.h"

#define MAX_SKIPS_NAMED 8

struct listed_label {
    uint32_t offset; /* in the list's texts */
    uint32_t line;
};

struct serial_list {
    struct listed_label *items;
    size_t count, capacity;
    char *texts;
    size_t texts_size;
    struct {
        uint32_t line;
        const char *kind;
    } skips[MAX_SKIPS_NAMED]; /* the first rows that held no serial */
    size_t skip_count;
    const struct listed_label *outlier; /* at an end of a series that it is no part of; or NULL */
};

/* Reads the whole list or refuses it, naming the line. `data` is decoded in place. */
enum ddcprog_status serial_list_parse(struct serial_list *list, struct file_data *data,
                                      const char *name, const struct label_rules *rules,
                                      struct problem *problem);

/* Needed after a failure too. */
void serial_list_free(struct serial_list *list);

static inline const char *serial_list_at(const struct serial_list *list, size_t index)
{
    return list->texts + list->items[index].offset;
}

#endif
