/* SPDX-License-Identifier: MIT */
/* Lists that several commands print: findings, and bytes that differ. */
#ifndef CLI_FINDINGS_H
#define CLI_FINDINGS_H

#include "run/run.h"

/* Prints a finding with its next step, and adds it to the JSON's "findings". */
void report_finding(struct report *report, const struct ddcprog_detail *finding);

/* The same for every finding that the image's last check left. */
void report_faults(struct report *report, const struct ddcprog_image *image);

/* Checks an image, and makes a note of its first fault and of each finding that only informs. */
void note_findings(struct report *report, struct ddcprog_image *image);

struct comparison {
    const char *key;      /* of the JSON array */
    const char *names[2]; /* of the two sides, as headings and JSON keys */
    const struct ddcprog_image *sides[2];
    const struct ddcprog_image *layout; /* the EDID that names the fields, or NULL */
    size_t offset;                      /* of the first byte of both sides */
    FILE *stream;                       /* for the table, or NULL */
};

/* Lists each differing byte with its field, and returns how many there are. */
size_t report_differences(struct report *report, const struct comparison *comparison);

/* The same from run->other to run->image, as "changes". Returns whether the two differ. */
bool report_changes(struct run *run);

/* The stream for such a table: never the one that takes the image, and NULL under -q or --json. */
FILE *table_stream(const struct run *run);

#endif
