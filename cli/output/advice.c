/* SPDX-License-Identifier: MIT */
#include "output/advice.h"

#include "base/text.h"
#include "output/backup_list.h"

#include <stdlib.h>
#include <string.h>

#define OVERRIDE                                                                                   \
    "in binary form to /lib/firmware/edid/repaired.bin and boot with "                             \
    "drm.edid_firmware=%s:edid/repaired.bin"

/* The library's hints leave the connector's name to the caller. */
#define PLACEHOLDER "CONNECTOR"

/* "eDP-1" for card0-eDP-1. */
static const char *short_name(const struct ddcprog_bus *bus)
{
    const char *dash = bus ? strchr(bus->connector, '-') : NULL;
    return dash ? dash + 1 : PLACEHOLDER;
}

/* `kinds` ends with NULL. */
static bool is_any_of(const struct ddcprog_bus *bus, const char *const *kinds)
{
    while (*kinds && strncmp(short_name(bus), *kinds, strlen(*kinds)) != 0)
        kinds++;
    return *kinds != NULL;
}

/* The kernel reads these once, when their driver starts. */
static bool is_panel(const struct ddcprog_bus *bus)
{
    return is_any_of(bus, (const char *const[]){"eDP-", "LVDS-", "DSI-", NULL});
}

/* DVI-I carries both kinds of signal. */
bool is_digital_connector(const struct ddcprog_bus *bus)
{
    return is_panel(bus) || is_any_of(bus, (const char *const[]){"HDMI-", "DP-", "DVI-D-", NULL});
}

void problem_add_hint(struct problem *problem, const char *step)
{
    size_t used = strlen(problem->hint);
    snprintf(problem->hint + used, sizeof problem->hint - used, "%s%s", used ? "; " : "", step);
}

/*
 * Whether a backup has 256 bytes, and its part may have 128. A self-test saves both halves whatever
 * part is named. A second half that is blank, or the first again, is what a small part shows too.
 */
static bool may_exceed_part(const struct ddcprog_socket *socket)
{
    const size_t half = DDCPROG_BLOCK_SIZE;
    const struct ddcprog_part *part = ddcprog_socket_info(socket)->part;
    const struct ddcprog_result *result = ddcprog_socket_result(socket);
    struct ddcprog_image *saved = load_backup(result->backup);
    bool may_exceed = saved && ddcprog_image_size(saved) == 2 * half &&
                      (part ? part->size : result->part_size) < 2 * half;
    for (size_t at = 0; at < half && may_exceed && !part; at++) {
        const uint8_t *data = ddcprog_image_data(saved);
        may_exceed = data[half + at] == 0xff || data[half + at] == data[at];
    }
    ddcprog_image_free(saved);
    return may_exceed;
}

void advise_restore(const struct ddcprog_socket *socket, const char *device, bool force,
                    struct problem *problem)
{
    const struct ddcprog_part *part = ddcprog_socket_info(socket)->part;
    char *file = shell_word(ddcprog_socket_result(socket)->backup);
    char *where = shell_word(device);
    bool is_short = may_exceed_part(socket);
    problem_hint(problem, "check the part's contacts, then run that command, or this one again");
    if (is_short && !part)
        problem_add_hint(problem, "in case the part has 256 bytes, follow that command with the "
                                  "same without --length");
    size_t used = strlen(problem->message);
    snprintf(problem->message + used, sizeof problem->message - used,
             "; restore the backup with: ddcprog write --raw%s -d %s%s%s%s %s%s",
             is_short ? " --length 128" : "", where, part ? " -p " : "", part ? part->name : "",
             force ? " --force" : "", file[0] == '-' ? "./" : "", file);
    free(file);
    free(where);
}

void advise_reread(const struct ddcprog_bus *bus, struct report *report)
{
    if (is_panel(bus))
        report_note(report, "the kernel still holds the old EDID: reboot, since nothing reads a "
                            "built-in panel again");
    else if (bus->connector[0])
        report_note(report,
                    "the kernel still holds the old EDID: replug the monitor, or run 'echo detect "
                    "| sudo tee /sys/class/drm/%s/status' (amdgpu needs the replug)",
                    bus->connector);
    else if (bus->kind == DDCPROG_BUS_DISPLAY)
        report_note(report, "the kernel still holds the old EDID: replug the monitor");
}

void advise_override(const struct ddcprog_bus *bus, struct problem *problem)
{
    problem_hint(problem, "to use it without writing the part, copy it " OVERRIDE, short_name(bus));
}

void advise_on_protection(const struct ddcprog_bus *bus, bool can_save, struct problem *problem)
{
    if (!can_save && !is_panel(bus))
        return;
    char *pins = allocated(strdup(is_panel(bus) ? "" : problem->hint));
    problem_hint(problem, "%s%sleave the %s as it is: %scopy the file " OVERRIDE, pins,
                 pins[0] ? "; or " : "", is_panel(bus) ? "panel" : "part",
                 can_save ? "add '-o repaired.bin' to this command, " : "", short_name(bus));
    free(pins);
}

void advise_for_connector(const struct ddcprog_bus *bus, const struct ddcprog_detail *finding,
                          char *hint, size_t capacity)
{
    bool is_copy = finding->cause == DDCPROG_CAUSE_KERNEL_COPY;
    const char *gap = is_copy ? strstr(finding->hint, PLACEHOLDER) : NULL;
    if (gap)
        snprintf(hint, capacity, "%.*s%s%s", (int)(gap - finding->hint), finding->hint,
                 bus->connector, gap + strlen(PLACEHOLDER));
    else if (is_panel(bus) && is_copy && finding->is_fault)
        snprintf(hint, capacity,
                 "it is stale or overridden: reboot, and look for "
                 "drm.edid_firmware in /proc/cmdline");
    else if (is_panel(bus) && finding->cause == DDCPROG_CAUSE_PROTECTED)
        snprintf(hint, capacity, "to change this panel's EDID, copy a new one " OVERRIDE,
                 short_name(bus));
    else
        snprintf(hint, capacity, "%s", finding->hint);
}
