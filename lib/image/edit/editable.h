/* SPDX-License-Identifier: MIT */
/* What all edits share. An edit sets new checksums, so it touches only blocks that are valid. */
#ifndef DDC_EDITABLE_H
#define DDC_EDITABLE_H

#include "image/image.h"

enum ddcprog_status ddc_require_valid_base(struct ddcprog_image *image);

/* The same for every extension with this tag. */
enum ddcprog_status ddc_require_valid_extensions(struct ddcprog_image *image, uint8_t tag);

/* Whether a declared extension is missing or damaged, so that no edit can see into it. */
bool ddc_has_unreadable_block(const struct ddcprog_image *image);

/* Clears the findings, and requires a valid base block. */
enum ddcprog_status ddc_begin_edit(struct ddcprog_image *image);

/* Begins an edit and makes a change of several steps. If that fails, the image is put back. */
enum ddcprog_status ddc_edit(struct ddcprog_image *image,
                             enum ddcprog_status (*change)(struct ddcprog_image *, const void *),
                             const void *value);

/* DDCPROG_REFUSED, for a cut-off image whose unread blocks the edit would need. */
enum ddcprog_status ddc_refuse_unread(struct ddcprog_image *image);

/*
 * Adds a finding that only informs. The cause is MISMATCH where something else changed or was lost,
 * UNSUPPORTED where a source will not do what was meant, and otherwise NONE.
 */
#define NOTE(image, at, cause, ...)                                                                \
    (FINDING(&(image)->findings, at, cause, __VA_ARGS__)->view.is_fault = false)

#endif
