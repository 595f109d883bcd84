/* SPDX-License-Identifier: MIT */
/* Loads the file that is to be repaired. */
#ifndef CLI_DUMP_H
#define CLI_DUMP_H

#include "run/run.h"

/* As image_load(), but several bad reads of one EDID are put to a vote unless one is picked. */
enum ddcprog_status load_damaged_dump(struct run *run, bool *was_voted, bool *is_log);

#endif
