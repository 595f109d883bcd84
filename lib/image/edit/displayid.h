/* SPDX-License-Identifier: MIT */
/* Puts timings into DisplayID, which holds larger and faster modes than a detailed timing does. */
#ifndef DDC_DISPLAYID_H
#define DDC_DISPLAYID_H

#include "image/image.h"
#include "image/timing.h"

/* Linux ignores DisplayID's bit for interlace, and DisplayID has none for composite sync. */
static inline bool ddc_displayid_can_hold(const struct ddc_timing *timing)
{
    return !timing->is_interlaced && !timing->has_composite_sync;
}

/* Adds a timing to an extension that has room for it. False if none has. */
bool ddc_add_displayid_timing(struct ddcprog_image *image, const struct ddc_timing *timing);

/* Adds an extension, which has room for two timings. */
enum ddcprog_status ddc_add_displayid_extension(struct ddcprog_image *image);

/* Whether any timing is marked as preferred, and taking that mark off them all. */
bool ddc_has_displayid_preference(const struct ddcprog_image *image);
void ddc_clear_displayid_preference(struct ddcprog_image *image);

/* Makes a timing the only preferred one, after adding it if need be. False if there is no room. */
bool ddc_prefer_displayid_timing(struct ddcprog_image *image, const struct ddc_timing *timing);

/* Puts a timing in place of the first preferred one, with a note. False if there is none. */
bool ddc_replace_displayid_preference(struct ddcprog_image *image, const struct ddc_timing *timing);

#endif
