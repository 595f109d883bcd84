/* SPDX-License-Identifier: MIT */
/* Makes a new EDID for one mode. */
#include "base/util.h"
#include "image/edit/descriptor.h"
#include "image/edit/modeline.h"
#include "image/extension.h"
#include "image/image.h"

#include <string.h>

/* The fastest signal of HDMI 1.4 and of HDMI 2.0. */
#define HDMI_1_KHZ 340000U
#define HDMI_2_KHZ 600000U

/* What a mode needs of a monitor, in the units of the range limits. */
struct limits {
    size_t least_hz, most_hz, least_khz, most_khz, tens_of_mhz;
};

static struct limits limits_for(const struct ddc_timing *timing, bool has_vga_mode)
{
    size_t hz = ddc_timing_millihertz(timing) / 1000;
    size_t khz = ddc_timing_line_hz(timing) / 1000;
    struct limits limits = {hz, hz + 1, khz, khz + 1, timing->clock_khz / 10000 + 1};
    if (!has_vga_mode)
        return limits;
    return (struct limits){min_size(hz, 59), max_size(hz + 1, 60), min_size(khz, 31),
                           max_size(khz + 1, 32), max_size(limits.tens_of_mhz, 3)};
}

/* EDID 1.3 is what HDMI requires and old hosts know, but only 1.4 holds rates above 255. */
static bool needs_revision_4(const struct limits *limits)
{
    return limits->most_hz > 255 || limits->most_khz > 255;
}

static void put_limits(uint8_t *descriptor, const struct limits *limits)
{
    const size_t rates[] = {limits->least_hz, limits->most_hz, limits->least_khz, limits->most_khz};
    ddc_clear_descriptor(descriptor, TAG_RANGE);
    for (unsigned i = 0; i < COUNT_OF(rates); i++) {
        descriptor[4] |= (uint8_t)((rates[i] > 255) << i);
        descriptor[5 + i] = (uint8_t)(rates[i] > 255 ? rates[i] - 255 : rates[i]);
    }
    descriptor[9] = (uint8_t)limits->tens_of_mhz;
    descriptor[10] = needs_revision_4(limits); /* no formula, which 1.3 cannot say */
    descriptor[11] = '\n';
    memset(descriptor + 12, ' ', EDID_DESCRIPTOR_SIZE - 12);
}

static void make_base(uint8_t *block, const struct ddc_timing *timing, const struct limits *limits,
                      bool is_analog)
{
    /* QQX, which is nobody's code; product 1; no serial; made in 2006. */
    static const uint8_t identity[] = {0x46, 0x38, 1, 0, 0, 0, 0, 0, 0, 16};
    /* Gamma 2.2; RGB, sRGB and a preferred timing; sRGB's primaries and white. */
    static const uint8_t colour[] = {0x78, 0x0e, 0xee, 0x91, 0xa3, 0x54,
                                     0x4c, 0x99, 0x26, 0x0f, 0x50, 0x54};
    memcpy(block, ddc_edid_header, EDID_HEADER_SIZE);
    memcpy(block + EDID_MAKER, identity, sizeof identity);
    block[EDID_VERSION] = 1;
    block[EDID_REVISION] = needs_revision_4(limits) ? 4 : 3;
    block[EDID_INPUT] = is_analog ? 0x08 : 0x80; /* 0.7 V with separate syncs, or digital */
    memcpy(block + EDID_FEATURES - 1, colour, sizeof colour);
    if (!is_analog && needs_revision_4(limits))
        block[EDID_FEATURES] ^= 0x08; /* there the bit means YCbCr, not RGB */
    memset(block + EDID_STANDARD, 1, EDID_DESCRIPTORS - EDID_STANDARD);
    char name[DDCPROG_TEXT_MAX + 1] = "";
    ddc_append(name, sizeof name, "%ux%u%s", timing->across.active,
               timing->down.active * (1U + timing->is_interlaced),
               timing->is_interlaced ? "i" : "");
    uint8_t(*descriptors)[EDID_DESCRIPTOR_SIZE] = (void *)(block + EDID_DESCRIPTORS);
    ddc_timing_encode(timing, descriptors[0]);
    put_limits(descriptors[1], limits);
    ddc_put_text(descriptors[2], TAG_NAME, name);
    ddc_clear_descriptor(descriptors[3], TAG_DUMMY);
}

