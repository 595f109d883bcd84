/* SPDX-License-Identifier: MIT */
#include "run/findings.h"

static json_t *findings_of(struct report *report)
{
    if (!json_object_get(report->json, "findings"))
        report_set(report, "findings", json_array());
    return json_object_get(report->json, "findings");
}

void report_finding(struct report *report, const struct ddcprog_detail *finding)
{
    struct problem advised;
    problem_from(&advised, NULL, finding);
    json_array_append_new(
        findings_of(report),
        json_pack("{ss sb so so so}", "cause", ddcprog_cause_name(finding->cause), "fault",
                  finding->is_fault, "offset",
                  finding->offset < 0 ? json_null() : json_integer(finding->offset), "message",
                  json_text(finding->message), "hint", json_text(advised.hint)));
    FILE *stream = report_stream(report);
    if (!stream)
        return;
    put_coloured(stream, finding->is_fault ? COLOUR_RED : COLOUR_GREEN,
                 finding->is_fault ? "Fault:     " : "Found:     ");
    put_text(stream, finding->message);
    if (advised.hint[0]) {
        fputs("\n  next:    ", stream);
        put_text(stream, advised.hint);
    }
    fputc('\n', stream);
}

void report_faults(struct report *report, const struct ddcprog_image *image)
{
    findings_of(report);
    for (size_t i = 0; ddcprog_image_finding(image, i); i++)
        report_finding(report, ddcprog_image_finding(image, i));
}

void note_findings(struct report *report, struct ddcprog_image *image)
{
    if (ddcprog_image_check(image))
        report_note(report, "%s", ddcprog_image_error(image)->message);
    const struct ddcprog_detail *finding;
    for (size_t i = 0; (finding = ddcprog_image_finding(image, i)); i++) {
        /* That an image is cut off deserves a warning, which the command gives. */
        if (!finding->is_fault && finding->cause != DDCPROG_CAUSE_UNSUPPORTED)
            report_note(report, "%s", finding->message);
    }
}

size_t report_differences(struct report *report, const struct comparison *comparison)
{
    const char *const *names = comparison->names;
    const uint8_t *left = ddcprog_image_data(comparison->sides[0]);
    const uint8_t *right = ddcprog_image_data(comparison->sides[1]);
    json_t *list = json_array();
    for (size_t i = 0; i < ddcprog_image_size(comparison->sides[0]) &&
                       i < ddcprog_image_size(comparison->sides[1]);
         i++) {
        if (left[i] == right[i])
            continue;
        size_t offset = comparison->offset + i;
        const char *field =
            comparison->layout ? ddcprog_image_field(comparison->layout, offset) : "";
        if (comparison->stream && !json_array_size(list))
            fprintf(comparison->stream, "offset  %-8s  %-8s  field\n", names[0], names[1]);
        if (comparison->stream)
            fprintf(comparison->stream, "%04zXh   %02Xh       %02Xh       %s\n", offset, left[i],
                    right[i], field[0] ? field : "-");
        json_array_append_new(list,
                              json_pack("{sI si si so}", "offset", (json_int_t)offset, names[0],
                                        left[i], names[1], right[i], "field", json_text(field)));
    }
    size_t count = json_array_size(list);
    report_set(report, comparison->key, list);
    return count;
}

FILE *table_stream(const struct run *run)
{
    const char *path = option_text(run->options, &option_output);
    FILE *stream = has(run->options, &option_quiet) ? NULL : report_stream(run->report);
    return stream && path && is_standard_stream(path) ? stderr : stream;
}

bool report_changes(struct run *run)
{
    const struct comparison comparison = {
        "changes", {"before", "after"}, {run->other, run->image}, run->image, 0, table_stream(run)};
    size_t count = report_differences(run->report, &comparison);
    fflush(stdout); /* before any question */
    size_t before = ddcprog_image_size(run->other);
    size_t after = ddcprog_image_size(run->image);
    if (before != after)
        report_note(run->report, "the EDID goes from %zu to %zu bytes", before, after);
    return count || before != after;
}
