/* SPDX-License-Identifier: MIT */
/* Makes one repair of run->other into run->image, as the options ask. */
#ifndef CLI_REPAIR_APPLY_H
#define CLI_REPAIR_APPLY_H

#include "run/run.h"

struct repair {
    struct run *run;
    struct ddcprog_mender *mender; /* under --like, once apply_repair() has run; to be freed */
    bool was_voted;
    bool is_from_log; /* which may show less than the part holds */
    bool is_unproved; /* a block has been given a new checksum */
};

/* DDCPROG_DIFFERS if a fault remains. With any higher status, the problem has been described. */
enum ddcprog_status apply_repair(struct repair *repair, const struct ddcprog_image *source);

#endif
