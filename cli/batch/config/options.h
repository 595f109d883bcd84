/* SPDX-License-Identifier: MIT */
/* The options of 'batch', which are also the keys of a job file. */
#ifndef CLI_BATCH_OPTIONS_H
#define CLI_BATCH_OPTIONS_H

#include "options/fields.h"
#include "options/writing.h"

extern const struct option_spec option_job, option_ledger, option_count, option_once, option_rework,
    option_replace, option_resend, option_order, option_operator, option_station, option_on_unit,
    option_events, option_serial_start, option_serial_end, option_serial_format, option_serials,
    option_scanner, option_serial_command, option_label, option_label_text, option_label_number,
    option_label_date;

#define COUNTER_OPTIONS &option_serial_start, &option_serial_end, &option_serial_format
#define LABEL_SOURCE_OPTIONS &option_serials, &option_scanner, &option_serial_command
#define LABEL_OPTIONS &option_label, &option_label_text, &option_label_number, &option_label_date

/* The options that an [input] may set for itself. */
#define INPUT_OPTIONS                                                                              \
    &option_part, &option_pick, &option_force, LOCK_OPTIONS, &option_check_ddc1,                   \
        &option_no_backup, MODEL_FIELD_OPTIONS

extern const struct option_group batch_option_groups[];

#endif