static void add_data_block(uint8_t *block, unsigned tag, const uint8_t *payload, size_t size)
{
    uint8_t *end = block + block[CTA_TIMINGS];
    end[0] = (uint8_t)(tag << 5 | size);
    memcpy(end + 1, payload, size);
    block[CTA_TIMINGS] = (uint8_t)(block[CTA_TIMINGS] + 1 + size);
}

static void add_hdmi(uint8_t *data, const struct ddc_timing *timing)
{
    uint32_t clock_khz = timing->clock_khz;
    /* Revision 3; computer modes are underscanned, and a progressive timing is native. */
    const uint8_t header[] = {EXTENSION_CTA, 3, CTA_DATA, timing->is_interlaced ? 0x80 : 0x81};
    /* The source may choose the RGB range; every mode is underscanned. */
    static const uint8_t capability[] = {0x00, 0x4a};
    /* The sRGB colour space. */
    static const uint8_t colorimetry[] = {0x05, 0x00, 0x20};
    uint8_t rate = (uint8_t)((max_size(clock_khz, 165000) + 4999) / 5000);
    const uint8_t hdmi[] = {
        0x03, 0x0c, 0x00, 0x10, 0x00, 0x00, (uint8_t)min_size(rate, HDMI_1_KHZ / 5000)};
    const uint8_t hdmi_forum[] = {0xd8, 0x5d, 0xc4, 1, rate, 0x80, 0x00};
    uint8_t *block = data + BLOCK;
    data[EDID_EXTENSIONS] = 1;
    data[EDID_ESTABLISHED] = 0x20; /* 640x480 at 60 Hz, which CTA-861 requires */
    memcpy(block, header, sizeof header);
    add_data_block(block, CTA_VENDOR, hdmi, sizeof hdmi);
    if (clock_khz > HDMI_1_KHZ)
        add_data_block(block, CTA_VENDOR, hdmi_forum, sizeof hdmi_forum);
    add_data_block(block, CTA_EXTENDED, capability, sizeof capability);
    add_data_block(block, CTA_EXTENDED, colorimetry, sizeof colorimetry);
    ddc_set_extension_checksums(block);
}

enum ddcprog_status ddcprog_image_create(struct ddcprog_image *image, const char *modeline,
                                         unsigned flags)
{
    bool is_hdmi = flags & DDCPROG_CREATE_HDMI;
    if (flags & ~(DDCPROG_CREATE_ANALOG | DDCPROG_CREATE_HDMI))
        return FAIL(&image->error, BAD_INPUT, USAGE, "unknown create flags %#x", flags);
    if (is_hdmi && (flags & DDCPROG_CREATE_ANALOG))
        return FAIL(&image->error, BAD_INPUT, USAGE,
                    "an analog input has no audio and no physical address\nleave one or the other "
                    "out");
    struct ddc_timing timing;
    enum ddcprog_status status = ddc_parse_modeline(modeline, &timing, &image->error);
    if (status)
        return status;
    struct limits limits = limits_for(&timing, is_hdmi);
    size_t most = is_hdmi ? 255 : 510;
    if (!limits.least_hz || max_size(limits.most_hz, limits.most_khz) > most ||
        (is_hdmi && timing.clock_khz > HDMI_2_KHZ))
        return FAIL(&image->error, BAD_INPUT, USAGE,
                    "the mode's rates, %u Hz, %u kHz and %u MHz, are out of range\nan EDID %s",
                    ddc_timing_millihertz(&timing) / 1000, ddc_timing_line_hz(&timing) / 1000,
                    timing.clock_khz / 1000,
                    is_hdmi ? "for HDMI holds 1 to 254 Hz, 254 kHz and 600 MHz"
                            : "holds 1 to 509 Hz and 509 kHz");
    uint8_t data[SEGMENT] = {0};
    make_base(data, &timing, &limits, flags & DDCPROG_CREATE_ANALOG);
    if (is_hdmi)
        add_hdmi(data, &timing);
    ddc_set_checksum(data);
    return ddcprog_image_set(image, data, is_hdmi ? SEGMENT : BLOCK);
}
