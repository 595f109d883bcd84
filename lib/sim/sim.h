/* SPDX-License-Identifier: MIT */
/* A simulated socket: a board in virtual time, whose part lives in a file. */
#ifndef DDC_SIM_H
#define DDC_SIM_H

#include "base/detail.h"
#include "base/io.h"
#include "sim/store.h"

#include <limits.h>

struct ddc_sim {
    struct board board;
    struct board_setup setup;
    const struct chip_model *blank_model;
    uint64_t now;
    int fd;
    unsigned empty_claims; /* how much longer the socket stays empty */
    int save_error;
    char path[PATH_MAX];
    char stored[SIM_TEXT_MAX + 1]; /* the file's text, as last read or written */
};

/* A missing or empty file becomes a blank part of that `model`. */
enum ddcprog_status ddc_sim_open(struct ddc_sim *sim, const char *path, const char *model,
                                 const struct board_setup *setup, struct ddc_detail *error);
void ddc_sim_close(struct ddc_sim *sim);

/* Notices the file being moved away or replaced. Afterwards `fd` is the one to lock, or -1. */
enum ddcprog_status ddc_sim_follow_file(struct ddc_sim *sim, struct ddc_detail *error);

/* Whether the file is no longer as this socket last left it. */
bool ddc_sim_was_changed(const struct ddc_sim *sim);

/* Both expect the caller to hold the lock on `fd`. */
enum ddcprog_status ddc_sim_load(struct ddc_sim *sim, struct ddc_detail *error);
void ddc_sim_save(struct ddc_sim *sim);

struct ddc_pins ddc_sim_pins(struct ddc_sim *sim);
struct ddc_clock ddc_sim_clock(struct ddc_sim *sim);

#endif
