/* SPDX-License-Identifier: MIT */
/* One repair of run->other into run->image, as the options ask. */
#ifndef CLI_MEND_H
#define CLI_MEND_H

#include "run/run.h"

struct mend {
    struct run *run;
    struct ddcprog_mender *mender; /* under --like, once mend_image() has run; to be freed */
    bool was_voted;
    bool is_from_log; /* which may show less than the part holds */
    bool is_unproved; /* a block has been given a new checksum */
};

/* DDCPROG_DIFFERS if a fault remains. With any higher status, the problem has been described. */
enum ddcprog_status mend_image(struct mend *mend, const struct ddcprog_image *source);

#endif
