/* SPDX-License-Identifier: MIT */
#include "batch/station/opening.h"

#include "batch/config/options.h"
#include "batch/station/ports.h"
#include "batch/station/station.h"
#include "socket/writing.h"

#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#define INVERTED ":inverted"

static enum ddcprog_status refuse_same_socket(const struct setup *setup,
                                              const struct setting *earlier,
                                              const struct setting *later, struct problem *problem)
{
    problem_set(problem, DDCPROG_CAUSE_USAGE, "name each socket once",
                "%s and %s are the same socket", earlier->text, later->text);
    setup_cite_line(setup, later->line > earlier->line ? later->line : earlier->line, problem);
    return DDCPROG_BAD_INPUT;
}

/* Whether `text`, or a value of a socket string, is the line that `line` names. */
static bool names_line(const char *text, const char *line)
{
    size_t length = strstr(line, INVERTED) ? (size_t)(strstr(line, INVERTED) - line) : strlen(line);
    return strncmp(text, line, length) == 0 &&
           (!text[length] || text[length] == ',' ||
            strncmp(text + length, INVERTED, strlen(INVERTED)) == 0);
}

static bool is_wired_elsewhere(const struct setup *setup, const struct setting *line)
{
    for (const struct bay_setup *bay = setup->bays; bay < setup->bays + setup->bay_count; bay++) {
        for (const struct setting *other = bay->panel; other < bay->panel + PANEL_ROLES; other++) {
            if (other->text && other->line < line->line && names_line(other->text, line->text))
                return true;
        }
        for (size_t i = 0; i < setup->input_count; i++) {
            for (const char *at = bay->sockets[i].text; (at = strchr(at, '='));) {
                if (names_line(++at, line->text))
                    return true;
            }
        }
    }
    return false;
}

static const struct setting *socket_at(const struct setup *setup, size_t index)
{
    return &setup->bays[index / setup->input_count].sockets[index % setup->input_count];
}

/* A socket or a GPIO line that is spelt twice shows before anything is opened. */
static enum ddcprog_status check_spelling(const struct setup *setup, struct problem *problem)
{
    for (size_t i = 0; i < setup->bay_count * setup->input_count; i++) {
        for (size_t earlier = 0; earlier < i; earlier++) {
            if (strcmp(socket_at(setup, earlier)->text, socket_at(setup, i)->text) == 0)
                return refuse_same_socket(setup, socket_at(setup, earlier), socket_at(setup, i),
                                          problem);
        }
    }
    for (const struct bay_setup *bay = setup->bays; bay < setup->bays + setup->bay_count; bay++) {
        for (const struct setting *line = bay->panel; line < bay->panel + PANEL_ROLES; line++) {
            if (!line->text || !is_wired_elsewhere(setup, line))
                continue;
            problem_set(problem, DDCPROG_CAUSE_USAGE, "each use needs a line of its own",
                        "the GPIO line %s is used twice", line->text);
            setup_cite_line(setup, line->line, problem);
            return DDCPROG_BAD_INPUT;
        }
    }
    return DDCPROG_OK;
}

static const struct setting *setting_of(const struct port *port)
{
    return &port->bay->station->setup.bays[port->bay->index].sockets[port->index];
}

static void choose_job_flags(struct port *port)
{
    const struct options *options = &port->template->input->options;
    port->job_flags = lock_flags(options);
    if (!has(options, &option_check_ddc1))
        return;
    if (ddcprog_socket_info(port->socket)->wired_pins & DDCPROG_PIN_BIT(DDCPROG_PIN_POWER))
        port->job_flags |= DDCPROG_JOB_CHECK_DDC1;
    else
        station_say(port->bay->station, DDCPROG_CAUSE_USAGE,
                    "%s has no power line, so its DDC1 stream is not checked", port->device);
}

/* Where no unit could ever pass, the library says why. */
static enum ddcprog_status open_port(struct port *port, struct problem *problem)
{
    const struct options *given = &port->template->input->options;
    const struct ddcprog_socket_options options = {
        .struct_size = sizeof options,
        .part = option_text(given, &option_part),
        .trace_path = option_text(given, &option_trace),
        .progress = port_heartbeat,
        .context = port,
        .force = has(given, &option_force),
    };
    enum ddcprog_status status = ddcprog_socket_open(port->socket, port->device, &options);
    if (!status) {
        choose_job_flags(port);
        const struct ddcprog_job_options job = {.struct_size = sizeof job,
                                                .flags = port->job_flags};
        status = ddcprog_program_check(port->socket, 0, port->template->image, &job);
    }
    if (status) {
        problem_from(problem, NULL, ddcprog_socket_error(port->socket));
        problem->line = setting_of(port)->line;
    }
    return status;
}

