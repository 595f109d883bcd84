/* SPDX-License-Identifier: MIT */
/* Repairs without a reference. Without flags, a change must make the stored checksum hold. */
#include "image/repair/repair.h"

#include "image/check/check.h"
#include "image/check/plausible.h"
#include "image/edit/shorten.h"
#include "image/extension.h"

#include <string.h>

enum ddcprog_status ddc_check_repair_flags(unsigned flags, struct ddc_detail *error)
{
    if (flags &
        ~(DDCPROG_REPAIR_FIX_CHECKSUM | DDCPROG_REPAIR_DROP_BAD_EXTENSIONS | DDCPROG_REPAIR_RAW))
        return FAIL(error, BAD_INPUT, USAGE, "unknown repair flags %#x", flags);
    return DDCPROG_OK;
}

static bool is_edid(const struct ddcprog_image *image)
{
    return image->size >= BLOCK && ddc_classify(image->data, image->size) == DDCPROG_CONTENTS_EDID;
}

void ddc_restore_header(struct ddcprog_image *image)
{
    if (is_edid(image) && ddc_sums_with_header(image->data))
        memcpy(image->data, ddc_edid_header, EDID_HEADER_SIZE);
}

void ddc_repair_cta_offsets(struct ddcprog_image *image, unsigned flags)
{
    size_t declared = ddc_declared_size(image->data, image->size) / BLOCK;
    for (size_t index = 1; index < declared; index++) {
        if (!ddc_holds_block(image->data, image->size, index))
            continue;
        uint8_t *block = image->data + index * BLOCK;
        uint8_t offset = (uint8_t)ddc_cta_fitting_offset(block);
        uint8_t sum = ddc_sum(block, BLOCK);
        /* Where the checksum holds neither before nor after, the damage is somewhere else. */
        bool is_proved = (uint8_t)(sum + offset - block[CTA_TIMINGS]) == 0;
        if (offset && (is_proved || (sum == 0 && (flags & DDCPROG_REPAIR_FIX_CHECKSUM)))) {
            block[CTA_TIMINGS] = offset;
            ddc_set_checksum(block);
        }
    }
}

static bool may_fix_checksum(const uint8_t *block, size_t index, unsigned flags)
{
    return (flags & DDCPROG_REPAIR_FIX_CHECKSUM) && (index || block[EDID_VERSION] == 1) &&
           ((flags & DDCPROG_REPAIR_RAW) || !ddc_is_implausible(block, index));
}

/* Later blocks go too: block maps and DisplayID sections count on their positions. */
enum ddcprog_status ddc_drop_bad_extensions(struct ddcprog_image *image)
{
    size_t declared = ddc_declared_size(image->data, image->size) / BLOCK;
    size_t good = 1;
    while (good < declared && ddc_holds_block(image->data, image->size, good) &&
           ddc_sum(image->data + good * BLOCK, BLOCK) == 0)
        good++;
    return good == declared ? DDCPROG_OK : ddc_shorten(image, good);
}

static void fix_extension_checksums(struct ddcprog_image *image, unsigned flags)
{
    size_t declared = ddc_declared_size(image->data, image->size) / BLOCK;
    for (size_t index = 1; index < declared; index++) {
        uint8_t *block = image->data + index * BLOCK;
        if (ddc_holds_block(image->data, image->size, index) &&
            may_fix_checksum(block, index, flags))
            ddc_set_checksum(block);
    }
}

enum ddcprog_status ddcprog_image_repair(struct ddcprog_image *image, unsigned flags)
{
    enum ddcprog_status status = ddc_check_repair_flags(flags, &image->error);
    if (status || !is_edid(image))
        return status ? status : ddc_check_image(image, flags);
    ddc_restore_header(image);
    if (may_fix_checksum(image->data, 0, flags)) {
        memcpy(image->data, ddc_edid_header, EDID_HEADER_SIZE);
        ddc_set_checksum(image->data);
    }
    /* The extension count of a damaged base block cannot be trusted. */
    if (!ddc_base_is_valid(image->data))
        return ddc_check_image(image, flags);
    ddc_repair_cta_offsets(image, flags);
    if (flags & DDCPROG_REPAIR_DROP_BAD_EXTENSIONS)
        status = ddc_drop_bad_extensions(image);
    if (status)
        return status;
    fix_extension_checksums(image, flags);
    return ddc_check_image(image, flags);
}
