/* SPDX-License-Identifier: MIT */
/* Offers the dumps in a file, or in a folder of any size, to the library as references. */
#ifndef CLI_REFERENCES_H
#define CLI_REFERENCES_H

#include "run/run.h"

/* Those that --like names. Fails unless one of them is of the unit's model. */
enum ddcprog_status offer_references(struct run *run, struct ddcprog_mender *mender);

/* Offers one file, and ignores whatever is wrong with it. */
void offer_quietly(struct ddcprog_mender *mender, const char *path);

#endif