static void init_bay(struct station *station, size_t index)
{
    const struct bay_setup *setup = &station->setup.bays[index];
    struct bay *bay = &station->bays[index];
    *bay = (struct bay){.station = station,
                        .index = index,
                        .name = setup->name.text,
                        .port_count = station->setup.input_count,
                        .hold.fd = -1,
                        .turn_fd = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC),
                        .is_open = true};
    for (size_t i = 0; i < bay->port_count; i++)
        bay->ports[i] = (struct port){.bay = bay,
                                      .index = i,
                                      .template = &station->templates[i],
                                      .device = setup->sockets[i].text,
                                      .socket = allocated(ddcprog_socket_new()),
                                      .held = allocated(ddcprog_image_new()),
                                      .wanted = allocated(ddcprog_image_new())};
}

static enum ddcprog_status close_bay_or_stop(struct bay *bay, enum ddcprog_status status,
                                             struct problem *problem)
{
    if (!status)
        return DDCPROG_OK;
    setup_cite_line(&bay->station->setup, problem->line, problem);
    if (status != DDCPROG_UNREACHABLE) {
        *bay->station->run->problem = *problem;
        return status;
    }
    bay_close(bay, status, problem);
    return bay->station->error;
}

static const struct port *port_at(const struct station *station, size_t index)
{
    return &station->bays[index / station->setup.input_count]
                .ports[index % station->setup.input_count];
}

/* A claim is on a whole adapter, so two inputs on one would wait for each other. */
static enum ddcprog_status check_pair(const struct port *earlier, const struct port *later,
                                      bool is_same)
{
    const struct station *station = later->bay->station;
    struct problem *problem = station->run->problem;
    if (is_same)
        return refuse_same_socket(&station->setup, setting_of(earlier), setting_of(later), problem);
    int number = ddcprog_socket_info(later->socket)->bus->number;
    if (earlier->bay != later->bay || number < 0 ||
        ddcprog_socket_info(earlier->socket)->bus->number != number)
        return DDCPROG_OK;
    problem_set(problem, DDCPROG_CAUSE_USAGE,
                "give each input a bus of its own, or a channel of a multiplexer",
                "%s and %s are on one bus, but a unit's inputs are written side by side",
                earlier->device, later->device);
    setup_cite_line(&station->setup, setting_of(later)->line, problem);
    return DDCPROG_BAD_INPUT;
}

static enum ddcprog_status check_ports(const struct station *station)
{
    bool wants_ddc1 = false;
    bool checks_ddc1 = false;
    enum ddcprog_status status = DDCPROG_OK;
    for (size_t i = 0; i < station->setup.bay_count * station->setup.input_count && !status; i++) {
        const struct port *port = port_at(station, i);
        if (!port->bay->is_open)
            continue;
        wants_ddc1 |= has(&port->template->input->options, &option_check_ddc1);
        checks_ddc1 |= (port->job_flags & DDCPROG_JOB_CHECK_DDC1) != 0;
        const char *id = ddcprog_socket_info(port->socket)->id;
        for (size_t earlier = 0; earlier < i && !status; earlier++) {
            if (port_at(station, earlier)->bay->is_open)
                status = check_pair(
                    port_at(station, earlier), port,
                    strcmp(ddcprog_socket_info(port_at(station, earlier)->socket)->id, id) == 0);
        }
    }
    if (!status && wants_ddc1 && !checks_ddc1)
        return BAD_INPUT(station->run->problem, USAGE, "wire one, and add power= to the socket",
                         "--check-ddc1 needs a socket with a power line");
    return status;
}

enum ddcprog_status bays_open(struct station *station)
{
    const struct setup *setup = &station->setup;
    struct problem problem;
    enum ddcprog_status status = check_spelling(setup, station->run->problem);
    for (size_t i = 0; i < setup->bay_count && !status; i++) {
        struct bay *bay = &station->bays[i];
        init_bay(station, i);
        for (size_t input = 0; input < bay->port_count && !status; input++)
            status = open_port(&bay->ports[input], &problem);
        status = close_bay_or_stop(bay, status, &problem);
    }
    if (!status)
        status = check_ports(station);
    bool is_dry_run = has(station->options, &option_dry_run);
    for (size_t i = 0; i < setup->bay_count && !status; i++) {
        struct bay *bay = &station->bays[i];
        if (bay->is_open)
            status = close_bay_or_stop(
                bay, panel_open(&bay->panel, &setup->bays[i], is_dry_run, &problem), &problem);
    }
    return status;
}

void bays_free(struct station *station)
{
    for (struct bay *bay = station->bays; bay < station->bays + MAX_BAYS && bay->station; bay++) {
        for (struct port *port = bay->ports; port < bay->ports + bay->port_count; port++) {
            if (ddcprog_socket_close(port->socket))
                report_warning(station->run->report, "%s",
                               ddcprog_socket_error(port->socket)->message);
            ddcprog_socket_free(port->socket);
            ddcprog_image_free(port->held);
            ddcprog_image_free(port->wanted);
            ddcprog_image_free(port->seen);
        }
        panel_close(&bay->panel);
        hold_close(&bay->hold);
        close(bay->turn_fd);
    }
}
