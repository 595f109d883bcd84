/* SPDX-License-Identifier: MIT */
/* Images to files, in the form that the options ask for. */
#ifndef CLI_SAVE_H
#define CLI_SAVE_H

#include "run/run.h"

/* Writes run->image to `path`, or to standard output unless --json has that. */
enum ddcprog_status image_save(struct run *run, const char *path);

/* Sets the closing message for an image that was saved, and returns DDCPROG_OK. */
enum ddcprog_status image_report_saved(struct run *run, const char *verb, const char *path);

#endif
