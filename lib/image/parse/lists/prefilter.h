/* SPDX-License-Identifier: MIT */
/* A quick test of whether text is worth searching for an EDID. */
#ifndef DDC_PARSE_PREFILTER_H
#define DDC_PARSE_PREFILTER_H

#include "image/parse/common/text.h"

/* Whether it spells several bytes from FCh to FFh, which a header and descriptors are made of. */
bool ddc_has_high_bytes(struct span text);

#endif
