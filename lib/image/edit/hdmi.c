/* SPDX-License-Identifier: MIT */
#include "image/edit/hdmi.h"

#include "base/util.h"
#include "image/edit/cta.h"
#include "image/edit/editable.h"
#include "image/modes.h"

#include <string.h>

/* Offsets in HDMI's data block, and in the HDMI Forum's. Both count the rate in units of 5 MHz. */
enum { HDMI_ADDRESS = 4, HDMI_RATE = 7 };
enum { FORUM_RATE = 5, FORUM_FLAGS = 6, FORUM_LINK = 7, FORUM_SIZE = 8, FORUM_HAS_SCDC = 0x80 };
#define RATE_UNIT_KHZ 5000U

/* The fastest TMDS clocks of DVI, HDMI 1.4 and 2.0. Faster modes need 2.1's fixed rate link. */
#define DVI_KHZ 165000U
#define HDMI_1_KHZ 340000U
#define HDMI_2_KHZ 600000U

static bool is_displayport(const uint8_t *base)
{
    return base[EDID_REVISION] >= 4 && ddc_is_digital(base) && (base[EDID_INPUT] & 0x0f) == 5;
}

/* The slowest fixed rate link for 24 bits a pixel, in its 16b/18b code; or else the fastest. */
static unsigned link_for(uint32_t clock_khz)
{
    static const uint8_t gigabits[] = {0, 9, 18, 24, 32, 40, 48};
    unsigned link = 0;
    while (clock_khz > HDMI_2_KHZ && link + 1 < COUNT_OF(gigabits) &&
           gigabits[link] * 1000000U / 27 < clock_khz)
        link++;
    return link;
}

static bool raise_rate(uint8_t *rate, uint32_t clock_khz, uint32_t most_khz)
{
    size_t needed = (min_size(clock_khz, most_khz) + RATE_UNIT_KHZ - 1) / RATE_UNIT_KHZ;
    if (*rate >= needed)
        return false;
    *rate = (uint8_t)needed;
    return true;
}

static uint8_t *find_forum_block(struct ddcprog_image *image, struct ddc_place *place)
{
    for (*place = (struct ddc_place){0}; ddc_next_cta_data(image->data, image->size, place);) {
        uint8_t *found = image->data + place->at;
        int kind = ddc_cta_kind(found);
        if ((kind == CTA_HDMI_FORUM || kind == CTA_HDMI_FORUM_SINK) &&
            ddc_cta_size(found) >= FORUM_SIZE)
            return found;
    }
    return NULL;
}

/* It must directly follow HDMI's own block. */
static bool add_forum_block(struct ddcprog_image *image, const struct ddc_place *hdmi)
{
    static const uint8_t forum[FORUM_SIZE] = {CTA_VENDOR << 5 | 7, 0xd8, 0x5d, 0xc4, 1};
    uint8_t both[CTA_MAX_SIZE + FORUM_SIZE];
    size_t size = ddc_cta_size(image->data + hdmi->at);
    memcpy(both, image->data + hdmi->at, size);
    memcpy(both + size, forum, sizeof forum);
    return ddc_replace_cta_data(image, hdmi, both, size + sizeof forum);
}

static bool raise_forum_rate(uint8_t *forum, uint32_t clock_khz)
{
    bool is_raised = raise_rate(forum + FORUM_RATE, clock_khz, HDMI_2_KHZ);
    forum[FORUM_FLAGS] |= FORUM_HAS_SCDC; /* by which the source turns on scrambling */
    unsigned link = link_for(clock_khz);
    if (forum[FORUM_LINK] >> 4 >= link)
        return is_raised;
    forum[FORUM_LINK] = (uint8_t)(link << 4 | (forum[FORUM_LINK] & 0x0fU));
    return true;
}

void ddc_raise_hdmi_rate(struct ddcprog_image *image, uint32_t clock_khz)
{
    struct ddc_place place = {0};
    uint8_t *hdmi = ddc_find_cta_data(image, CTA_HDMI, &place);
    /* As in i915's hdmi_port_clock_limit(). Only version 1.3 can get the data block. */
    if (!hdmi && clock_khz > DVI_KHZ && ddc_is_digital(image->data) &&
        image->data[EDID_REVISION] == 3 && !ddc_has_unreadable_block(image))
        NOTE(image, -1, NONE,
             "the EDID has no HDMI data block, so an HDMI port may keep to DVI's 165 MHz and pass "
             "over this mode of %u MHz\nfor HDMI, turn audio on, which adds that block",
             (clock_khz + 999) / 1000);
    if (!hdmi || is_displayport(image->data))
        return;
    struct ddc_place forum_place;
    uint8_t *forum = find_forum_block(image, &forum_place);
    /* Linux goes by the HDMI Forum's rate where one is given. A rate of 0 sets no limit. */
    bool is_raised = !(forum && forum[FORUM_RATE]) && ddc_cta_size(hdmi) > HDMI_RATE &&
                     hdmi[HDMI_RATE] && raise_rate(hdmi + HDMI_RATE, clock_khz, HDMI_1_KHZ);
    ddc_set_extension_checksums(image->data + place.block);
    if (clock_khz > HDMI_1_KHZ) {
        if (!forum && add_forum_block(image, &place))
            forum = find_forum_block(image, &forum_place);
        if (!forum) {
            NOTE(image, place.at, UNSUPPORTED,
                 "HDMI needs one more data block for a mode above 340 MHz, and the CTA block has "
                 "no room for it, so an HDMI port may pass over the mode of %u MHz\nfree 8 bytes "
                 "by taking out audio, HDR or YCbCr first, or create a new EDID",
                 (clock_khz + 999) / 1000);
            return;
        }
        is_raised |= raise_forum_rate(forum, clock_khz);
        ddc_set_extension_checksums(image->data + forum_place.block);
    }
    if (is_raised)
        NOTE(image, place.at, MISMATCH,
             "the HDMI input's highest rate is raised for the mode's %u MHz%s\ncheck that the "
             "monitor and the cable can really carry it",
             (clock_khz + 999) / 1000, clock_khz > HDMI_2_KHZ ? ", which needs HDMI 2.1" : "");
}

