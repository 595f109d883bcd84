/* SPDX-License-Identifier: MIT */
/* Finds the faults in an EDID's structure, each with its evidence and the next step. */
#include "image/check/check.h"

#include "base/util.h"
#include "image/check/block.h"
#include "image/check/plausible.h"

#include <stdlib.h>
#include <string.h>

/* A damaged count can declare 255 extensions; leave room for findings of other kinds. */
#define MAX_BLOCK_FINDINGS 12

/* The length of a short pattern that fills the block, or 0. */
static size_t repeating_period(const uint8_t *block)
{
    for (size_t period = 2; period <= 32; period *= 2) {
        if (memcmp(block, block + period, BLOCK - period) == 0)
            return ddc_all_equal(block, period, block[0]) ? 0 : period;
    }
    return 0;
}

static void check_foreign(const uint8_t *data, struct ddc_findings *findings)
{
    const char *hint = "read the monitor again; if the part really holds this, write a good dump";
    size_t period = repeating_period(data);
    const uint8_t *header = memmem(data, BLOCK, ddc_edid_header, EDID_HEADER_SIZE);
    if (period && memcmp(data, ddc_edid_header, min_size(period, 4)) == 0)
        FINDING(findings, period, READS_GARBLED,
                "the first %zu bytes of an EDID repeat throughout, as some adapters return long "
                "reads\n%s",
                period, hint);
    else if (header)
        FINDING(
            findings, header - data, SLIPPED,
            "the EDID's header is at %02zXh, not at the start, as after a read that slipped\n%s",
            (size_t)(header - data), hint);
    else if (ddc_slipped_descriptor(data))
        FINDING(
            findings, ddc_slipped_descriptor(data), SLIPPED,
            "an EDID's descriptors are here, but out of place, as after a read that slipped\n%s",
            hint);
    else
        FINDING(findings, -1, FOREIGN,
                "the contents are not an EDID: they start %02x %02x %02x %02x and have none of its "
                "structure\n"
                "check that this is the right bus or file",
                data[0], data[1], data[2], data[3]);
}

static void report_absence(const struct ddc_check *check, size_t index)
{
    size_t declared = ddc_declared_size(check->data, check->size);
    if (check->is_cut_off)
        FINDING(check->findings, index * BLOCK, UNSUPPORTED,
                "only %zu of the EDID's %zu bytes could be read, so the rest is unknown\n"
                "use another adapter or port, one that can reach the rest",
                index * BLOCK, declared)
            ->view.is_fault = false;
    else
        FINDING(check->findings, index * BLOCK, EXTENSION_MISSING,
                "the EDID declares %zu bytes, but block %zu is missing\n%s", declared, index,
                check->is_from_part ? ddc_extension_hint(check->tried)
                                    : "get a complete dump, since a log often shows only block 0; "
                                      "a diagnosis of the part "
                                      "says whether it lacks the block");
}

static void check_blocks(const struct ddc_check *check)
{
    struct ddc_findings *findings = check->findings;
    ddc_check_base(check->data, check->tried, findings);
    if (ddc_broken_off_at(check->data) && !ddc_sums_with_header(check->data))
        return; /* the extension count is gone too */
    size_t declared = ddc_declared_size(check->data, check->size) / BLOCK;
    size_t present = min_size(declared, check->size / BLOCK);
    for (size_t index = 1; index < present; index++) {
        ddc_check_extension(check->data, index, check->tried, findings);
        if (findings->count < MAX_BLOCK_FINDINGS)
            continue;
        if (findings->items[findings->count - 1].view.is_fault)
            return;
        findings->count--; /* notes must not crowd out a fault */
    }
    if (present < declared)
        report_absence(check, present);
}

void ddc_check(const struct ddc_check *check)
{
    const uint8_t *data = check->data;
    size_t size = check->size;
    struct ddc_findings *findings = check->findings;
    if (size < BLOCK) {
        FINDING(findings, size, SHORT,
                "%zu bytes is less than an EDID's 128\nsave the dump again, whole, or take it as "
                "raw bytes",
                size);
        return;
    }
    switch (ddc_classify(data, size)) {
    case DDCPROG_CONTENTS_BLANK:
        FINDING(findings, -1, BLANK,
                "the contents are blank: every byte is %02Xh\nwrite an EDID to the part", data[0]);
        break;
    case DDCPROG_CONTENTS_SPD:
        FINDING(findings, 2, SPD,
                "the contents look like a memory module's SPD: they start %02x %02x %02x\n"
                "leave it alone, and find the monitor's bus in the list of buses",
                data[0], data[1], data[2]);
        break;
    case DDCPROG_CONTENTS_FOREIGN:
        check_foreign(data, findings);
        break;
    case DDCPROG_CONTENTS_EDID:
        check_blocks(check);
        break;
    }
}

enum ddcprog_status ddc_first_fault(const uint8_t *data, size_t size, struct ddc_detail *error)
{
    struct ddc_findings *findings = calloc(1, sizeof *findings);
    if (!findings)
        return FAIL_NO_MEMORY(error);
    ddc_check(&(struct ddc_check){.data = data, .size = size, .findings = findings});
    enum ddcprog_status status = ddc_findings_verdict(findings, error);
    free(findings);
    return status;
}

static void report_trailing(struct ddcprog_image *image, size_t declared)
{
    const uint8_t *rest = image->data + declared;
    size_t size = image->size - declared;
    struct ddc_detail *finding =
        FINDING(&image->findings, declared, TRAILING_DATA,
                "%zu bytes of other data follow the EDID's %zu\nto keep the EDID alone, "
                "cut the file to length %zu",
                size, declared, declared);
    if (size < BLOCK || !ddc_has_header(rest, size) || memcmp(rest, image->data, BLOCK) == 0)
        return;
    ddc_append(finding->message, sizeof finding->message, ", and they start with another EDID");
    ddc_append(finding->hint, sizeof finding->hint,
               "; for the other, take the file from offset %zu", declared);
}

enum ddcprog_status ddc_check_image(struct ddcprog_image *image, unsigned tried)
{
    image->findings.count = 0;
    ddc_check(&(struct ddc_check){.data = image->data,
                                  .size = image->size,
                                  .is_cut_off = image->is_cut_off,
                                  .tried = tried,
                                  .findings = &image->findings});
    size_t declared = ddc_declared_size(image->data, image->size);
    if (!ddc_findings_verdict(&image->findings, &image->error) && image->size > declared)
        report_trailing(image, declared);
    return ddc_findings_verdict(&image->findings, &image->error);
}

enum ddcprog_status ddcprog_image_check(struct ddcprog_image *image)
{
    return ddc_check_image(image, 0);
}

const struct ddcprog_detail *ddcprog_image_finding(const struct ddcprog_image *image, size_t index)
{
    return ddc_findings_at(&image->findings, index);
}
