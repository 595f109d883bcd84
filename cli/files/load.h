/* SPDX-License-Identifier: MIT */
/* Images from files, as the options ask. */
#ifndef CLI_LOAD_H
#define CLI_LOAD_H

#include "run/run.h"

/* Reads a file that holds a dump, for ddcprog_image_parse(), and unpacks it if it is gzipped. */
enum ddcprog_status read_dump_file(const char *path, struct file_data *data,
                                   struct problem *problem);

bool is_raw(const struct options *options);

/*
 * Loads the command's FILE into run->image, and drops padding unless it is to be raw.
 * The caller must apply the field options, if it takes any, since they may stand for bytes.
 */
enum ddcprog_status image_load(struct run *run);

/* The same, where FILE has been read already. */
enum ddcprog_status image_load_from(struct run *run, const struct file_data *data);

/* Refuses an invalid EDID, unless it is to be raw. */
enum ddcprog_status image_require_valid(struct run *run);

/* Keeps what --length asks for, from `offset` on. */
enum ddcprog_status image_cut(struct run *run, size_t offset);

#endif