static enum ddcprog_status add_hdmi_block(struct ddcprog_image *image, const char *what)
{
    /* The address 1.0.0.0, and no limit on the rate. */
    static const uint8_t hdmi[] = {CTA_VENDOR << 5 | 5, 0x03, 0x0c, 0x00, 0x10, 0x00};
    if (!ddc_add_cta_data(image, hdmi))
        return ddc_refuse_no_room(image, "an HDMI data block", sizeof hdmi);
    NOTE(image, -1, MISMATCH,
         "the EDID also gets an HDMI data block, with the address 1.0.0.0, since DVI carries no %s",
         what);
    /* With that block, a source holds back modes above 340 MHz unless they are allowed. */
    struct ddc_modes modes;
    ddc_list_modes(image->data, image->size, &modes);
    size_t fastest = 0;
    for (size_t i = 0; i < modes.count; i++)
        fastest = max_size(fastest, modes.items[i].clock_khz);
    ddc_raise_hdmi_rate(image, (uint32_t)fastest);
    return DDCPROG_OK;
}

enum ddcprog_status ddc_provide_hdmi_or_displayport(struct ddcprog_image *image, const char *what)
{
    const uint8_t *base = image->data;
    if (!ddc_is_digital(base) && !ddc_has_cta_extension(image))
        return FAIL(
            &image->error, BAD_INPUT, USAGE,
            "the EDID has no CTA block, and is for an analog input, which carries no %s\n"
            "make the input digital as well, or start from an HDMI or DisplayPort input's EDID",
            what);
    enum ddcprog_status status = ddc_provide_cta_extension(image);
    if (status || !ddc_is_digital(base) || is_displayport(base) ||
        ddc_has_cta_data(image, CTA_HDMI))
        return status;
    if (base[EDID_REVISION] == 3)
        return add_hdmi_block(image, what);
    NOTE(image, -1, UNSUPPORTED,
         "the EDID has no HDMI data block, which needs version 1.3, so only DisplayPort will carry "
         "%s",
         what);
    return DDCPROG_OK;
}

/* Each digit is a port on the way from the root, so a 0 ends the path. */
static bool is_path(uint16_t address)
{
    for (unsigned shift = 12; shift; shift -= 4) {
        if (!(address >> shift & 0xf) && (address & ((1U << shift) - 1)))
            return false;
    }
    return true;
}

enum ddcprog_status ddcprog_image_edit_physical_address(struct ddcprog_image *image,
                                                        uint16_t address)
{
    enum ddcprog_status status = ddc_begin_edit(image);
    if (!status)
        status = ddc_require_valid_extensions(image, EXTENSION_CTA);
    if (status)
        return status;
    if (!is_path(address))
        return FAIL(&image->error, BAD_INPUT, USAGE,
                    "%x.%x.%x.%x is no physical address, since only zeros may follow a zero\n"
                    "a TV's second input is 2.0.0.0",
                    address >> 12 & 0xfU, address >> 8 & 0xfU, address >> 4 & 0xfU, address & 0xfU);
    bool has_place = false;
    struct ddc_place place = {0};
    for (uint8_t *hdmi; (hdmi = ddc_find_cta_data(image, CTA_HDMI, &place));) {
        if (ddc_cta_size(hdmi) < HDMI_ADDRESS + 2)
            continue;
        hdmi[HDMI_ADDRESS] = (uint8_t)(address >> 8);
        hdmi[HDMI_ADDRESS + 1] = (uint8_t)address;
        ddc_set_extension_checksums(image->data + place.block);
        has_place = true;
    }
    if (has_place)
        return DDCPROG_OK;
    if (ddcprog_image_is_cut_off(image))
        return ddc_refuse_unread(image);
    return FAIL(&image->error, BAD_INPUT, USAGE,
                "the EDID has no HDMI data block to hold a physical address\nstart from the EDID "
                "of an HDMI input, or create a new one");
}
