/* SPDX-License-Identifier: MIT */
/* Changes the preferred mode. */
#include "image/edit/descriptor.h"
#include "image/edit/editable.h"
#include "image/edit/modeline.h"

#include <string.h>

/* Before EDID 1.4, the first timing is the preferred one only with this feature bit. */
#define FIRST_TIMING_IS_PREFERRED 0x02

/* One of the four rates of the range limits, to which EDID 1.4 can add 255. */
static unsigned limit(const uint8_t *block, const uint8_t *range, unsigned index)
{
    bool is_raised = block[EDID_REVISION] >= 4 && (range[4] >> index & 1);
    return range[5 + index] + (is_raised ? 255U : 0);
}

/* The limits say what the monitor can stand, so they are not widened to suit the mode. */
static void compare_with_limits(struct ddcprog_image *image, const struct ddc_timing *timing)
{
    const uint8_t *block = image->data;
    size_t at = ddc_find_descriptor(block, TAG_RANGE);
    const uint8_t *range = block + at;
    unsigned hz = (ddc_timing_millihertz(timing) / 500 + 1) / 2;
    unsigned khz = (ddc_timing_line_hz(timing) + 500) / 1000;
    if (!at || (hz >= limit(block, range, 0) && hz <= limit(block, range, 1) &&
                khz >= limit(block, range, 2) && khz <= limit(block, range, 3) &&
                (!range[9] || timing->clock_khz <= range[9] * 10000U)))
        return;
    struct ddc_detail *finding =
        FINDING(&image->findings, at, MISMATCH,
                "the mode (%u Hz, %u kHz, %u MHz) is outside the EDID's range limits (%u-%u Hz, "
                "%u-%u kHz, %u MHz)\nthe monitor or the driver may refuse it",
                hz, khz, timing->clock_khz / 1000, limit(block, range, 0), limit(block, range, 1),
                limit(block, range, 2), limit(block, range, 3), range[9] * 10U);
    finding->view.is_fault = false;
}

static bool clear_first_slot(uint8_t *block)
{
    const uint8_t *first = block + EDID_DESCRIPTORS;
    if (ddc_descriptor_tag(first) == TAG_TIMING || ddc_descriptor_is_free(first))
        return true;
    size_t slot = ddc_free_descriptor(block);
    if (slot)
        memcpy(block + slot, first, EDID_DESCRIPTOR_SIZE);
    return slot;
}

enum ddcprog_status ddcprog_image_edit_mode(struct ddcprog_image *image, const char *modeline)
{
    struct ddc_timing timing;
    uint8_t *block = image->data;
    uint8_t *first = block + EDID_DESCRIPTORS;
    enum ddcprog_status status = ddc_require_sound_base(image);
    if (!status)
        status = ddc_parse_modeline(modeline, &timing, &image->error);
    if (status)
        return status;
    if (!clear_first_slot(block))
        return FAIL(&image->error, BAD_INPUT, USAGE,
                    "the EDID has no preferred mode and no free slot for one\n"
                    "make a new EDID with 'ddcprog create'");
    if (ddc_timing_is_mode(first)) {
        timing.width_mm = ddc_timing_decode(first).width_mm;
        timing.height_mm = ddc_timing_decode(first).height_mm;
    } else if (block[EDID_WIDTH_CM] && block[EDID_HEIGHT_CM]) {
        timing.width_mm = block[EDID_WIDTH_CM] * 10U;
        timing.height_mm = block[EDID_HEIGHT_CM] * 10U;
    }
    ddc_timing_encode(&timing, first);
    if (block[EDID_REVISION] < 4)
        block[EDID_FEATURES] |= FIRST_TIMING_IS_PREFERRED;
    ddc_set_checksum(block);
    image->findings.count = 0;
    compare_with_limits(image, &timing);
    return DDCPROG_OK;
}
