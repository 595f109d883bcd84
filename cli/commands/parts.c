/* SPDX-License-Identifier: MIT */
#include "commands/command.h"
#include "run/run.h"

static const struct {
    const char *name, *words;
} protections[] = {
    [DDCPROG_WP_NONE] = {"none", "no WP pin"},
    [DDCPROG_WP_FUSED_LOW] = {"fused-low", "WP low, once 7Fh is written"},
    [DDCPROG_WP_HIGH] = {"high", "WP high"},
};

static json_t *part_json(const struct ddcprog_part *part)
{
    return json_pack("{ss ss sI sI sI ss sb sb sb}", "name", part->name, "maker", part->maker,
                     "size", (json_int_t)part->size, "page_size", (json_int_t)part->page_size,
                     "write_cycle_us", (json_int_t)part->write_cycle_us, "wp",
                     protections[part->wp].name, "ddc1", part->has_ddc1, "returns_to_ddc1",
                     part->returns_to_ddc1, "full_datasheet", part->has_full_datasheet);
}

static enum ddcprog_status run_parts(struct run *run)
{
    FILE *stream = report_stream(run->report);
    json_t *list = json_array();
    if (stream)
        fputs("PART       MAKER      BYTES  PAGE  CYCLE  DDC1  DATASHEET  WRITE-PROTECTED BY\n",
              stream);
    const struct ddcprog_part *part;
    for (size_t i = 0; (part = ddcprog_part_at(i)); i++) {
        json_array_append_new(list, part_json(part));
        if (stream)
            fprintf(stream, "%-10s %-10s %5zu  %4zu  %2u ms  %-4s  %-9s  %s%s\n", part->name,
                    part->maker, part->size, part->page_size, part->write_cycle_us / 1000,
                    part->has_ddc1 ? "yes" : "no", part->has_full_datasheet ? "full" : "excerpts",
                    part->has_ddc1 ? "VCLK low; " : "", protections[part->wp].words);
    }
    size_t count = json_array_size(list);
    report_set(run->report, "parts", list);
    return stream ? DDCPROG_OK : report_done(run->report, "%zu parts", count);
}

const struct command command_parts = {
    .name = "parts",
    .summary = "Show the parts that -p can name",
    .details = "A name may have its ordering suffix, as in 24LCS21A-I/SN. Any other 24-series part "
               "with one address byte works without -p.",
    .example = "parts",
    .options = OPTION_GROUPS({"Output:", OPTION_LIST(&option_output)}, GENERAL_GROUP),
    .run = run_parts,
};
