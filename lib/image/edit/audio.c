/* SPDX-License-Identifier: MIT */
/* Changes the audio formats that an EDID offers. */
#include "base/util.h"
#include "image/edit/cta.h"
#include "image/edit/editable.h"
#include "image/edit/hdmi.h"
#include "image/edit/modeline.h"

#include <string.h>

/* A short audio descriptor: the format and its channels, the sample rates, and a detail. */
#define DESCRIPTOR_SIZE ((size_t)3)

static const struct {
    const char *name;
    uint8_t descriptor[DESCRIPTOR_SIZE];
} known[] = {
    {"lpcm", {0x09, 0x07, 0x07}},   /* 2 channels, 32 to 48 kHz, 16 to 24 bits */
    {"ac3", {0x15, 0x07, 0x50}},    /* 6 channels, 32 to 48 kHz, 640 kbit/s */
    {"dts", {0x3d, 0x07, 0xc0}},    /* 6 channels, 32 to 48 kHz, 1536 kbit/s */
    {"eac3", {0x57, 0x07, 0x00}},   /* 8 channels, 32 to 48 kHz */
    {"dts-hd", {0x5f, 0x7e, 0x01}}, /* 8 channels, 44.1 to 192 kHz */
    {"truehd", {0x67, 0x7e, 0x00}}, /* likewise */
};

/* A set of formats has a bit for each row. */
#define LPCM 0x1U

/* The bit of a descriptor's format, or 0 for one that is not in the table. */
static unsigned format_of(const uint8_t *descriptor)
{
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        if (descriptor[0] >> 3 == known[i].descriptor[0] >> 3)
            return 1U << i;
    }
    return 0;
}

static enum ddcprog_status parse_formats(const char *list, unsigned *set, struct ddc_detail *error)
{
    for (const char *word = list;; word++) {
        word += strspn(word, " ");
        size_t length = strcspn(word, ",");
        size_t i = 0;
        while (i < COUNT_OF(known) && !ddc_is_word(word, length, known[i].name))
            i++;
        if (i == COUNT_OF(known))
            return FAIL(
                error, BAD_INPUT, USAGE,
                "'%.*s' is not an audio format\nturn audio on or off, or list some of lpcm, "
                "ac3, dts, eac3, truehd and dts-hd, with commas between",
                (int)min_size(length, 40), word);
        *set |= 1U << i;
        word += length;
        if (!*word)
            return DDCPROG_OK;
    }
}

static void append(uint8_t *data_block, const uint8_t *descriptor)
{
    memcpy(data_block + ddc_cta_size(data_block), descriptor, DESCRIPTOR_SIZE);
    data_block[0] = (uint8_t)(data_block[0] + DESCRIPTOR_SIZE);
}

/* A format that is listed already keeps its descriptors, and so its channels and rates. */
static void make_data_block(struct ddcprog_image *image, unsigned wanted, uint8_t *data_block)
{
    data_block[0] = CTA_AUDIO << 5;
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        if (!(wanted >> i & 1))
            continue;
        size_t start = ddc_cta_size(data_block);
        /* Each later format is left the room for one descriptor. */
        size_t end = CTA_MAX_SIZE - (COUNT_OF(known) - i) * DESCRIPTOR_SIZE;
        struct ddc_place place = {0};
        for (const uint8_t *old; (old = ddc_find_cta_data(image, CTA_AUDIO, &place));) {
            for (size_t at = 1; at + DESCRIPTOR_SIZE <= ddc_cta_size(old); at += DESCRIPTOR_SIZE) {
                if (format_of(old + at) == 1U << i && ddc_cta_size(data_block) <= end)
                    append(data_block, old + at);
            }
        }
        if (ddc_cta_size(data_block) == start)
            append(data_block, known[i].descriptor);
    }
}

/* Puts the one audio data block where the first was, so that a repeated edit changes nothing. */
static enum ddcprog_status list_formats(struct ddcprog_image *image, unsigned wanted)
{
    uint8_t data_block[CTA_MAX_SIZE];
    make_data_block(image, wanted, data_block);
    size_t size = ddc_cta_size(data_block);
    struct ddc_place first = {0};
    bool is_replacing = ddc_find_cta_data(image, CTA_AUDIO, &first) != NULL;
    for (struct ddc_place later = first;
         is_replacing && ddc_find_cta_data(image, CTA_AUDIO, &later); later = first)
        ddc_replace_cta_data(image, &later, NULL, 0);
    if (is_replacing && ddc_replace_cta_data(image, &first, data_block, size))
        return DDCPROG_OK;
    ddc_remove_cta_data(image, CTA_AUDIO);
    return ddc_add_cta_data(image, data_block)
               ? DDCPROG_OK
               : ddc_refuse_no_room(image, "the audio formats", size);
}

