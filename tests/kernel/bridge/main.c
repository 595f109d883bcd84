/* SPDX-License-Identifier: MIT */
/*
 * Plugs a USB bridge into the kernel through /dev/uhid, with the model on its pins, until killed.
 *
 *     bridge cp2112|mcp2221 [KEY=VALUE...]
 *
 *     part=NAME          the model; a 24LCS21A by default
 *     contents=FILE      what it holds; it is blank by default
 *     fuse=1             its fuse is set
 *     low-supply=1       it is too slow for 400 kHz
 *     cut=LINE           that GPIO line does not reach it
 *     revision=N         of the CP2112; 2 by default
 *     round-trip-us=N    how long a reply takes; by default two USB frames, 2000
 *     direction-first=1  the MCP2221 reports its pins as older drivers expect
 */
#include "bridge.h"
#include "witness.h"

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/uhid.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *text_of(char **words, const char *key, const char *otherwise)
{
    size_t length = strlen(key);
    for (; *words; words++) {
        if (strncmp(*words, key, length) == 0 && (*words)[length] == '=')
            return *words + length + 1;
    }
    return otherwise;
}

static uint32_t number_of(char **words, const char *key, uint32_t otherwise)
{
    const char *text = text_of(words, key, NULL);
    return text ? (uint32_t)strtoul(text, NULL, 0) : otherwise;
}

static const struct bridge *choose_bridge(char **words)
{
    if (words[0] && strcmp(words[0], "cp2112") == 0)
        return cp2112_bridge((uint8_t)number_of(words, "revision", 2));
    if (words[0] && strcmp(words[0], "mcp2221") == 0)
        return mcp2221_bridge(number_of(words, "direction-first", 0));
    errx(2, "name cp2112 or mcp2221");
}

static void fill(struct chip *chip, const char *path)
{
    FILE *file = fopen(path, "rb");
    if (!file || fread(chip->memory, 1, chip->model.size, file) == 0)
        err(2, "%s", path);
    fclose(file);
}

static void insert_part(struct wires *wires, char **words)
{
    const struct chip_model *model = ddc_chip_model(text_of(words, "part", "24LCS21A"));
    if (!model)
        errx(2, "there is no such part");
    struct board_setup setup;
    ddc_board_defaults(&setup);
    setup.behaviour.fast_mode = !number_of(words, "low-supply", 0);
    ddc_board_init(&wires->board, model, &setup);
    wires->board.chip.fuse = number_of(words, "fuse", 0);
    const char *contents = text_of(words, "contents", NULL);
    if (contents)
        fill(&wires->board.chip, contents);
    wires->cut_lines = 1U << number_of(words, "cut", LINE_COUNT);
    wires_init(wires);
}

static void send_event(int uhid, const struct uhid_event *event)
{
    if (write(uhid, event, sizeof *event) < 0)
        err(1, "writing to /dev/uhid");
}

static int plug_in(const struct bridge *bridge)
{
    int uhid = open("/dev/uhid", O_RDWR | O_CLOEXEC);
    if (uhid < 0)
        err(1, "/dev/uhid");
    struct uhid_event event = {
        .type = UHID_CREATE2,
        .u.create2 = {.rd_size = (uint16_t)bridge->descriptor_size,
                      .bus = BUS_USB,
                      .vendor = bridge->vendor,
                      .product = bridge->product},
    };
    snprintf((char *)event.u.create2.name, sizeof event.u.create2.name, "%s", bridge->name);
    memcpy(event.u.create2.rd_data, bridge->descriptor, bridge->descriptor_size);
    send_event(uhid, &event);
    return uhid;
}

/* Says whether `reply` is to be sent. The kernel fills an event up with zeros. */
static bool answer(const struct bridge *bridge, struct wires *wires, const struct uhid_event *event,
                   struct uhid_event *reply)
{
    if (event->type == UHID_OUTPUT) {
        *reply = (struct uhid_event){.type = UHID_INPUT2, .u.input2.size = REPORT_SIZE};
        return bridge->output(wires, event->u.output.data, reply->u.input2.data);
    }
    if (event->type == UHID_GET_REPORT) {
        *reply = (struct uhid_event){.type = UHID_GET_REPORT_REPLY,
                                     .u.get_report_reply = {.id = event->u.get_report.id,
                                                            .data = {event->u.get_report.rnum}}};
        uint8_t *report = reply->u.get_report_reply.data;
        size_t size = bridge->get_feature ? bridge->get_feature(wires, report) : 0;
        reply->u.get_report_reply.size = (uint16_t)size;
        reply->u.get_report_reply.err = size ? 0 : EIO;
        return true;
    }
    if (event->type == UHID_SET_REPORT) {
        bool taken = bridge->set_feature && bridge->set_feature(wires, event->u.set_report.data);
        *reply = (struct uhid_event){
            .type = UHID_SET_REPORT_REPLY,
            .u.set_report_reply = {.id = event->u.set_report.id, .err = taken ? 0 : EIO}};
        return true;
    }
    return false;
}

int main(int argc, char **argv)
{
    (void)argc;
    static struct wires wires;
    const struct bridge *bridge = choose_bridge(argv + 1);
    wires.clock_hz = bridge->clock_hz;
    insert_part(&wires, argv + 1);
    uint32_t round_trip_us = number_of(argv + 1, "round-trip-us", 2000);
    int uhid = plug_in(bridge);
    struct uhid_event event, reply;
    while (read(uhid, &event, sizeof event) > 0) {
        bool has_reply = answer(bridge, &wires, &event, &reply);
        /* Before the reply, so that the files are right once a command has ended. */
        witness_publish(&wires.board.chip);
        if (has_reply) {
            usleep(round_trip_us);
            send_event(uhid, &reply);
        }
    }
    err(1, "reading /dev/uhid");
}
