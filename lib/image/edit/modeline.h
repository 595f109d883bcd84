/* SPDX-License-Identifier: MIT */
/* Reads a mode from text: an X modeline, as cvt, gtf and Xorg's log print it, or a name. */
#ifndef DDC_MODELINE_H
#define DDC_MODELINE_H

#include "base/detail.h"
#include "image/timing.h"

/* Whether the first `length` characters of `text`, in any case, are `word`, in lower case. */
bool ddc_is_word(const char *text, size_t length, const char *word);

/* Fails unless at least DisplayID can hold the mode's numbers. The size in mm is left at 0. */
enum ddcprog_status ddc_parse_mode(const char *text, bool is_analog, struct ddc_timing *timing,
                                   struct ddc_detail *error);

/* Whether a detailed timing can hold it. If not, `error` says why, unless it is NULL. */
bool ddc_fits_detailed_timing(const struct ddc_timing *timing, struct ddc_detail *error);

#endif
