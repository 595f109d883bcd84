/* SPDX-License-Identifier: MIT */
/* Changes the fields of the CTA-861 blocks: the CEC address and audio. */
#include "image/edit/editable.h"
#include "image/extension.h"

#include <string.h>

#define HDMI_ADDRESS 4

/* Each digit is a port on the way from the root, so a 0 ends the path. */
static bool is_path(uint16_t address)
{
    for (unsigned shift = 12; shift; shift -= 4) {
        if (!(address >> shift & 0xf) && (address & ((1U << shift) - 1)))
            return false;
    }
    return true;
}

static enum ddcprog_status explain_no_place(struct ddcprog_image *image, const char *place,
                                            const char *inputs)
{
    if (ddcprog_image_is_cut_off(image))
        return FAIL(&image->error, REFUSED, UNSUPPORTED,
                    "only %zu of the EDID's %zu bytes could be read, and they have no %s\nuse an "
                    "adapter that can reach the rest, such as a graphics card's port",
                    image->size, ddc_declared_size(image->data, image->size), place);
    return FAIL(&image->error, BAD_INPUT, USAGE,
                "the EDID has no %s\nstart from the EDID of an %s input, or from 'ddcprog create'",
                place, inputs);
}

enum ddcprog_status ddcprog_image_edit_physical_address(struct ddcprog_image *image,
                                                        uint16_t address)
{
    enum ddcprog_status status = ddc_require_sound_blocks(image, EXTENSION_CTA);
    if (status)
        return status;
    if (!is_path(address))
        return FAIL(&image->error, BAD_INPUT, USAGE,
                    "%x.%x.%x.%x is no physical address, since only zeros may follow a zero\n"
                    "a TV's second input is 2.0.0.0",
                    address >> 12 & 0xfU, address >> 8 & 0xfU, address >> 4 & 0xfU, address & 0xfU);
    bool has_place = false;
    for (uint8_t *block = NULL; (block = ddc_next_extension(image, EXTENSION_CTA, block));) {
        size_t at = ddc_cta_find_hdmi(block);
        if (!at)
            continue;
        block[at + HDMI_ADDRESS] = (uint8_t)(address >> 8);
        block[at + HDMI_ADDRESS + 1] = (uint8_t)address;
        ddc_set_extension_checksums(block);
        has_place = true;
    }
    return has_place
               ? DDCPROG_OK
               : explain_no_place(image, "HDMI data block to hold a physical address", "HDMI");
}

/* The extended tags from 11h to 1Fh are all about audio. */
static bool is_about_audio(const uint8_t *data_block)
{
    unsigned tag = ddc_cta_tag(data_block);
    return tag == CTA_AUDIO || tag == CTA_SPEAKERS ||
           (tag == CTA_EXTENDED && ddc_cta_size(data_block) > 1 && data_block[1] >> 4 == 1);
}

/* Linux finds audio in a data block even where the basic audio bit is clear. */
static void remove_audio_blocks(uint8_t *block)
{
    for (size_t kept = 0, at; (at = ddc_cta_next(block, kept));) {
        size_t size = ddc_cta_size(block + at);
        if (!is_about_audio(block + at)) {
            kept = at;
            continue;
        }
        memmove(block + at, block + at + size, EDID_CHECKSUM - at - size);
        memset(block + EDID_CHECKSUM - size, 0, size);
        block[CTA_TIMINGS] = (uint8_t)(block[CTA_TIMINGS] - size);
    }
}

enum ddcprog_status ddcprog_image_edit_audio(struct ddcprog_image *image, bool is_on)
{
    enum ddcprog_status status = ddc_require_sound_blocks(image, EXTENSION_CTA);
    if (status)
        return status;
    bool has_place = false;
    for (uint8_t *block = NULL; (block = ddc_next_extension(image, EXTENSION_CTA, block));) {
        if (block[CTA_REVISION] < 2)
            continue;
        if (is_on) {
            block[CTA_FLAGS] |= CTA_BASIC_AUDIO;
        } else {
            block[CTA_FLAGS] &= (uint8_t)~CTA_BASIC_AUDIO;
            remove_audio_blocks(block);
        }
        ddc_set_extension_checksums(block);
        has_place = true;
    }
    return has_place
               ? DDCPROG_OK
               : explain_no_place(image, "CTA block with a place for audio", "HDMI or DisplayPort");
}
