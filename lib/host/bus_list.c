/* SPDX-License-Identifier: MIT */
/* The bus list handle. */
#include "host/sysfs.h"

#include <dirent.h>
#include <stdlib.h>

struct ddcprog_bus_list {
    size_t count;
    struct ddc_bus_entry *entries;
    struct ddc_detail error;
};

struct ddcprog_bus_list *ddcprog_bus_list_new(void)
{
    struct ddcprog_bus_list *list = calloc(1, sizeof *list);
    if (list)
        ddc_detail_clear(&list->error);
    return list;
}

void ddcprog_bus_list_free(struct ddcprog_bus_list *list)
{
    if (list)
        free(list->entries);
    free(list);
}

const struct ddcprog_detail *ddcprog_bus_list_error(const struct ddcprog_bus_list *list)
{
    return &list->error.view;
}

const struct ddcprog_bus *ddcprog_bus_list_at(const struct ddcprog_bus_list *list, size_t index)
{
    return index < list->count ? &list->entries[index].view : NULL;
}

/* Appends an entry that holds only its number for each bus in a folder. False if memory ran out. */
static bool collect(struct ddcprog_bus_list *list, const char *path)
{
    DIR *folder = opendir(path);
    if (!folder)
        return true;
    struct dirent *child;
    while ((child = readdir(folder))) {
        int number = ddc_bus_number(child->d_name);
        if (number < 0)
            continue;
        struct ddc_bus_entry *grown = reallocarray(list->entries, list->count + 1, sizeof *grown);
        if (!grown)
            break;
        list->entries = grown;
        list->entries[list->count++].view.number = number;
    }
    closedir(folder);
    return !child;
}

static int compare_numbers(const void *a, const void *b)
{
    return ((const struct ddc_bus_entry *)a)->view.number -
           ((const struct ddc_bus_entry *)b)->view.number;
}

enum ddcprog_status ddcprog_bus_list_scan(struct ddcprog_bus_list *list)
{
    list->count = 0;
    /* The second folder is there even when i2c-dev is not loaded. */
    if (!collect(list, "/sys/class/i2c-dev") ||
        (!list->count && !collect(list, "/sys/bus/i2c/devices"))) {
        list->count = 0;
        return FAIL_NO_MEMORY(&list->error);
    }
    if (list->count)
        qsort(list->entries, list->count, sizeof *list->entries, compare_numbers);
    struct ddc_connectors connectors;
    ddc_scan_connectors(&connectors);
    for (size_t i = 0; i < list->count; i++)
        ddc_describe_bus(list->entries[i].view.number, &connectors, &list->entries[i]);
    return DDCPROG_OK;
}
