/* SPDX-License-Identifier: MIT */
#include "commands/command.h"
#include "files/load.h"
#include "repair/copies.h"
#include "repair/identity.h"
#include "run/findings.h"
#include "socket/target.h"

#include <string.h>

#define PNP_IDS "/usr/share/hwdata/pnp.ids"

/* Leaves `name` empty where hwdata is not installed, or does not know the code. */
static void look_up_maker(const char *code, char *name, size_t capacity)
{
    char line[256];
    name[0] = '\0';
    FILE *table = fopen(PNP_IDS, "r");
    if (!table)
        return;
    while (!name[0] && fgets(line, sizeof line, table)) {
        if (strncmp(line, code, 3) == 0 && line[3] == '\t')
            snprintf(name, capacity, "%.*s", (int)strcspn(line + 4, "\r\n"), line + 4);
    }
    fclose(table);
}

static const char *block_type(const struct ddcprog_image *image, size_t index)
{
    static const struct {
        uint8_t tag;
        const char *name;
    } types[] = {{0x02, "CTA-861"}, {0x10, "VTB"},       {0x40, "DI"},       {0x50, "LS"},
                 {0x60, "DPVL"},    {0x70, "DisplayID"}, {0xf0, "block map"}};
    for (size_t i = 0; index && i < COUNT_OF(types); i++) {
        if (ddcprog_image_data(image)[index * DDCPROG_BLOCK_SIZE] == types[i].tag)
            return types[i].name;
    }
    return index ? "other" : "base";
}

static json_t *identity_json(const struct ddcprog_edid *edid, const char *maker_name)
{
    json_t *mode =
        edid->width ? json_pack("{si si sf sb}", "width", (int)edid->width, "height",
                                (int)edid->height, "refresh_hz", edid->refresh_millihertz / 1000.0,
                                "interlaced", edid->interlaced)
                    : json_null();
    return json_pack(
        "{so so si so sI so si so sb so so sI}", "maker", json_text(edid->maker), "maker_name",
        json_text(maker_name), "product", edid->product, "name", json_text(edid->name), "serial",
        (json_int_t)edid->serial, "serial_text", json_text(edid->serial_text), "year",
        (int)edid->year, "week", edid->week ? json_integer(edid->week) : json_null(), "model_year",
        edid->is_model_year, "version", json_sprintf("%u.%u", edid->version, edid->revision),
        "preferred_mode", mode, "declared_size", (json_int_t)edid->declared_size);
}

static void print_text_field(FILE *stream, const char *label, const char *text)
{
    if (!text[0])
        return;
    fprintf(stream, "%-11s", label);
    put_text(stream, text);
    fputc('\n', stream);
}

static void print_model(FILE *stream, const struct ddcprog_edid *edid, const char *maker_name)
{
    char text[256];
    snprintf(text, sizeof text, "%s%s%s%s", edid->maker, maker_name[0] ? " (" : "", maker_name,
             maker_name[0] ? ")" : "");
    print_text_field(stream, "Maker:", text);
    fprintf(stream, "Product:   %u (0x%04x)\n", edid->product, edid->product);
}

static void print_unit(FILE *stream, const struct ddcprog_edid *edid, bool is_serial_lost)
{
    print_text_field(stream, "Name:", edid->name);
    if (is_serial_lost)
        fputs("Serial:    lost\n", stream);
    else
        fprintf(stream, "Serial:    %u (0x%08x)\n", edid->serial, edid->serial);
    print_text_field(stream, "  as text:", edid->serial_text);
    if (edid->week && !edid->is_model_year)
        fprintf(stream, "Date:      week %u of %u\n", edid->week, edid->year);
    else
        fprintf(stream, "Date:      %s%u\n", edid->is_model_year ? "model year " : "", edid->year);
    fprintf(stream, "Version:   %u.%u\n", edid->version, edid->revision);
    if (edid->width)
        fprintf(stream, "Mode:      %ux%u%s at %.2f Hz\n", edid->width, edid->height,
                edid->interlaced ? "i" : "", edid->refresh_millihertz / 1000.0);
}

static void report_blocks(struct report *report, const struct ddcprog_image *image)
{
    FILE *stream = report_stream(report);
    json_t *blocks = json_array();
    for (size_t i = 0; i < ddcprog_image_size(image) / DDCPROG_BLOCK_SIZE; i++) {
        json_array_append_new(blocks, json_string(block_type(image, i)));
        if (stream)
            fprintf(stream, "%s%s", i ? ", " : "Blocks:    ", block_type(image, i));
    }
    if (stream)
        fprintf(stream, " (%zu bytes)\n", ddcprog_image_size(image));
    report_set(report, "blocks", blocks);
}

static void report_identity(struct report *report, struct ddcprog_image *image)
{
    static const char *const kinds[] = {"foreign", "blank", "edid", "spd"};
    const struct ddcprog_edid *edid = ddcprog_image_edid(image);
    report_set(report, "contents", json_string(kinds[edid->contents]));
    report_set(report, "size", json_integer((json_int_t)ddcprog_image_size(image)));
    if (edid->contents != DDCPROG_CONTENTS_EDID || is_header_only(image))
        return;
    char maker_name[128];
    look_up_maker(edid->maker, maker_name, sizeof maker_name);
    json_object_update_new(report->json, identity_json(edid, maker_name));
    FILE *stream = report_stream(report);
    if (stream && has_lost_identity(image))
        fputs("Maker:     lost\nProduct:   lost\n", stream);
    else if (stream)
        print_model(stream, edid, maker_name);
    if (stream)
        print_unit(stream, edid, has_lost_serial(image));
    report_blocks(report, image);
}

static enum ddcprog_status run_info(struct run *run)
{
    enum ddcprog_status status = run->options->file ? image_load(run) : target_open(run);
    if (!status && !run->options->file)
        status = target_read(run, run->image);
    if (status)
        return status;
    report_identity(run->report, run->image);
    status = ddcprog_image_check(run->image);
    report_faults(run->report, run->image);
    point_to_whole_copy(run);
    if (!status)
        return report_done(run->report, "the EDID's structure is valid%s",
                           extent_words(run->image));
    if (report_stream(run->report))
        report_done(run->report, "this is not a valid EDID");
    else
        problem_from(run->problem, NULL, ddcprog_image_error(run->image));
    return status;
}

const struct command command_info = {
    .name = "info",
    .argument = "[FILE]",
    .summary = "Say which monitor it is, and whether its EDID is valid",
    .details = "Reads FILE if there is one, else the part. Exit 1 means a fault. For a full "
               "decoding, use 'ddcprog read | edid-decode'.",
    .example = "info -d HDMI-A-1",
    .options = OPTION_GROUPS({"The file:", OPTION_LIST(FILE_OPTIONS)},
                             {"Output:", OPTION_LIST(&option_output)}, SOCKET_GROUP, GENERAL_GROUP),
    .run = run_info,
};
