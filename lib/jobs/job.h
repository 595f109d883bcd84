/* SPDX-License-Identifier: MIT */
/* A job that writes. What it has seen of the part is in the device's observations. */
#ifndef DDC_JOB_H
#define DDC_JOB_H

#include "backup/recovery.h"
#include "eeprom/device.h"
#include "image/image.h"

#define FUSE ((size_t)DDCPROG_FUSE_OFFSET)

/* Where a block is written first, so that its header goes last. */
#define FIRST_WRITE ((size_t)16)

/* Gets the socket ready again after a wait, in which its part may have been changed. */
struct ddc_reclaim {
    void *context;
    enum ddcprog_status (*call)(void *context);
};

struct ddc_job {
    struct ddc_device *device;
    struct ddcprog_job_options options;
    struct ddc_reclaim reclaim;
    struct ddc_recovery *recovery;
    struct ddc_request request;  /* the bytes of `after` that the caller asked for */
    struct ddcprog_image before; /* as first read; may run past `size`, for the backup's sake */
    struct ddcprog_image after;  /* as it is to be */
    struct ddcprog_image now;    /* as last read */
    size_t size;                 /* whole blocks from offset 0, which the job may write */
};

#endif
