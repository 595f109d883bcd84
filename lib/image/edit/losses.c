/* SPDX-License-Identifier: MIT */
#include "image/edit/losses.h"

#include "base/util.h"
#include "image/edit/editable.h"
#include "image/extension.h"

#include <stdlib.h>

#define MOST_MODES_NAMED 12
#define LIST_SIZE 400

static const struct {
    int kind;
    const char *name;
} features[] = {{CTA_AUDIO, "audio"}, {CTA_HDR_STATIC, "HDR"}, {CTA_HDMI, "HDMI signalling"}};

void ddc_list_offer(const struct ddcprog_image *image, struct ddc_offer *offer)
{
    ddc_list_modes(image->data, image->size, &offer->modes);
    offer->features = 0;
    for (struct ddc_place place = {0}; ddc_next_cta_data(image->data, image->size, &place);) {
        for (size_t i = 0; i < COUNT_OF(features); i++)
            offer->features |=
                ddc_cta_kind(image->data + place.at) == features[i].kind ? 1U << i : 0;
    }
}

static int largest_first(const void *left, const void *right)
{
    const struct ddc_mode *one = left;
    const struct ddc_mode *other = right;
    uint64_t pixels = (uint64_t)one->width * one->height;
    uint64_t other_pixels = (uint64_t)other->width * other->height;
    if (pixels != other_pixels)
        return pixels > other_pixels ? -1 : 1;
    return (one->hz < other->hz) - (one->hz > other->hz);
}

static void name_lost_modes(const struct ddc_modes *before, const struct ddc_modes *after,
                            char *list)
{
    struct ddc_modes lost = {0};
    for (size_t i = 0; i < before->count; i++) {
        struct ddc_mode mode = before->items[i];
        mode.clock_khz = 0;
        if (!ddc_modes_include(after, mode) && !ddc_modes_include(&lost, mode))
            lost.items[lost.count++] = mode;
    }
    qsort(lost.items, lost.count, sizeof lost.items[0], largest_first);
    for (size_t i = 0; i < min_size(lost.count, MOST_MODES_NAMED); i++) {
        const struct ddc_mode *mode = &lost.items[i];
        ddc_append(list, LIST_SIZE, "%s%ux%u%s@%u", list[0] ? ", " : "", mode->width, mode->height,
                   mode->is_interlaced ? "i" : "", mode->hz);
    }
    if (lost.count > MOST_MODES_NAMED)
        ddc_append(list, LIST_SIZE, " and %zu more", lost.count - MOST_MODES_NAMED);
}

enum ddcprog_status ddc_report_losses(struct ddcprog_image *image, const struct ddc_offer *before)
{
    struct ddc_offer after;
    ddc_list_offer(image, &after);
    char list[LIST_SIZE] = "";
    for (size_t i = 0; i < COUNT_OF(features); i++) {
        if (before->features & ~after.features & 1U << i)
            ddc_append(list, sizeof list, "%s%s", list[0] ? ", " : "", features[i].name);
    }
    name_lost_modes(&before->modes, &after.modes, list);
    if (before->modes.count && !after.modes.count)
        return FAIL(
            &image->error, BAD_INPUT, USAGE,
            "that would leave the EDID with no mode: it would lose %s\nkeep the block that "
            "has the modes, on a larger part if need be, or first set another preferred mode",
            list);
    if (list[0])
        NOTE(image, -1, MISMATCH, "the EDID loses %s", list);
    return DDCPROG_OK;
}
