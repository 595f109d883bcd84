/* SPDX-License-Identifier: MIT */
#include "batch/station/watch.h"

#include "base/clock.h"
#include "batch/station/ports.h"
#include "batch/station/station.h"
#include "batch/station/turns.h"

#include <string.h>

/* A part has come when it answers for 0.1 s on end, and has gone when it is silent for 0.2 s. */
#define DEBOUNCE_POLL_MS 25
#define POLLS_TO_ARRIVE 5
#define POLLS_TO_LEAVE 8

/* An exchange can fall between two polls, so now and then the part is read. */
#define READ_PERIOD_MS 500

/* The start line counts when it has been steady for 20 ms. */
#define SAMPLE_MS 5
#define SAMPLES_TO_SETTLE 5

enum presence { ABSENT, PRESENT, UNKNOWN };

bool watch_closes_bay(struct port *port, enum ddcprog_status status)
{
    if (!port->bay->is_open || !port_is_lost(port, status))
        return false;
    struct problem problem;
    problem_from(&problem, NULL, ddcprog_socket_error(port->socket));
    bay_close(port->bay, status, &problem);
    return true;
}

static enum presence probe(struct port *port)
{
    port_enter(port);
    enum ddcprog_status status = port_leave(port, ddcprog_probe(port->socket));
    if (!status)
        return PRESENT;
    bool is_in_use = ddcprog_socket_error(port->socket)->cause == DDCPROG_CAUSE_IN_USE;
    return watch_closes_bay(port, status) || is_in_use ? UNKNOWN : ABSENT;
}

static bool is_another_part(struct port *port)
{
    port_enter(port);
    return !port_leave(port,
                       ddcprog_read_range(port->socket, 0, DDCPROG_BLOCK_SIZE, port_seen(port))) &&
           memcmp(ddcprog_image_data(port->seen), ddcprog_image_data(port->held),
                  DDCPROG_BLOCK_SIZE) != 0;
}

/* By the clock, so that the bays of a tray notice an exchange together. */
static bool is_read_due(struct bay *bay)
{
    uint64_t last = bay->read_period;
    bay->read_period = now_ms() / READ_PERIOD_MS;
    return bay->read_period != last;
}

bool watch_is_still_there(struct bay *bay)
{
    bool is_time_to_read = is_read_due(bay);
    for (struct port *port = bay->ports; port < bay->ports + bay->port_count; port++) {
        if (probe(port) != PRESENT || (is_time_to_read && is_another_part(port)))
            return false;
    }
    return true;
}

/* Where only some inputs answer, the operator is told which one does not. */
static void show_waiting(struct bay *bay, const struct port *missing, size_t present)
{
    char words[96];
    if (missing && present)
        snprintf(words, sizeof words, "waiting for %s", missing->template->input->name.text);
    bay->is_hung = false;
    const char *usual = bay->panel.lines[PANEL_START] ? "waiting for start" : NULL;
    bay_set_state(bay, BAY_WAITING, missing && present ? words : usual);
}

bool watch_for_arrival(struct bay *bay)
{
    const struct port *shown = NULL;
    show_waiting(bay, NULL, 0);
    unsigned in_a_row = 0;
    while (bay->is_open && station_pause(bay->station, in_a_row ? DEBOUNCE_POLL_MS : POLL_MS)) {
        const struct port *missing = NULL;
        size_t present = 0;
        for (struct port *port = bay->ports; port < bay->ports + bay->port_count; port++) {
            if (probe(port) == PRESENT)
                present++;
            else if (!missing)
                missing = port;
        }
        if (bay->is_hung || shown != (present ? missing : NULL))
            show_waiting(bay, missing, present);
        shown = present ? missing : NULL;
        in_a_row = missing ? 0 : in_a_row + 1;
        if (missing)
            turn_leave(bay);
        else
            turn_join(bay);
        if (in_a_row == POLLS_TO_ARRIVE)
            return true;
    }
    return false;
}