static bool lists_lpcm(struct ddcprog_image *image)
{
    struct ddc_place place = {0};
    for (const uint8_t *found; (found = ddc_find_cta_data(image, CTA_AUDIO, &place));) {
        for (size_t at = 1; at + DESCRIPTOR_SIZE <= ddc_cta_size(found); at += DESCRIPTOR_SIZE) {
            if (format_of(found + at) == LPCM)
                return true;
        }
    }
    return false;
}

/* Into the first audio data block, which is the only one that amdgpu reads. */
static enum ddcprog_status add_lpcm(struct ddcprog_image *image)
{
    struct ddc_place place = {0};
    const uint8_t *old = ddc_find_cta_data(image, CTA_AUDIO, &place);
    if (!old)
        return list_formats(image, LPCM);
    uint8_t longer[CTA_MAX_SIZE] = {CTA_AUDIO << 5};
    append(longer, known[0].descriptor);
    size_t at = 1;
    for (; at + DESCRIPTOR_SIZE <= ddc_cta_size(old) && at + 2 * DESCRIPTOR_SIZE <= CTA_MAX_SIZE;
         at += DESCRIPTOR_SIZE)
        append(longer, old + at);
    bool has_all = at + DESCRIPTOR_SIZE > ddc_cta_size(old);
    return has_all && ddc_replace_cta_data(image, &place, longer, ddc_cta_size(longer))
               ? DDCPROG_OK
               : ddc_refuse_no_room(image, "stereo LPCM", DESCRIPTOR_SIZE);
}

/* `value` is a set of formats. The empty set keeps those that are listed. */
static enum ddcprog_status turn_on(struct ddcprog_image *image, const void *value)
{
    static const uint8_t front_left_and_right[] = {CTA_SPEAKERS << 5 | 3, 0x01, 0x00, 0x00};
    unsigned wanted = *(const unsigned *)value;
    /* The basic audio bit is not enough: amdgpu gives no sound without a descriptor. */
    bool keeps_formats = !wanted && lists_lpcm(image);
    enum ddcprog_status status = ddc_require_valid_extensions(image, EXTENSION_CTA);
    if (!status && !keeps_formats)
        status = ddc_provide_hdmi_or_displayport(image, "audio");
    if (!status && !keeps_formats)
        status = wanted ? list_formats(image, wanted | LPCM) : add_lpcm(image);
    if (status)
        return status;
    /* Without it a source takes the speakers for stereo, so it may be left out for want of room. */
    if (!keeps_formats && !ddc_has_cta_data(image, CTA_SPEAKERS))
        ddc_add_cta_data(image, front_left_and_right);
    ddc_change_cta_flags(image, CTA_BASIC_AUDIO, 0);
    return DDCPROG_OK;
}

/* Linux finds audio in a data block even where the basic audio bit is clear. */
static enum ddcprog_status turn_off(struct ddcprog_image *image, const void *unused)
{
    (void)unused;
    enum ddcprog_status status = ddc_require_valid_extensions(image, EXTENSION_CTA);
    if (status)
        return status;
    bool has_place = ddc_has_cta_extension(image);
    for (struct ddc_place place = {0}; ddc_next_displayid_data(image->data, image->size, &place);)
        has_place |= image->data[place.parent] == DISPLAYID_CTA;
    if (!has_place && ddcprog_image_is_cut_off(image))
        return ddc_refuse_unread(image);
    if (!has_place)
        return FAIL(
            &image->error, BAD_INPUT, USAGE,
            "the EDID has no CTA block, so it has no audio to turn off\ncheck that it is the "
            "EDID of an HDMI or DisplayPort input");
    ddc_change_cta_flags(image, 0, CTA_BASIC_AUDIO);
    ddc_remove_cta_data(image, CTA_AUDIO);
    ddc_remove_cta_data(image, CTA_SPEAKERS);
    /* The extended tags from 10h to 1Fh are all about audio. */
    for (int tag = 0x10; tag <= 0x1f; tag++)
        ddc_remove_cta_data(image, CTA_EXTENDED_KIND(tag));
    return DDCPROG_OK;
}

enum ddcprog_status ddcprog_image_edit_audio(struct ddcprog_image *image, bool is_on)
{
    return ddc_edit(image, is_on ? turn_on : turn_off, &(unsigned){0});
}

enum ddcprog_status ddcprog_image_edit_audio_formats(struct ddcprog_image *image,
                                                     const char *formats)
{
    unsigned wanted = 0;
    enum ddcprog_status status = parse_formats(formats, &wanted, &image->error);
    return status ? status : ddc_edit(image, turn_on, &wanted);
}
