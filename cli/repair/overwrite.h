/* SPDX-License-Identifier: MIT */
/* Programs run->image into a part that may belong to a monitor in use. */
#ifndef CLI_OVERWRITE_H
#define CLI_OVERWRITE_H

#include "socket/writing.h"

/*
 * To follow writing_begin(), in place of ddcprog_program() and writing_end(). It says before the
 * question if the identity changes, and offers a way round a write-protected part. `found`, unless
 * NULL, is what the image was made from, and the part must still hold it.
 */
enum ddcprog_status overwrite(struct writing *writing, size_t offset,
                              const struct ddcprog_image *found);

#endif
