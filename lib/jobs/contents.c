/* SPDX-License-Identifier: MIT */
#include "jobs/contents.h"

#include "base/util.h"
#include "image/check/check.h"

#include <string.h>

/* Linux takes a header with this many wrong bytes, and puts it right in its own copy. */
#define KERNEL_HEADER_ERRORS 2

#define KERNEL_COPY_PATH "/sys/class/drm/CONNECTOR/edid"

void ddc_judge_contents(struct ddc_findings *findings, const struct ddcprog_image *contents,
                        size_t size)
{
    size_t earlier = findings->count;
    /* The repeat after an image that is cut off is the adapter's doing. */
    ddc_check(&(struct ddc_check){.data = contents->data,
                                  .size = contents->is_cut_off ? contents->size : size,
                                  .is_cut_off = contents->is_cut_off,
                                  .is_from_part = true,
                                  .findings = findings});
    for (size_t i = earlier; i < findings->count; i++) {
        if (findings->items[i].view.is_fault)
            return;
    }
    FINDING(findings, -1, SOUND,
            "the EDID is sound%s: %zu bytes, with a good header and good checksums\nto check what "
            "it says, use 'ddcprog read | edid-decode --check'",
            contents->is_cut_off ? " as far as it could be read" : "", contents->size)
        ->view.is_fault = false;
}

static size_t count_differences(const uint8_t *one, const uint8_t *other, size_t size)
{
    size_t count = 0;
    for (size_t at = 0; at < size; at++)
        count += one[at] != other[at];
    return count;
}

static bool has_mended_header(const struct ddcprog_image *contents,
                              const struct ddcprog_image *cached)
{
    size_t common = min_size(contents->size, cached->size);
    size_t wrong = count_differences(contents->data, cached->data, EDID_HEADER_SIZE);
    return ddc_has_header(cached->data, common) && wrong && wrong <= KERNEL_HEADER_ERRORS &&
           count_differences(contents->data, cached->data, common) == wrong;
}

static bool proves_repair(const struct ddcprog_image *contents, const struct ddcprog_image *cached)
{
    struct ddcprog_mender *mender = ddcprog_mender_new(contents);
    bool proves = false;
    if (mender && !ddcprog_mender_offer(mender, cached, "")) {
        for (size_t i = 0; ddcprog_mender_block(mender, i); i++)
            proves |= ddcprog_mender_block(mender, i)->proof == DDCPROG_PROOF_HOLDS;
    }
    ddcprog_mender_free(mender);
    return proves;
}

/* A difference that is a help, not a fault. Returns its finding, or NULL. */
static struct ddc_detail *find_use(struct ddc_findings *findings, size_t at,
                                   const struct ddcprog_image *contents,
                                   const struct ddcprog_image *cached)
{
    struct ddc_detail ignored;
    if (at == contents->size && contents->is_cut_off) {
        bool is_whole = !ddc_first_fault(cached->data, cached->size, &ignored);
        return FINDING(
            findings, at, KERNEL_COPY,
            "the kernel's cached copy (%zu bytes) agrees with what could be read, and is "
            "%s\nit is in " KERNEL_COPY_PATH,
            cached->size, is_whole ? "whole" : "longer");
    }
    if (has_mended_header(contents, cached))
        return FINDING(findings, at, KERNEL_COPY,
                       "Linux has mended the header in its own copy, so the monitor works here\n"
                       "other systems may refuse it until the part is mended");
    if (proves_repair(contents, cached))
        return FINDING(
            findings, at, KERNEL_COPY,
            "the kernel's cached copy is from before the damage, and proves a repair\n"
            "before the monitor is unplugged, run 'ddcprog repair' with --like " KERNEL_COPY_PATH);
    return NULL;
}

void ddc_judge_kernel_copy(struct ddc_findings *findings, const struct ddcprog_image *contents,
                           const struct ddcprog_image *cached)
{
    size_t common = min_size(contents->size, cached->size);
    size_t at = 0;
    while (at < common && contents->data[at] == cached->data[at])
        at++;
    if (!cached->size || (at == common && contents->size == cached->size))
        return;
    struct ddc_detail *note = find_use(findings, at, contents, cached);
    if (note) {
        note->view.is_fault = false;
        return;
    }
    FINDING(
        findings, at, KERNEL_COPY,
        "the kernel's cached copy (%zu bytes) differs from the part (%zu bytes), first at %02zXh\n"
        "it is stale, overridden or mended in memory: replug the monitor, and look for "
        "drm.edid_firmware in /proc/cmdline",
        cached->size, contents->size, at);
}
