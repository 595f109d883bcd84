/* SPDX-License-Identifier: MIT */
#include "jobs/diagnose.h"

#include "base/util.h"
#include "eeprom/blocks.h"
#include "eeprom/contents.h"
#include "eeprom/polling.h"
#include "eeprom/transfer.h"
#include "image/check/check.h"
#include "jobs/presence.h"

#include <string.h>

#define STEADINESS_READS 8
#define ADDRESSES 8

/* Linux takes a header with this many wrong bytes, and puts it right in its own copy. */
#define KERNEL_HEADER_ERRORS 2

#define KERNEL_COPY_PATH "/sys/class/drm/CONNECTOR/edid"

/* `size` takes in a block that only repeats an earlier one, so that it is named as a mirror. */
static void report_contents(struct ddc_findings *findings, const struct ddcprog_image *contents,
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
            "the EDID is valid%s: %zu bytes, with a good header and good checksums\nto check what "
            "it says, give it to edid-decode",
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

static bool has_corrected_header(const struct ddcprog_image *contents,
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

/* A difference that is no fault, and may help. Returns its finding, or NULL. */
static struct ddc_detail *find_helpful_difference(struct ddc_findings *findings, size_t at,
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
    if (has_corrected_header(contents, cached))
        return FINDING(findings, at, KERNEL_COPY,
                       "Linux has corrected the header in its own copy, so the monitor works here\n"
                       "other systems may refuse it until the part is repaired");
    if (proves_repair(contents, cached))
        return FINDING(
            findings, at, KERNEL_COPY,
            "the kernel's cached copy is from before the damage, and proves a repair\n"
            "before the monitor is unplugged, repair it from the reference " KERNEL_COPY_PATH);
    return NULL;
}

static void report_kernel_copy(struct ddc_findings *findings, const struct ddcprog_image *contents,
                               const struct ddcprog_image *cached)
{
    size_t common = min_size(contents->size, cached->size);
    size_t at = 0;
    while (at < common && contents->data[at] == cached->data[at])
        at++;
    if (!cached->size || (at == common && contents->size == cached->size))
        return;
    struct ddc_detail *note = find_helpful_difference(findings, at, contents, cached);
    if (note) {
        note->view.is_fault = false;
        return;
    }
    FINDING(
        findings, at, KERNEL_COPY,
        "the kernel's cached copy (%zu bytes) differs from the part (%zu bytes), first at %02zXh\n"
        "it is stale, overridden or corrected in memory: replug the monitor, and look for "
        "drm.edid_firmware in /proc/cmdline",
        cached->size, contents->size, at);
}

struct steadiness {
    unsigned wrong_reads;
    size_t offset; /* of the first wrong byte */
    uint8_t value;
    bool varies;
};

/* Compares long reads of block 0 with the contents as repeated reads established them. */
static struct steadiness test_reads(struct ddc_device *device, const uint8_t *settled)
{
    struct steadiness seen = {0};
    uint8_t first[BLOCK];
    uint8_t again[BLOCK];
    for (unsigned i = 0; i < STEADINESS_READS; i++) {
        uint8_t *data = i ? again : first;
        if (ddc_read_once(device, 0, data, BLOCK) != 0)
            break;
        seen.varies |= memcmp(first, data, BLOCK) != 0;
        size_t at = 0;
        while (at < BLOCK && data[at] == settled[at])
            at++;
        if (at < BLOCK && !seen.wrong_reads++) {
            seen.offset = at;
            seen.value = data[at];
        }
    }
    return seen;
}

static void check_reads(struct ddc_device *device, const uint8_t *settled)
{
    struct steadiness seen = test_reads(device, settled);
    bool varies = seen.varies || device->observed.path.reads_vary;
    if (!varies && !seen.wrong_reads && !device->observed.path.garbles)
        return;
    char evidence[128] = "a read had to be repeated";
    if (seen.wrong_reads) {
        evidence[0] = '\0';
        ddc_append(evidence, sizeof evidence,
                   "%u of %d long reads were wrong, such as %02Xh for %02Xh at %02zXh",
                   seen.wrong_reads, STEADINESS_READS, seen.value, settled[seen.offset],
                   seen.offset);
    }
    struct ddc_detail *finding = ddc_findings_add(&device->findings);
    if (varies)
        ddc_describe(finding, DDCPROG_CAUSE_READS_VARY,
                     "reads vary: %s\nsuspect the cable, not the contents: %s", evidence,
                     device->adapter.noise_hint
                         ? device->adapter.noise_hint
                         : "reseat or replace it, and remove switches and extensions");
    else
        ddc_describe(finding, DDCPROG_CAUSE_READS_GARBLED,
                     "long reads come back garbled, the same way each time: %s\nsuspect the "
                     "adapter or its driver, not the contents: try another port",
                     evidence);
    finding->view.offset = seen.wrong_reads ? (int32_t)seen.offset : -1;
}

/* Where NACKs are hidden, every address seems to answer. */
static void find_addresses(struct ddc_device *device)
{
    bool may_probe = ddc_may_probe(device);
    if (!ddc_shows_nacks(device))
        return;
    for (unsigned i = 0; i < ADDRESSES; i++) {
        uint8_t address = (uint8_t)(DDC_DEFAULT_ADDRESS + i);
        if ((may_probe || address == device->address) && ddc_probe_address(device, address) == 0)
            device->result.addresses_answered |= (uint8_t)(1U << i);
    }
}

enum ddcprog_status ddc_diagnose(struct ddc_device *device, const struct ddcprog_image *cached,
                                 struct ddcprog_image *contents)
{
    contents->size = 0;
    enum ddcprog_status status = ddc_read_contents(device, contents);
    device->result.may_be_absent =
        !status && ddc_may_be_absent(device, contents->data, contents->size);
    if (device->result.may_be_absent) {
        device->result.part_size = 0;
        status = ddc_blank_or_absent(device);
    }
    if (status) {
        ddc_detail_copy(ddc_findings_add(&device->findings), &device->error.view);
        if (device->error.view.cause == DDCPROG_CAUSE_NO_ANSWER)
            find_addresses(device);
        return status;
    }
    check_reads(device, contents->data);
    size_t size = contents->size;
    report_contents(&device->findings, contents,
                    size + (device->observed.ending == ENDS_REPEATING ? BLOCK : 0));
    report_kernel_copy(&device->findings, contents, cached);
    find_addresses(device);
    status = ddc_read_up_to(device, contents, SEGMENT, NULL); /* for the size of the part */
    contents->size = size;
    return status;
}
