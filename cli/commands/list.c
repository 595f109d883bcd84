/* SPDX-License-Identifier: MIT */
#include "commands/command.h"
#include "run/run.h"

#include <inttypes.h>

static const struct option_spec option_probe = {
    .name = "probe",
    .help = "also read each display bus, and say what it holds",
};

static const struct {
    const char *name, *danger;
} kinds[] = {
    [DDCPROG_BUS_OTHER] = {"other", NULL},
    [DDCPROG_BUS_DISPLAY] = {"display", NULL},
    [DDCPROG_BUS_PC_SMBUS] = {"pc-smbus", "dangerous to write: memory modules"},
    [DDCPROG_BUS_GPU_INTERNAL] = {"gpu-internal", "dangerous to write: inside a graphics card"},
};

static void print_bus(FILE *stream, const char *device, const struct ddcprog_bus *bus)
{
    fprintf(stream, "%-12s ", device);
    put_padded(stream, bus->connector[0] ? bus->connector : "-", 17);
    fputc(' ', stream);
    put_padded(stream, bus->monitor[0] ? bus->monitor : "-", DDCPROG_TEXT_MAX + 1);
    fputc(' ', stream);
    put_text(stream, bus->adapter);
    if (kinds[bus->kind].danger) {
        fputs("  [", stream);
        put_coloured(stream, COLOUR_RED, kinds[bus->kind].danger);
        fputc(']', stream);
    }
    fputc('\n', stream);
}

/* The extensions were not read, so only a fault of the base block counts. NULL if it has none. */
static const struct ddcprog_detail *base_fault(struct ddcprog_image *image)
{
    const struct ddcprog_detail *finding;
    ddcprog_image_check(image);
    for (size_t i = 0; (finding = ddcprog_image_finding(image, i)); i++) {
        if (finding->is_fault && finding->cause != DDCPROG_CAUSE_EXTENSION_MISSING)
            break;
    }
    return finding;
}

static void add_identity(json_t *probe, const struct ddcprog_edid *edid)
{
    json_object_update_new(probe, json_pack("{so si so sI so}", "maker", json_text(edid->maker),
                                            "product", edid->product, "name", json_text(edid->name),
                                            "serial", (json_int_t)edid->serial, "serial_text",
                                            json_text(edid->serial_text)));
}

static void describe_contents(struct ddcprog_image *image, json_t *probe, struct problem *outcome)
{
    static const struct {
        const char *name, *words;
        enum ddcprog_cause cause;
    } contents[] = {
        [DDCPROG_CONTENTS_FOREIGN] = {"foreign", "something that is not an EDID",
                                      DDCPROG_CAUSE_FOREIGN},
        [DDCPROG_CONTENTS_BLANK] = {"blank", "nothing but FFh or 00h in its first block",
                                    DDCPROG_CAUSE_BLANK},
        [DDCPROG_CONTENTS_EDID] = {"edid", "an EDID", DDCPROG_CAUSE_NONE},
        [DDCPROG_CONTENTS_SPD] = {"spd", "what looks like a memory module's SPD",
                                  DDCPROG_CAUSE_SPD},
    };
    const struct ddcprog_edid edid = *ddcprog_image_edid(image);
    json_object_set_new(probe, "contents", json_string(contents[edid.contents].name));
    if (edid.contents != DDCPROG_CONTENTS_EDID) {
        problem_set(outcome, contents[edid.contents].cause, "", "holds %s",
                    contents[edid.contents].words);
        return;
    }
    const struct ddcprog_detail *fault = base_fault(image);
    add_identity(probe, &edid);
    problem_set(outcome, fault ? fault->cause : DDCPROG_CAUSE_NONE,
                fault ? "'ddcprog diagnose' on this bus says what is wrong" : "",
                "holds %s: %s %04X%s%s, serial %" PRIu32 "%s%s",
                fault ? "a damaged EDID" : contents[edid.contents].words, edid.maker, edid.product,
                edid.name[0] ? " " : "", edid.name, edid.serial, edid.serial_text[0] ? ", " : "",
                edid.serial_text);
}

