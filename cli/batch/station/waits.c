/* SPDX-License-Identifier: MIT */
#include "batch/station/waits.h"

#include "base/clock.h"
#include "batch/config/options.h"
#include "batch/hooks/shell.h"
#include "batch/serials/list_words.h"
#include "batch/station/ports.h"
#include "batch/station/station.h"
#include "batch/station/turns.h"
#include "batch/station/watch.h"

#include <poll.h>
#include <string.h>
#include <sys/eventfd.h>

#define COMMAND_TIMEOUT_S 10

/* After a gap this long between polls, as in a suspension, the part may be another. */
#define LONGEST_POLL_MS 2000

/* Nobody exchanges a part this fast. */
#define FRESH_READ_MS 50

static enum wait resume(struct bay *bay, struct unit *unit)
{
    bay_set_state(bay, BAY_BUSY, NULL);
    spell_time(unit->time);
    return ports_read_again(bay, unit) ? WAIT_OVER : WAIT_MOVED;
}

/* Sleeps until the next poll is due, or the bay's turn may have come. False if the run stops. */
static bool sleep_briefly(const struct bay *bay)
{
    struct pollfd waits[] = {{bay->station->stop_fd, POLLIN, 0}, {bay->turn_fd, POLLIN, 0}};
    poll(waits, COUNT_OF(waits), POLL_MS);
    eventfd_t count;
    eventfd_read(bay->turn_fd, &count);
    return !waits[0].revents;
}

/* Sleeps until the next poll, and fails the unit if a part has left or changed. */
static enum wait poll_unit(struct bay *bay, struct unit *unit)
{
    uint64_t before = now_ms();
    if (!sleep_briefly(bay))
        return WAIT_STOPPED;
    if (watch_is_still_there(bay) && now_ms() - before < LONGEST_POLL_MS)
        return WAIT_OVER;
    struct problem problem;
    problem_set(&problem, DDCPROG_CAUSE_PART_CHANGED,
                "leave the part in the socket until it passes or fails",
                "the part was removed or exchanged while it waited; nothing was written");
    unit_fail_whole(unit, DDCPROG_REFUSED, &problem);
    return WAIT_MOVED;
}

enum wait wait_for_turn(struct bay *bay, struct unit *unit)
{
    enum source source = bay->station->serials.source;
    enum turn turn;
    while ((turn = turn_check(bay)) == TURN_SOON) {
        if (!sleep_briefly(bay))
            return WAIT_STOPPED;
    }
    if (turn == TURN_NOW)
        return WAIT_OVER;
    ports_release(bay);
    bay_set_state(bay, BAY_QUEUED, source == FROM_SCANNER ? "waiting for the scanner" : NULL);
    while (turn_check(bay) != TURN_NOW) {
        enum wait wait = poll_unit(bay, unit);
        if (wait)
            return wait;
    }
    /* A unit that goes on to wait for a label is read again after that. */
    return source >= FROM_PIPE ? WAIT_OVER : resume(bay, unit);
}

enum wait wait_for_slot(struct bay *bay, struct unit *unit)
{
    struct station *station = bay->station;
    for (bool has_waited = false; station_pause(station, 0); has_waited = true) {
        struct problem problem;
        bool has_slot;
        enum ddcprog_status status = quota_take(&station->quota, &has_slot, &problem);
        bay->has_slot = has_slot;
        if (has_slot)
            return has_waited ? resume(bay, unit) : WAIT_OVER;
        if (status)
            station_fail(station, status, &problem);
        station_stop_at_count(station);
        ports_release(bay);
        bay_set_state(bay, BAY_QUEUED, "waiting to see whether the count is reached");
        if (poll_unit(bay, unit) == WAIT_MOVED)
            return WAIT_MOVED;
    }
    return WAIT_STOPPED;
}