static void expect_departure(struct bay *bay)
{
    for (struct port *port = bay->ports; port < bay->ports + bay->port_count; port++) {
        port->silences = 0;
        port->has_left = false;
    }
}

/* Returns whether the part has just left. An empty socket is still polled, for a lost adapter. */
static bool poll_for_departure(struct port *port, bool is_time_to_read)
{
    enum presence presence = probe(port);
    if (port->has_left)
        return false;
    bool is_doubtful =
        presence == PRESENT && port->bay->knows_parts && (port->silences || is_time_to_read);
    port->has_answered |= presence == PRESENT;
    port->silences = presence == ABSENT ? port->silences + 1 : 0;
    port->has_left = port->silences == POLLS_TO_LEAVE || (is_doubtful && is_another_part(port));
    return port->has_left;
}

static void show_inputs_to_remove(struct bay *bay)
{
    char words[256] = "";
    for (const struct port *port = bay->ports; port < bay->ports + bay->port_count; port++) {
        size_t length = strlen(words);
        if (!port->has_left)
            snprintf(words + length, sizeof words - length, "%s%s", length ? ", " : "remove ",
                     port->template->input->name.text);
    }
    bay_set_state(bay, BAY_WAITING, words);
}

/* Every part must have left, or cables that are moved one by one would join two units. */
static bool has_departed(struct bay *bay)
{
    bool is_time_to_read = is_read_due(bay);
    bool has_all_left = true;
    bool has_one_left = false;
    for (struct port *port = bay->ports; port < bay->ports + bay->port_count; port++) {
        /* A dead part is silent without having left, and its FAIL must stay. */
        if (poll_for_departure(port, is_time_to_read))
            has_one_left |= port->has_answered || !bay->panel.lines[PANEL_START];
        has_all_left &= port->has_left;
    }
    bay->is_hung = false;
    if (has_all_left)
        hold_drop(&bay->hold);
    if (has_one_left && bay->is_open && has_all_left)
        show_waiting(bay, NULL, 0);
    else if (has_one_left && bay->is_open)
        show_inputs_to_remove(bay);
    return has_all_left;
}

static int departure_poll_ms(const struct bay *bay)
{
    for (const struct port *port = bay->ports; port < bay->ports + bay->port_count; port++) {
        if (port->silences && !port->has_left)
            return DEBOUNCE_POLL_MS;
    }
    return POLL_MS;
}

bool watch_for_departure(struct bay *bay)
{
    expect_departure(bay);
    while (bay->is_open && station_pause(bay->station, departure_poll_ms(bay))) {
        if (has_departed(bay))
            return true;
    }
    return false;
}

static bool is_start_active(struct bay *bay)
{
    bool is_active;
    struct problem problem;
    enum ddcprog_status status = panel_read_start(&bay->panel, &is_active, &problem);
    if (status && bay->is_open)
        bay_close(bay, status, &problem);
    return is_active;
}

void watch_arm(struct bay *bay)
{
    bay->is_armed = bay->panel.lines[PANEL_START] && !is_start_active(bay);
}

bool watch_for_start(struct bay *bay, bool has_unit)
{
    if (!has_unit && bay->is_open)
        show_waiting(bay, NULL, 0);
    expect_departure(bay);
    bay->is_hung = false;
    unsigned steady = 0;
    for (unsigned sample = 1; bay->is_open && station_pause(bay->station, SAMPLE_MS); sample++) {
        /* First the line must be at rest, and then pressed. */
        steady = is_start_active(bay) == bay->is_armed ? steady + 1 : 0;
        if (steady == SAMPLES_TO_SETTLE && bay->is_armed)
            return bay->is_open;
        if (steady == SAMPLES_TO_SETTLE) {
            bay->is_armed = true;
            steady = 0;
        }
        if (has_unit && !steady && sample % (unsigned)(departure_poll_ms(bay) / SAMPLE_MS) == 0)
            has_unit = !has_departed(bay);
    }
    return false;
}