/* Reads the base block alone, which needs no segment pointer. */
static json_t *probe_bus(FILE *stream, const char *device)
{
    struct ddcprog_socket *socket = allocated(ddcprog_socket_new());
    struct ddcprog_image *image = allocated(ddcprog_image_new());
    json_t *probe = allocated(json_object());
    struct problem outcome;
    problem_clear(&outcome);
    if (ddcprog_socket_open(socket, device, NULL) ||
        ddcprog_read_range(socket, 0, DDCPROG_BLOCK_SIZE, image))
        problem_from(&outcome, NULL, ddcprog_socket_error(socket));
    else
        describe_contents(image, probe, &outcome);
    json_object_update_new(
        probe, json_pack("{ss so so}", "cause", ddcprog_cause_name(outcome.cause), "message",
                         json_text(outcome.message), "hint", json_text(outcome.hint)));
    if (stream) {
        fprintf(stream, "%13s", "");
        put_text(stream, outcome.message);
        /* Most display buses have no monitor, and that needs no advice. */
        if (outcome.hint[0] && outcome.cause != DDCPROG_CAUSE_NO_ANSWER) {
            fputs("; ", stream);
            put_text(stream, outcome.hint);
        }
        fputc('\n', stream);
    }
    ddcprog_image_free(image);
    ddcprog_socket_free(socket);
    return probe;
}

static size_t report_buses(struct report *report, const struct ddcprog_bus_list *buses)
{
    FILE *stream = report_stream(report);
    json_t *list = json_array();
    size_t count = 0;
    for (const struct ddcprog_bus *bus; (bus = ddcprog_bus_list_at(buses, count)); count++) {
        char device[32];
        snprintf(device, sizeof device, "/dev/i2c-%d", bus->number);
        json_t *item =
            json_pack("{si ss so so so ss sb}", "number", bus->number, "device", device, "adapter",
                      json_text(bus->adapter), "connector", json_text(bus->connector), "monitor",
                      json_text(bus->monitor), "kind", kinds[bus->kind].name, "dangerous",
                      kinds[bus->kind].danger != NULL);
        if (stream && count == 0)
            fputs("BUS          CONNECTOR         MONITOR        ADAPTER\n", stream);
        if (stream)
            print_bus(stream, device, bus);
        if (has(report->options, &option_probe) && bus->kind == DDCPROG_BUS_DISPLAY)
            json_object_set_new(item, "probe", probe_bus(stream, device));
        json_array_append_new(list, item);
    }
    report_set(report, "buses", list);
    return count;
}

static enum ddcprog_status run_list(struct run *run)
{
    struct ddcprog_bus_list *buses = allocated(ddcprog_bus_list_new());
    enum ddcprog_status status = ddcprog_bus_list_scan(buses);
    size_t count = status ? 0 : report_buses(run->report, buses);
    if (status) {
        problem_from(run->problem, NULL, ddcprog_bus_list_error(buses));
    } else if (!count) {
        report_done(run->report, "no I2C bus was found");
        problem_hint(run->problem, "run 'sudo modprobe i2c-dev', and check the adapter's driver");
    } else if (!report_stream(run->report)) {
        report_done(run->report, "%zu bus%s", count, count == 1 ? "" : "es");
    }
    ddcprog_bus_list_free(buses);
    return status;
}

const struct command command_list = {
    .name = "list",
    .summary = "Show the I2C buses, with connector and monitor",
    .details = "Without --probe, only sysfs is read. Give -d the bus or the connector.",
    .example = "list --probe",
    .options =
        OPTION_GROUPS({"The list:", OPTION_LIST(&option_probe, &option_output)}, GENERAL_GROUP),
    .run = run_list,
};
