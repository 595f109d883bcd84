/* SPDX-License-Identifier: MIT */
#include "image/check/block.h"

#include "base/util.h"
#include "image/check/plausible.h"
#include "image/edid.h"
#include "image/extension.h"

#define HINT_SIZE 320

static const char *model_cure(unsigned tried)
{
    return tried & TRIED_REFERENCE
               ? "find a dump that is nearer to this unit"
               : "mend it from a dump of the same model with 'ddcprog repair --like'";
}

const char *ddc_extension_cure(unsigned tried)
{
    return tried & DDCPROG_REPAIR_DROP_BAD_EXTENSIONS
               ? "mend the base block first, or write a complete dump"
               : "write a complete dump, or use 'ddcprog repair --drop-bad-extensions'";
}

static void report_checksum(const uint8_t *block, size_t index, unsigned tried,
                            struct ddc_findings *findings)
{
    char hint[HINT_SIZE] = "";
    bool is_implausible = ddc_is_implausible(block, index);
    ddc_append(hint, sizeof hint, "some byte in the block is wrong: %s", model_cure(tried));
    if (index && !(tried & DDCPROG_REPAIR_DROP_BAD_EXTENSIONS))
        ddc_append(hint, sizeof hint, "; or drop it with 'ddcprog repair --drop-bad-extensions'");
    if (!is_implausible && !(tried & DDCPROG_REPAIR_FIX_CHECKSUM))
        ddc_append(hint, sizeof hint,
                   "; or accept it unproved with 'ddcprog repair --fix-checksum'");
    if (is_implausible && (tried & DDCPROG_REPAIR_FIX_CHECKSUM) && !(tried & DDCPROG_REPAIR_RAW))
        ddc_append(hint, sizeof hint,
                   "; no monitor has such a block, so it gets a new checksum only with --raw");
    FINDING(findings, index * BLOCK + EDID_CHECKSUM, BAD_CHECKSUM,
            "block %zu has a bad checksum: it stores %02Xh, and its bytes call for %02Xh\n%s",
            index, block[EDID_CHECKSUM], (uint8_t)-ddc_sum(block, EDID_CHECKSUM), hint);
}

/* Where its checksum holds, a block may be what its maker wrote, so the finding only informs. */
static void weigh(struct ddc_detail *finding, bool sums, unsigned tried)
{
    finding->view.is_fault = !sums;
    if (sums)
        finding->hint[0] = '\0';
    if (!finding->hint[0])
        ddc_append(finding->hint, sizeof finding->hint, "%s",
                   sums ? "the checksum holds, so it was written this way; if the monitor "
                          "misbehaves, compare it with a dump of the same model"
                        : model_cure(tried));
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
    bool sums = ddc_sums_with_header(block);
    struct ddc_detail *finding = FINDING(
        findings, at, BAD_HEADER, "the header is damaged: byte %02zXh is %02Xh, not %02Xh\n%s%s",
        at, block[at], ddc_edid_header[at], sums ? "" : "the damage goes beyond the header: ",
        sums ? "'ddcprog repair' restores it, and the checksum then holds" : model_cure(tried));
    /* Many commands give only the first fault. */
    if (ddc_wiped_until(block))
        ddc_append(finding->message, sizeof finding->message, "; the %s are lost with it",
                   wiped_fields(ddc_wiped_until(block)));
}

/* What explains a bad checksum goes before it. Returns whether the fields are out of place. */
static bool check_layout(const uint8_t *block, unsigned tried, struct ddc_findings *findings)
{
    bool sums = ddc_sums_with_header(block);
    size_t wiped = ddc_wiped_until(block);
    size_t slipped = ddc_slipped_descriptor(block);
    size_t broken = ddc_broken_off_at(block);
    if (wiped)
        weigh(
            FINDING(findings, EDID_MAKER, IDENTITY_LOST,
                    "the %s are lost: bytes 08h to %02zXh are all %02Xh\n%s, which gives back the "
                    "maker and the product",
                    wiped_fields(wiped), wiped - 1, block[EDID_MAKER], model_cure(tried)),
            sums, tried);
    if (slipped)
        weigh(
            FINDING(findings, slipped, SLIPPED,
                    "a descriptor starts at %02zXh, where none belongs, as after a read that "
                    "slipped\nread the monitor again with ddcprog; if the part really holds this, "
                    "%s",
                    slipped, model_cure(tried)),
            sums, tried);
    if (broken)
        weigh(FINDING(findings, broken, BROKEN_OFF,
                      "the EDID breaks off: from %02zXh on it is FFh, as after a read or a write "
                      "that failed\nread the monitor again with ddcprog; if the part really holds "
                      "this, %s",
                      broken, model_cure(tried)),
              sums, tried);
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
        weigh(finding, ddc_sums_with_header(block), tried);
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
                block[EDID_VERSION], model_cure(tried));
    if (!is_displaced)
        check_fields(block, tried, findings);
}

void ddc_check_extension(const uint8_t *data, size_t index, unsigned tried,
                         struct ddc_findings *findings)
{
    size_t at = index * BLOCK;
    const uint8_t *block = data + at;
    if (ddc_is_blank(block, BLOCK) || ddc_all_equal(block, BLOCK, 0)) {
        FINDING(findings, at, EXTENSION_MISSING, "block %zu is declared, but holds only %02Xh\n%s",
                index, block[0], ddc_extension_cure(tried));
        return;
    }
    if (ddc_repeated_block(data, index) >= 0) {
        FINDING(findings, at, EXTENSION_MIRROR,
                "block %zu is only a mirror of block %d, as from a part too small for the EDID\n%s",
                index, ddc_repeated_block(data, index), ddc_extension_cure(tried));
        return;
    }
    bool sums = ddc_sum(block, BLOCK) == 0;
    if (!sums)
        report_checksum(block, index, tried, findings);
    if (ddc_has_unknown_tag(block))
        weigh(FINDING(findings, at, IMPOSSIBLE,
                      "block %zu is impossible: no extension has the tag %02Xh", index, block[0]),
              sums, tried);
    size_t overrun = ddc_cta_overrun(block);
    if (overrun)
        weigh(
            FINDING(findings, at + overrun, CTA_OVERRUN,
                    "in block %zu, the data blocks run past the offset of the timings: the one at "
                    "%02zXh needs %zu bytes, and the timings start at %02zXh",
                    index, at + overrun, ddc_cta_size(block + overrun), at + block[CTA_TIMINGS]),
            sums, tried);
}
