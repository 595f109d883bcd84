/* SPDX-License-Identifier: MIT */
#include "host/sysfs.h"

#include "base/util.h"
#include "host/mux.h"
#include "image/edid.h"
#include "image/summary.h"

#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define DRM "/sys/class/drm"

static void find_buses(struct ddc_connector *connector)
{
    char path[PATH_MAX];
    char target[DDC_NAME_MAX];
    snprintf(path, sizeof path, DRM "/%s/ddc", connector->name);
    ddc_read_link_name(path, target, sizeof target);
    connector->ddc_bus = ddc_bus_number(target);
    connector->aux_bus = -1;
    snprintf(path, sizeof path, DRM "/%s", connector->name);
    DIR *folder = opendir(path);
    for (struct dirent *child; folder && connector->aux_bus < 0 && (child = readdir(folder));)
        connector->aux_bus = ddc_bus_number(child->d_name);
    if (folder)
        closedir(folder);
}

static int compare_connectors(const void *a, const void *b)
{
    return strcmp(((const struct ddc_connector *)a)->name, ((const struct ddc_connector *)b)->name);
}

void ddc_scan_connectors(struct ddc_connectors *connectors)
{
    connectors->count = 0;
    DIR *folder = opendir(DRM);
    if (!folder)
        return;
    for (struct dirent *child;
         connectors->count < DDC_MAX_CONNECTORS && (child = readdir(folder));) {
        if (!ddc_starts_with(child->d_name, "card") || !strchr(child->d_name, '-'))
            continue;
        struct ddc_connector *connector = &connectors->items[connectors->count++];
        snprintf(connector->name, sizeof connector->name, "%.*s", DDC_NAME_MAX - 1, child->d_name);
        find_buses(connector);
    }
    closedir(folder);
    qsort(connectors->items, connectors->count, sizeof connectors->items[0], compare_connectors);
}

enum ddcprog_status ddc_find_connector(const struct ddc_connectors *connectors, const char *name,
                                       size_t *index, struct ddc_detail *error)
{
    char all[512] = "";
    char matches[512] = "";
    const struct ddc_connector *found = NULL;
    for (size_t i = 0; i < connectors->count; i++) {
        const struct ddc_connector *connector = &connectors->items[i];
        ddc_append(all, sizeof all, "%s%s", i ? ", " : "", connector->name);
        if (strcasecmp(name, connector->name) != 0 &&
            strcasecmp(name, strchr(connector->name, '-') + 1) != 0)
            continue;
        ddc_append(matches, sizeof matches, "%s%s", found ? ", " : "", connector->name);
        found = connector;
    }
    if (!found)
        return FAIL(error, UNREACHABLE, NO_BUS,
                    "there is no bus or connector '%s'\nthe connectors are: %s; or find the bus in "
                    "the list of buses",
                    name, all[0] ? all : "none");
    if (strcmp(matches, found->name) != 0)
        return FAIL(error, BAD_INPUT, USAGE,
                    "the connector name '%s' is ambiguous\nchoose one of: %s", name, matches);
    *index = (size_t)(found - connectors->items);
    return DDCPROG_OK;
}

bool ddc_on_same_card(const struct ddc_connector *a, const struct ddc_connector *b)
{
    return strncmp(a->name, b->name, strcspn(a->name, "-") + 1) == 0;
}

static int compare_numbers(const void *a, const void *b)
{
    return *(const int *)a - *(const int *)b;
}

size_t ddc_card_buses(const struct ddc_connector *connector, int *numbers, size_t capacity)
{
    char path[PATH_MAX];
    size_t count = 0;
    snprintf(path, sizeof path, DRM "/%.*s/device", (int)strcspn(connector->name, "-"),
             connector->name);
    DIR *folder = opendir(path);
    if (!folder)
        return 0;
    for (struct dirent *child; (child = readdir(folder));) {
        int number = ddc_bus_number(child->d_name);
        if (number >= 0 && count++ < capacity)
            numbers[count - 1] = number;
    }
    closedir(folder);
    qsort(numbers, min_size(count, capacity), sizeof *numbers, compare_numbers);
    return count;
}

static void describe_connector(const struct ddc_connector *connector, struct ddc_bus_entry *entry)
{
    uint8_t block[BLOCK];
    struct ddcprog_edid edid;
    ddc_decode_edid(block, ddc_cached_edid(connector->name, block, sizeof block), &edid);
    memcpy(entry->connector, connector->name, sizeof entry->connector);
    if (edid.name[0] || !edid.maker[0])
        memcpy(entry->monitor, edid.name, sizeof entry->monitor);
    else
        snprintf(entry->monitor, sizeof entry->monitor, "%s %04X", edid.maker, edid.product);
    if (entry->view.kind == DDCPROG_BUS_OTHER)
        entry->view.kind = DDCPROG_BUS_DISPLAY;
}

void ddc_describe_bus(int number, const struct ddc_connectors *connectors,
                      struct ddc_bus_entry *entry)
{
    *entry = (struct ddc_bus_entry){
        .view = {number, DDCPROG_BUS_OTHER, entry->adapter, entry->connector, entry->monitor},
        .known = ddc_known_adapter("")};
    if (number < 0)
        return;
    /* A multiplexer's channel has the dangers and the limits of the adapter that it hangs on. */
    char root[DDC_NAME_MAX];
    ddc_read_adapter_name(number, entry->adapter);
    ddc_name_root_adapter(entry->adapter, root);
    entry->known = ddc_known_adapter(root);
    entry->view.kind = entry->known->kind;
    /* Two connectors can share a bus; the one with a monitor wins. */
    for (size_t i = 0; i < connectors->count && !entry->monitor[0]; i++) {
        if (connectors->items[i].aux_bus == number || connectors->items[i].ddc_bus == number)
            describe_connector(&connectors->items[i], entry);
    }
}

size_t ddc_cached_edid(const char *connector, uint8_t *data, size_t capacity)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, DRM "/%s/edid", connector);
    return connector[0] ? ddc_read_attribute(path, data, capacity) : 0;
}

void ddc_bound_driver(int number, unsigned address, char *name, size_t capacity)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, DDC_I2C_DEVICES "/%d-%04x/driver", number, address);
    ddc_read_link_name(path, name, capacity);
}
