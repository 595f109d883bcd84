/* SPDX-License-Identifier: MIT */
/* The socket handle, which joins a bus, pins, a part and its jobs. */
#ifndef DDC_SOCKET_H
#define DDC_SOCKET_H

#include "backup/recovery.h"
#include "eeprom/device.h"
#include "host/gpio.h"
#include "host/i2cdev.h"
#include "host/sysfs.h"
#include "jobs/selftest/checks.h"
#include "sim/sim.h"
#include "wire/bitbang.h"
#include "wire/trace.h"

struct ddcprog_socket {
    struct ddc_device device;
    enum { SOCKET_CLOSED, SOCKET_ADAPTER, SOCKET_GPIO, SOCKET_SIM, SOCKET_ATTACHED } kind;
    struct ddcprog_socket_info info;
    struct ddc_bus_entry entry;
    bool was_used; /* it has been opened, or that was tried */
    bool is_bitbanged;
    unsigned claims;
    unsigned pins_taken;
    struct ddc_i2cdev adapter;
    struct ddc_gpio gpio;
    struct ddc_sim sim;
    struct ddc_bitbang bitbang;
    struct ddc_trace trace;
    struct ddc_checks checks;
    struct ddc_recovery recovery;
};

enum ddc_use { USE_I2C = 1, USE_DDC1 = 2 };

/* Whether the part and the wiring allow these uses. */
enum ddcprog_status ddc_check_uses(struct ddcprog_socket *socket, unsigned uses);

/* Gets ready what these uses need, or says what is missing. Ends with ddcprog_socket_release(). */
enum ddcprog_status ddc_claim(struct ddcprog_socket *socket, unsigned uses);

/* For struct ddc_reclaim: a simulated part is looked for in its file again. */
enum ddcprog_status ddc_reclaim(void *context);

#endif
