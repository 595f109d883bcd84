/* SPDX-License-Identifier: MIT */
/* Dumps with XX for some bytes, as a service manual prints the serial, the date and the checksum.
 */
#ifndef CLI_PLACEHOLDERS_H
#define CLI_PLACEHOLDERS_H

#include "base/files.h"
#include "run/run.h"

/*
 * For a file that the library has refused. If XX is all that is wrong with the chosen dump, and the
 * field options set each such byte, loads it into run->image; the caller must then apply those
 * options. Otherwise it fails, and run->problem names any bytes that the options leave unknown.
 */
enum ddcprog_status load_with_placeholders(struct run *run, const struct file_data *data);

#endif
