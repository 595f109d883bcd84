/* SPDX-License-Identifier: MIT */
/* A part behind a bus and some pins. */
#ifndef DDC_DEVICE_H
#define DDC_DEVICE_H

#include "base/detail.h"
#include "base/io.h"
#include "eeprom/observations.h"
#include "eeprom/parts.h"
#include "wire/ddc1.h"

#define DDC_DEFAULT_ADDRESS 0x50

struct ddc_device {
    /* From opening the socket. */
    struct ddc_bus bus;
    struct ddc_pins pins;
    struct ddc_clock clock;
    const struct ddcprog_bus *about;
    struct ddc_adapter_facts adapter;
    struct ddc_detail hazard; /* why no write may go to this socket, unless its cause is none */
    const struct ddcprog_part *part; /* &ddc_unnamed_part if none was named */
    struct ddcprog_socket_options options;
    struct ddc_ddc1_settings ddc1;
    uint8_t address;
    bool wp_protects_high;

    /* Kept from call to call. */
    size_t page;
    size_t longest_read;
    uint64_t cycle_began; /* when a write cycle may have begun; 0 once the part has answered */

    /* Of one call. */
    bool has_long_image; /* the caller brings an EDID of more than 256 bytes */
    bool expects_blank;  /* as on a production line, where one long read of FFh has to do */
    enum ddcprog_phase phase;
    unsigned phases_tried; /* moments of a frame that ddc_await_phase() has handed out */
    struct ddc_observations observed;
    struct ddcprog_result result;
    struct ddc_detail error;
    struct ddc_findings findings;
};

static inline bool ddc_is_named(const struct ddc_device *device)
{
    return device->part != &ddc_unnamed_part;
}

/* Stray transfers have hung machines on the other kinds of bus. */
static inline bool ddc_may_probe(const struct ddc_device *device)
{
    return device->about->kind == DDCPROG_BUS_OTHER || device->about->kind == DDCPROG_BUS_DISPLAY;
}

static inline void ddc_progress(const struct ddc_device *device, size_t done, size_t total)
{
    if (device->options.progress)
        device->options.progress(device->options.context, device->phase, done, total);
}

#endif
