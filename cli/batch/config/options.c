/* SPDX-License-Identifier: MIT */
#include "batch/config/options.h"

const struct option_spec option_job = {
    .name = "job",
    .argument = "FILE",
    .help = "take the options, inputs and bays from a job file",
};

const struct option_spec option_ledger = {
    .name = "ledger",
    .argument = "FILE",
    .help = "the SQLite record of every unit; required",
    .is_path = true,
};

const struct option_spec option_count = {
    .name = "count",
    .argument = "N",
    .help = "stop after N good units; with --order, N over all its runs",
    .parse = parse_option_count,
};

const struct option_spec option_once = {
    .name = "once",
    .help = "do what is in the sockets now, and stop",
};

const struct option_spec option_rework = {
    .name = "rework",
    .help = "bring a known unit to this template, under its own serial",
};

const struct option_spec option_replace = {
    .name = "replace",
    .help = "let a new part take the label of a unit that has passed",
    .excludes = OPTION_LIST(&option_serial_start),
};

const struct option_spec option_order = {
    .name = "order",
    .argument = "NAME",
    .help = "the order that the units belong to",
};

const struct option_spec option_operator = {
    .name = "operator",
    .argument = "NAME",
    .help = "who runs the line, for the record",
};

const struct option_spec option_station = {
    .name = "station",
    .argument = "NAME",
    .help = "where the line runs, for the record (default: the host's name)",
};

const struct option_spec option_on_unit = {
    .name = "on-unit",
    .argument = "CMD",
    .help = "a shell command that gets each finished unit's JSON on standard input",
};

const struct option_spec option_resend = {
    .name = "resend",
    .help = "first run --on-unit for earlier units that it missed or failed",
};

const struct option_spec option_events = {
    .name = "events",
    .help = "with --json, also print each change of a bay's state",
};

const struct option_spec option_serial_start = {
    .name = "serial-start",
    .argument = "N",
    .help = "number the units from N, or on from the highest issued",
    .parse = parse_option_count,
    .excludes = OPTION_LIST(&option_serial),
};

const struct option_spec option_serial_end = {
    .name = "serial-end",
    .argument = "N",
    .help = "the last number that this station may issue",
    .parse = parse_option_count,
};

const struct option_spec option_serial_format = {
    .name = "serial-format",
    .argument = "FORMAT",
    .help = "also set the serial text from the number, as in AB%06u",
    .excludes = OPTION_LIST(&option_serial_text),
};

const struct option_spec option_serials = {
    .name = "serials",
    .argument = "FILE",
    .help = "take serials from a list or CSV; - is a pipe, or on a terminal a scanner",
    .excludes = OPTION_LIST(&option_serial_start, &option_scanner, &option_serial_command),
    .is_path = true,
};

const struct option_spec option_scanner = {
    .name = "scanner",
    .argument = "FILE",
    .help = "take each serial from a live scanner; - is standard input",
    .excludes = OPTION_LIST(&option_serial_start, &option_serial_command),
    .is_path = true,
};

const struct option_spec option_serial_command = {
    .name = "serial-command",
    .argument = "CMD",
    .help = "a shell command that prints the next serial",
    .excludes = OPTION_LIST(&option_serial_start),
};

const struct option_spec option_label = {
    .name = "label",
    .argument = "REGEX",
    .help = "the whole of each scan or listed serial must match this",
};

const struct option_spec option_label_text = {
    .name = "label-text",
    .argument = "FORM",
    .help = "build the serial text from the label's groups, as in \\1",
    .excludes = OPTION_LIST(&option_serial_text),
};

const struct option_spec option_label_number = {
    .name = "label-number",
    .argument = "FORM",
    .help = "build the serial number from the label's groups",
    .excludes = OPTION_LIST(&option_serial),
};

const struct option_spec option_label_date = {
    .name = "label-date",
    .argument = "FORM",
    .help = "build the date from the label's groups, as in 20\\2-W\\3",
    .excludes = OPTION_LIST(&option_date),
};

const struct option_group batch_option_groups[] = {
    {"The run:", OPTION_LIST(&option_job, &option_ledger, &option_count, &option_once,
                             &option_rework, &option_replace, &option_dry_run)},
    {"Serials:", OPTION_LIST(COUNTER_OPTIONS, LABEL_SOURCE_OPTIONS, LABEL_OPTIONS)},
    {"Records and reports:", OPTION_LIST(&option_order, &option_operator, &option_station,
                                         &option_on_unit, &option_resend, &option_events)},
    {"Writing:", OPTION_LIST(LOCK_OPTIONS, &option_check_ddc1, &option_no_backup, &option_pick)},
    FIELD_GROUP,
    SOCKET_GROUP,
    GENERAL_GROUP,
    {NULL, NULL},
};
