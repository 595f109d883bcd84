/* SPDX-License-Identifier: MIT */
#include "image/check/block.h"

#include "base/util.h"
#include "image/check/plausible.h"
#include "image/edid.h"
#include "image/extension.h"

#define HINT_SIZE 320

static const char *reference_hint(unsigned tried)
{
    return tried & TRIED_REFERENCE ? "find a dump that is nearer to this unit"
                                   : "repair it from a dump of the same model";
}

const char *ddc_extension_hint(unsigned tried)
{
    return tried & DDCPROG_REPAIR_DROP_BAD_EXTENSIONS
               ? "repair the base block first, or write a complete dump"
               : "write a complete dump, or drop the bad extensions";
}

static void report_checksum(const uint8_t *block, size_t index, unsigned tried,
                            struct ddc_findings *findings)
{
    char hint[HINT_SIZE] = "";
    bool is_implausible = ddc_is_implausible(block, index);
    ddc_append(hint, sizeof hint, "some byte in the block is wrong: %s", reference_hint(tried));
    if (index && !(tried & DDCPROG_REPAIR_DROP_BAD_EXTENSIONS))
        ddc_append(hint, sizeof hint, "; or drop the bad extensions");
    if (!is_implausible && !(tried & DDCPROG_REPAIR_FIX_CHECKSUM))
        ddc_append(hint, sizeof hint, "; or accept it unproved with a recomputed checksum");
    if (is_implausible && (tried & DDCPROG_REPAIR_FIX_CHECKSUM) && !(tried & DDCPROG_REPAIR_RAW))
        ddc_append(hint, sizeof hint,
                   "; no monitor has such a block, so it gets a new checksum only in a raw repair");
    FINDING(findings, index * BLOCK + EDID_CHECKSUM, BAD_CHECKSUM,
            "block %zu has a bad checksum: it stores %02Xh, and its bytes call for %02Xh\n%s",
            index, block[EDID_CHECKSUM], (uint8_t)-ddc_sum(block, EDID_CHECKSUM), hint);
}

/* Where its checksum holds, a block may be what its maker wrote, so the finding only informs. */
static void set_severity(struct ddc_detail *finding, bool checksum_holds, unsigned tried)
{
    finding->view.is_fault = !checksum_holds;
    if (checksum_holds)
        finding->hint[0] = '\0';
    if (!finding->hint[0])
        ddc_append(finding->hint, sizeof finding->hint, "%s",
                   checksum_holds
                       ? "the checksum holds, so it was written this way; if the monitor "
                         "misbehaves, compare it with a dump of the same model"
                       : reference_hint(tried));
}

static const char *wiped_fields(size_t end)
{
    if (end >= EDID_VERSION)
        return "maker, product, serial number and date";
    return end >= EDID_WEEK ? "maker, product and serial number" : "maker and product";
}

static void check_header(const uint8_t *block, unsigned tried, struct ddc_findings *findings)
{
    size_t at = 0;
    while (at < EDID_HEADER_SIZE && block[at] == ddc_edid_header[at])
        at++;
    if (at == EDID_HEADER_SIZE)
        return;
    bool checksum_holds = ddc_sums_with_header(block);
    struct ddc_detail *finding =
        FINDING(findings, at, BAD_HEADER,
                "the header is damaged: byte %02zXh is %02Xh, not %02Xh\n%s%s", at, block[at],
                ddc_edid_header[at], checksum_holds ? "" : "the damage goes beyond the header: ",
                checksum_holds ? "a repair restores it, and the checksum then holds"
                               : reference_hint(tried));
    /* Many commands give only the first fault. */
    if (ddc_wiped_until(block))
        ddc_append(finding->message, sizeof finding->message, "; the %s are lost with it",
                   wiped_fields(ddc_wiped_until(block)));
}

/* What explains a bad checksum goes before it. Returns whether the fields are out of place. */
static bool check_layout(const uint8_t *block, unsigned tried, struct ddc_findings *findings)
{
    bool checksum_holds = ddc_sums_with_header(block);
    size_t wiped = ddc_wiped_until(block);
    size_t slipped = ddc_slipped_descriptor(block);
    size_t broken = ddc_broken_off_at(block);
    if (wiped)
        set_severity(
            FINDING(findings, EDID_MAKER, IDENTITY_LOST,
                    "the %s are lost: bytes 08h to %02zXh are all %02Xh\n%s, which gives back the "
                    "maker and the product",
                    wiped_fields(wiped), wiped - 1, block[EDID_MAKER], reference_hint(tried)),
            checksum_holds, tried);
    if (slipped)
        set_severity(
            FINDING(findings, slipped, SLIPPED,
                    "a descriptor starts at %02zXh, where none belongs, as after a read that "
                    "slipped\nread the monitor again; if the part really holds this, "
                    "%s",
                    slipped, reference_hint(tried)),
            checksum_holds, tried);
    if (broken)
        set_severity(
            FINDING(findings, broken, BROKEN_OFF,
                    "the EDID breaks off: from %02zXh on it is FFh, as after a read or a write "
                    "that failed\nread the monitor again; if the part really holds "
                    "this, %s",
                    broken, reference_hint(tried)),
            checksum_holds, tried);
    return slipped || broken;
}

