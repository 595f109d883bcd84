/* SPDX-License-Identifier: MIT */
/* The options that set fields of an EDID. */
#ifndef CLI_FIELD_OPTIONS_H
#define CLI_FIELD_OPTIONS_H

#include "options/common.h"

extern const struct option_spec option_maker, option_product, option_name, option_serial,
    option_serial_text, option_date, option_screen_size, option_mode, option_add_mode,
    option_physical_address, option_audio, option_hdr, option_rgb_only, option_input, option_fit,
    option_drop_block;

/* Those that do not set one unit apart from the others of its model. */
#define MODEL_FIELD_OPTIONS                                                                        \
    &option_mode, &option_add_mode, &option_audio, &option_hdr, &option_rgb_only, &option_input,   \
        &option_physical_address, &option_screen_size, &option_fit, &option_drop_block,            \
        &option_maker, &option_product, &option_name, &option_date
#define FIELD_OPTIONS MODEL_FIELD_OPTIONS, &option_serial, &option_serial_text

/* clang-format off */
#define FIELD_GROUP {"Fields of the EDID:", OPTION_LIST(FIELD_OPTIONS)}
/* clang-format on */

/* What --date gives, or 0. */
unsigned date_year(const struct options *options);
unsigned date_week(const struct options *options);

#endif