enum wait wait_for_scan(struct bay *bay, struct unit *unit, char *label)
{
    struct station *station = bay->station;
    enum wait wait = WAIT_OVER;
    ports_release(bay);
    for (bool has_scan = false; !has_scan;) {
        bool is_turn = scanner_listen(&station->scanner, bay);
        bay_set_state(bay, is_turn ? BAY_SCAN : BAY_QUEUED,
                      is_turn ? NULL : "waiting for the scanner");
        wait = poll_unit(bay, unit);
        if (wait)
            return wait;
        has_scan = is_turn && scanner_take(&station->scanner, label);
    }
    wait = resume(bay, unit);
    if (wait)
        station_say(station, DDCPROG_CAUSE_BAD_LABEL,
                    "the scan '%s' is ignored: the part in %s was removed or exchanged", label,
                    bay->name);
    return wait;
}

static bool read_pipe(struct station *station, char *label)
{
    struct serials *serials = &station->serials;
    while (piped_list_next(&serials->piped, station->stop_fd, label)) {
        const char *kind = non_serial_kind(label);
        if (!kind && is_changed_by_spreadsheet(label, serials->rules.pattern))
            kind = "a value that a spreadsheet has changed";
        if (!kind && !serials->rules.pattern && reads_as_words(label))
            kind = "words, not a serial, unless --label says so";
        if (!kind)
            return true;
        station_say(station, DDCPROG_CAUSE_BAD_LABEL, "the line '%s' is skipped: it is %s", label,
                    kind);
    }
    station_stop(station, RAN_OUT);
    return false;
}

static enum ddcprog_status take_only_line(const char *output, char *label, struct problem *problem)
{
    const char *start = output + strspn(output, " \t\r\n");
    size_t length = strlen(start);
    while (length && strchr(" \t\r\n", start[length - 1]))
        length--;
    if (!length || strcspn(start, "\r\n") < length)
        return BAD_INPUT(problem, COMMAND_FAILED, "have it print one serial, and nothing else",
                         "the command of --serial-command printed %s",
                         length ? "several lines" : "no serial");
    snprintf(label, PIPED_MAX + 1, "%.*s", (int)length, start);
    return DDCPROG_OK;
}

static bool run_command(struct station *station, char *label)
{
    struct shell_call call = {.option = "--serial-command",
                              .command = option_text(station->options, &option_serial_command),
                              .folder = setup_folder_for(&station->setup, &option_serial_command),
                              .input = "",
                              .patience_s = COMMAND_TIMEOUT_S,
                              .cancel_fd = station->stop_fd};
    struct problem problem;
    enum ddcprog_status status = shell_run(&call, &problem);
    if (!status)
        status = take_only_line(call.output, label, &problem);
    if (!status && !station->serials.rules.pattern && reads_as_words(label) &&
        !strpbrk(label, DIGITS))
        status = BAD_INPUT(&problem, COMMAND_FAILED,
                           "if that is a serial, describe the serials with --label",
                           "the command of --serial-command printed words, '%s'", label);
    if (status && !call.was_cancelled)
        station_fail(station, status, &problem);
    return !status;
}

static bool fetch_label(struct station *station)
{
    char *unused = station->serials.unused;
    if (!station_pause(station, 0))
        return false;
    if (unused[0] ||
        (station->serials.source == FROM_PIPE ? read_pipe : run_command)(station, unused))
        return true;
    unused[0] = '\0';
    return false;
}

/* No part is read under the mutex, where a socket that hangs would hold up every bay. */
enum wait wait_for_label(struct bay *bay, struct unit *unit, char *label)
{
    struct serials *serials = &bay->station->serials;
    enum wait wait = WAIT_OVER;
    while (!wait) {
        ports_release(bay);
        bay_set_state(bay, BAY_QUEUED, NULL);
        pthread_mutex_lock(&serials->mutex);
        bool has_label = fetch_label(bay->station);
        if (has_label && now_ms() - bay->read_ms < FRESH_READ_MS) {
            memcpy(label, serials->unused, sizeof serials->unused);
            serials->unused[0] = '\0';
            bay_set_state(bay, BAY_BUSY, NULL);
            return WAIT_OVER;
        }
        pthread_mutex_unlock(&serials->mutex);
        wait = has_label ? resume(bay, unit) : WAIT_STOPPED;
    }
    return wait;
}
