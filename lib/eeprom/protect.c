/* SPDX-License-Identifier: MIT */
#include "eeprom/protect.h"

#include "base/util.h"

#include <string.h>

#define PIN_SETTLE US(5) /* covers the 4 us that VCLK must be held after a STOP */
#define FRAME US(16667)

/* The golden section of a frame: however many steps are taken, they spread evenly over it. */
#define PHASE_STEP US(6366)

enum ddcprog_status ddc_set_write_pins(struct ddc_device *device, bool vclk_is_high,
                                       bool wp_protects)
{
    ddc_wait(&device->clock, PIN_SETTLE);
    int vclk_result = ddc_set_pin(&device->pins, DDCPROG_PIN_VCLK, vclk_is_high);
    int wp_result =
        ddc_set_pin(&device->pins, DDCPROG_PIN_WP, wp_protects == device->wp_protects_high);
    ddc_wait(&device->clock, PIN_SETTLE);
    if (vclk_result || wp_result)
        return FAIL(&device->error, UNREACHABLE, NO_LINE,
                    "cannot drive %s: %s\ncheck that its GPIO chip is still there",
                    vclk_result ? "vclk" : "wp", strerror(vclk_result ? -vclk_result : -wp_result));
    return DDCPROG_OK;
}

enum ddcprog_status ddc_enable_writes(struct ddc_device *device)
{
    return ddc_set_write_pins(device, true, false);
}

void ddc_disable_writes(struct ddc_device *device)
{
    ddc_wait(&device->clock, PIN_SETTLE);
    ddc_set_pin(&device->pins, DDCPROG_PIN_WP, device->wp_protects_high);
    ddc_set_pin(&device->pins, DDCPROG_PIN_VCLK, false);
}

/* A line named for VCLK is trusted only until a write is refused. */
bool ddc_may_follow_vsync(const struct ddc_device *device)
{
    const struct ddc_write_observations *writes = &device->observed.writes;
    return device->part->has_ddc1 &&
           (!ddc_wired(&device->pins, DDCPROG_PIN_VCLK) || writes->stored < writes->read_back);
}

void ddc_await_next_phase(struct ddc_device *device)
{
    uint64_t wanted = ++device->phases_tried * PHASE_STEP % FRAME;
    ddc_wait(&device->clock, (wanted + FRAME - ddc_now(&device->clock) % FRAME) % FRAME);
}

void ddc_await_phase(struct ddc_device *device)
{
    if (ddc_may_follow_vsync(device))
        ddc_await_next_phase(device);
}

#define VSYNC_NOTE "(in a monitor VCLK is VSYNC: try a mode with negative vertical sync)"

const char *ddc_protection_hint(const struct ddc_device *device)
{
    if (!ddc_is_named(device))
        return "a dual-mode part needs VCLK (pin 7) high " VSYNC_NOTE
               ", and a 24LCS21 or 24LCS21A also WP (pin 3) high or open; "
               "a 24C01 or 24C02 needs WP (pin 7) low; a part with two address bytes, such as a "
               "24C32, is not supported and looks write-protected too";
    if (device->part->wp == DDCPROG_WP_FUSED_LOW)
        return "it needs WP (pin 3) high or open once 7Fh has been written, and VCLK (pin 7) "
               "high " VSYNC_NOTE;
    if (device->part->wp == DDCPROG_WP_HIGH)
        return "it needs WP (pin 7) low";
    return device->part->has_ddc1
               ? "it needs VCLK (pin 7) high " VSYNC_NOTE
               : "writes from the DDC port must be enabled in its configuration register";
}
