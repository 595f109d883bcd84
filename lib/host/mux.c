/* SPDX-License-Identifier: MIT */
#include "host/mux.h"

#include "base/util.h"
#include "host/attribute.h"

#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define MAX_DEPTH 16

/* A PCA954x's idle_state is this, or -1 to keep the last channel, or a channel to return to. */
#define IDLE_DISCONNECT "-2"

/* A channel is named after the bus that it hangs on: "i2c-0-mux (chan_id 1)". -1 for any other. */
static int parent_bus(const char *name)
{
    uint32_t parent;
    const char *rest =
        ddc_starts_with(name, "i2c-") ? ddc_scan_number(name + 4, INT_MAX, &parent) : NULL;
    return rest && ddc_starts_with(rest, "-mux") ? (int)parent : -1;
}

void ddc_name_root_adapter(const char *adapter, char *root)
{
    snprintf(root, DDC_NAME_MAX, "%s", adapter);
    for (int depth = 0, parent; depth < MAX_DEPTH && (parent = parent_bus(root)) >= 0; depth++)
        ddc_read_adapter_name(parent, root);
}

/* A device is named as in 1-0070, unless ACPI named it. Its folder is always inside its bus's. */
static bool is_on_bus(const char *device, int number)
{
    char text[PATH_MAX];
    snprintf(text, sizeof text, "%d-", number);
    if (ddc_starts_with(device, text))
        return true;
    snprintf(text, sizeof text, DDC_I2C_DEVICES "/i2c-%d/%s", number, device);
    return access(text, F_OK) == 0;
}

static bool stays_connected(const char *device)
{
    char path[PATH_MAX];
    char state[16] = "";
    snprintf(path, sizeof path, DDC_I2C_DEVICES "/%s/idle_state", device);
    return ddc_read_attribute(path, state, sizeof state - 1) &&
           !ddc_starts_with(state, IDLE_DISCONNECT);
}

struct connected_muxes {
    char names[128];
    char files[384];
};

/* `passed` is the multiplexer that the transfer goes through, and so switches to its own channel.
 */
static void collect_connected(int number, const char *passed, struct connected_muxes *found)
{
    DIR *folder = opendir(DDC_I2C_DEVICES);
    if (!folder)
        return;
    for (struct dirent *child; (child = readdir(folder));) {
        const char *device = child->d_name;
        if (strcmp(device, passed) == 0 || !stays_connected(device) || !is_on_bus(device, number))
            continue;
        ddc_append(found->names, sizeof found->names, "%s%s", found->names[0] ? ", " : "", device);
        char file[PATH_MAX];
        size_t length =
            (size_t)snprintf(file, sizeof file, " " DDC_I2C_DEVICES "/%s/idle_state", device);
        /* Half a path would be worse than none: the next refusal names the rest. */
        if (strlen(found->files) + length < sizeof found->files)
            ddc_append(found->files, sizeof found->files, "%s", file);
    }
    closedir(folder);
}

/* A transfer is on the wires of its own bus, and of each bus above that. */
void ddc_check_muxes(int number, struct ddc_detail *hazard)
{
    struct connected_muxes found = {"", ""};
    char passed[DDC_NAME_MAX] = "";
    for (int depth = 0, bus = number; depth <= MAX_DEPTH && bus >= 0; depth++) {
        char path[PATH_MAX];
        collect_connected(bus, passed, &found);
        snprintf(path, sizeof path, DDC_I2C_DEVICES "/i2c-%d/mux_device", bus);
        ddc_read_link_name(path, passed, sizeof passed);
        char adapter[DDC_NAME_MAX];
        ddc_read_adapter_name(bus, adapter);
        bus = parent_bus(adapter);
    }
    if (found.names[0])
        ddc_describe(hazard, DDCPROG_CAUSE_SHARED_BUS,
                     "a write to /dev/i2c-%d could reach a second part, since a multiplexer on its "
                     "wires (%s) leaves a channel connected\n"
                     "run 'echo " IDLE_DISCONNECT
                     " | sudo tee%s', or give each multiplexer i2c-mux-idle-disconnect in the "
                     "device tree; or force the job",
                     number, found.names, found.files);
}
