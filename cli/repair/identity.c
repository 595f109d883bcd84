/* SPDX-License-Identifier: MIT */
#include "repair/identity.h"

#include <string.h>

#define SERIAL_OFFSET 0x0c
#define DESCRIPTION_SIZE 128

static const struct ddcprog_detail *find(struct ddcprog_image *image, enum ddcprog_cause cause)
{
    ddcprog_image_check(image);
    const struct ddcprog_detail *finding;
    for (size_t i = 0; (finding = ddcprog_image_finding(image, i)); i++) {
        if (finding->cause == cause)
            break;
    }
    return finding;
}

bool is_header_only(struct ddcprog_image *image)
{
    const struct ddcprog_detail *finding = find(image, DDCPROG_CAUSE_BROKEN_OFF);
    return finding && finding->offset < SERIAL_OFFSET;
}

bool has_lost_identity(struct ddcprog_image *image)
{
    const struct ddcprog_detail *finding = find(image, DDCPROG_CAUSE_IDENTITY_LOST);
    return finding && finding->is_fault;
}

bool has_lost_serial(struct ddcprog_image *image)
{
    const uint8_t *serial = ddcprog_image_data(image) + SERIAL_OFFSET;
    return has_lost_identity(image) && memcmp(serial - 4, serial, 4) == 0;
}

/* Empty for contents that name no monitor. */
static void describe(const struct ddcprog_image *contents, char *text)
{
    struct ddcprog_image *image = allocated(ddcprog_image_new());
    ddcprog_image_copy(image, contents);
    const struct ddcprog_edid edid = *ddcprog_image_edid(image);
    FILE *stream = allocated(fmemopen(text, DESCRIPTION_SIZE, "w"));
    text[0] = '\0';
    if (edid.contents == DDCPROG_CONTENTS_EDID && !is_header_only(image)) {
        if (has_lost_identity(image))
            fputs("a lost maker and product", stream);
        else
            fprintf(stream, "%s %04X", edid.maker, edid.product);
        if (has_lost_serial(image))
            fputs(" (serial lost", stream);
        else
            fprintf(stream, " (serial %u", edid.serial);
        if (edid.serial_text[0])
            fprintf(stream, ", '%s'", edid.serial_text);
        if (edid.week)
            fprintf(stream, ", week %u of %u)", edid.week, edid.year);
        else
            fprintf(stream, ", %u)", edid.year);
    }
    fclose(stream);
    ddcprog_image_free(image);
}

void note_new_identity(struct report *report, const struct ddcprog_plan *plan)
{
    char before[DESCRIPTION_SIZE];
    char after[DESCRIPTION_SIZE];
    if (plan->is_blank)
        return;
    describe(plan->before, before);
    describe(plan->after, after);
    if (before[0] && after[0] && strcmp(before, after) != 0)
        report_note(report, "this changes the part's identity from %s to %s", before, after);
}
