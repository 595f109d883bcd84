/* SPDX-License-Identifier: MIT */
/* The one socket that a command works on. */
#ifndef CLI_TARGET_H
#define CLI_TARGET_H

#include "run/run.h"

/* From -d or the environment; NULL if neither names one. */
const char *target_device(const struct options *options);

/* The FILE of a sim:FILE socket into `path`, which holds PATH_MAX. False for another kind. */
bool simulated_part_path(const char *device, char *path);

/* Refuses an output that would replace a simulated part, a ledger or the file being read. */
enum ddcprog_status check_outputs_spare_inputs(const struct run *run, bool file_is_output);

enum ddcprog_status target_open(struct run *run);

/* To wrap a library call on the socket: passes its status on, having noted any error. */
enum ddcprog_status target_checked(struct run *run, enum ddcprog_status status);

/* Reads what --offset, --length and --ddc1 ask for; without them, the EDID. */
enum ddcprog_status target_read(struct run *run, struct ddcprog_image *into);

/*
 * For a claim that the bytes before `end` are blank, which reading cannot prove of a later segment.
 * Returns how far the claim may go, with a warning if that is less.
 */
size_t target_blank_reach(struct run *run, size_t end);

/* Gives that warning if `image`, which the part showed at --offset, is all FFh. */
void target_warn_if_blank_unproved(struct run *run, const struct ddcprog_image *image);

void target_clear_progress(struct run *run);
enum ddcprog_status target_close(struct run *run, enum ddcprog_status status);

/* The same as target_read(), but of the whole part, and without that warning. */
enum ddcprog_status target_read_blank(struct run *run, struct ddcprog_image *into);

/* Refuses an output that is the same file as an input. Either may be NULL. */
enum ddcprog_status check_spared(const struct run *run, const char *output, const char *input);

#endif
