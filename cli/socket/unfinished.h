/* SPDX-License-Identifier: MIT */
/*
 * For edit and repair, which work out what to write from what the part holds, in run->other. After
 * an interruption, that is no longer what the first attempt started from.
 */
#ifndef CLI_UNFINISHED_H
#define CLI_UNFINISHED_H

#include "run/run.h"

/* The journal of an unfinished job, if the part is invalid and that job can finish on it. */
const struct ddcprog_journal *journal_to_finish(struct run *run);

/* Whether run->image, made from what that job found, is what it meant to write; with a note. */
bool is_same_request(struct run *run, const struct ddcprog_journal *journal);

/* Names the backup of an unfinished job that can have left the part as it is. */
void note_unfinished_job(struct run *run);

/* Refuses a new checksum over what an unfinished job has half written, unless --force is given. */
enum ddcprog_status refuse_to_hide_unfinished_job(struct run *run);

#endif