static void check_fields(const uint8_t *block, unsigned tried, struct ddc_findings *findings)
{
    bool (*const tests[])(const uint8_t *, struct ddc_detail *) = {ddc_has_impossible_date,
                                                                   ddc_has_impossible_field};
    for (size_t i = 0; i < COUNT_OF(tests); i++) {
        if (!tests[i](block, NULL))
            continue;
        struct ddc_detail *finding = ddc_findings_add(findings);
        tests[i](block, finding);
        set_severity(finding, ddc_sums_with_header(block), tried);
    }
}

void ddc_check_base(const uint8_t *block, unsigned tried, struct ddc_findings *findings)
{
    if (ddc_is_header_only(block)) {
        FINDING(findings, ddc_broken_off_at(block), BROKEN_OFF,
                "only FFh follows the header: this is a failed read or a blank part, not a "
                "monitor's EDID\ncheck the cable and read it again; if the part really holds this, "
                "write a dump of the same model");
        return;
    }
    check_header(block, tried, findings);
    bool is_displaced = check_layout(block, tried, findings);
    if (!ddc_sums_with_header(block) && ddc_sum(block, BLOCK) != 0)
        report_checksum(block, 0, tried, findings);
    if (block[EDID_VERSION] != 1)
        FINDING(findings, EDID_VERSION, BAD_VERSION, "the version byte is %02Xh, not 01h\n%s",
                block[EDID_VERSION], reference_hint(tried));
    if (!is_displaced)
        check_fields(block, tried, findings);
}

static void report_overrun(const uint8_t *block, size_t index, unsigned tried,
                           struct ddc_findings *findings)
{
    size_t start = index * BLOCK;
    size_t overrun = ddc_cta_overrun(block);
    size_t fitting = ddc_cta_fitting_offset(block);
    bool checksum_holds = ddc_sum(block, BLOCK) == 0;
    struct ddc_detail *finding =
        FINDING(findings, start + overrun, CTA_OVERRUN,
                "in block %zu, the data blocks run past the offset of the timings: the one at "
                "%02zXh needs %zu bytes, and the timings start at %02zXh",
                index, start + overrun, ddc_cta_size(block + overrun), start + block[CTA_TIMINGS]);
    set_severity(finding, checksum_holds, tried);
    if (!fitting || !checksum_holds)
        return;
    finding->hint[0] = '\0';
    ddc_append(finding->hint, sizeof finding->hint,
               "they all fit if the timings start at %02zXh; correct the offset with a recomputed "
               "checksum",
               start + fitting);
}

void ddc_check_extension(const uint8_t *data, size_t index, unsigned tried,
                         struct ddc_findings *findings)
{
    size_t at = index * BLOCK;
    const uint8_t *block = data + at;
    if (ddc_is_blank(block, BLOCK) || ddc_all_equal(block, BLOCK, 0)) {
        FINDING(findings, at, EXTENSION_MISSING, "block %zu is declared, but holds only %02Xh\n%s",
                index, block[0], ddc_extension_hint(tried));
        return;
    }
    if (ddc_repeated_block(data, index) >= 0) {
        FINDING(findings, at, EXTENSION_MIRROR,
                "block %zu is only a mirror of block %d, as from a part too small for the EDID\n%s",
                index, ddc_repeated_block(data, index), ddc_extension_hint(tried));
        return;
    }
    bool checksum_holds = ddc_sum(block, BLOCK) == 0;
    if (!checksum_holds)
        report_checksum(block, index, tried, findings);
    if (ddc_has_unknown_tag(block))
        set_severity(FINDING(findings, at, IMPOSSIBLE,
                             "block %zu is impossible: no extension has the tag %02Xh", index,
                             block[0]),
                     checksum_holds, tried);
    if (ddc_cta_overrun(block))
        report_overrun(block, index, tried, findings);
}
