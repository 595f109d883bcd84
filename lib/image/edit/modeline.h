/* SPDX-License-Identifier: MIT */
/* An X modeline, as cvt, gtf and Xorg's log print it. */
#ifndef DDC_MODELINE_H
#define DDC_MODELINE_H

#include "base/detail.h"
#include "image/timing.h"

/* Fails unless a detailed timing can hold the mode. The size in millimetres is left at 0. */
enum ddcprog_status ddc_parse_modeline(const char *text, struct ddc_timing *timing,
                                       struct ddc_detail *error);

#endif
