/* SPDX-License-Identifier: MIT */
/*
 * The files of a journal. See docs/formats.md. A journal only helps the next run, so a failure here
 * stops nothing.
 */
#ifndef DDC_JOURNAL_H
#define DDC_JOURNAL_H

#include "image/image.h"

#include <limits.h>

struct ddc_journal {
    struct ddcprog_image found; /* empty if there is no journal */
    struct ddcprog_image intended;
    bool is_version_1;     /* which does not say what was intended, so that is a copy of `found` */
    char backup[PATH_MAX]; /* or empty */
};

/* `intended` is NULL for version 1. */
void ddc_journal_set(struct ddc_journal *journal, const struct ddcprog_image *found,
                     const struct ddcprog_image *intended);

/* In these, `name` is what follows the version in the names of the files. */
void ddc_journal_load(struct ddc_journal *journal, const char *folder, const char *name);
void ddc_journal_remove(const char *folder, const char *name);

/* Replaces what is stored. `intended` is NULL for version 1, and `backup` may be empty. */
void ddc_journal_store(const char *folder, const char *name, const struct ddcprog_image *found,
                       const struct ddcprog_image *intended, const char *backup);

#endif
