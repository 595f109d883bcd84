/* SPDX-License-Identifier: MIT */
/* The interfaces between the protocols above and Linux, the simulator or a caller below. */
#ifndef DDC_IO_H
#define DDC_IO_H

#include <ddcprog.h>
#include <errno.h>

#define DDC_PIN_COUNT 5
#define PIN(name) DDCPROG_PIN_BIT(DDCPROG_PIN_##name)

#define DDC_SEGMENT_ADDRESS 0x30

/* How a bus says that a released line stays low. No adapter's NACK uses these. */
#define DDC_SCL_STUCK (-ECOMM)
#define DDC_SDA_STUCK (-ENOLINK)

struct ddc_bus {
    void *context;
    int (*transfer)(void *context, const struct ddcprog_message *messages, size_t count);
    bool is_own_master; /* bit-banged, so what the library sends is what is on the wire */
};

/* What is known of an adapter before any transfer. The hints are NULL where it has none. */
struct ddc_adapter_facts {
    bool leads_to_monitor;    /* so whatever answers at 0x50 is meant to be an EDID */
    bool cannot_write;        /* its driver sends only the offset of a write */
    bool logs_nacks;          /* so acknowledge polling would flood the kernel's log */
    const char *failure_hint; /* the next step after a transfer that failed */
    const char *noise_hint;   /* and after reads that will not agree */
};

struct ddc_pins {
    void *context;
    unsigned wired;
    int (*set)(void *context, enum ddcprog_pin pin, bool high);
    int (*get)(void *context, enum ddcprog_pin pin);
};

struct ddc_clock {
    void *context;
    uint64_t (*now)(void *context);
    void (*wait)(void *context, uint64_t duration);
};

static inline bool ddc_wired(const struct ddc_pins *pins, enum ddcprog_pin pin)
{
    return (pins->wired & DDCPROG_PIN_BIT(pin)) != 0;
}

/* Setting a pin that is not wired does nothing. */
static inline int ddc_set_pin(const struct ddc_pins *pins, enum ddcprog_pin pin, bool high)
{
    return ddc_wired(pins, pin) ? pins->set(pins->context, pin, high) : 0;
}

static inline int ddc_get_pin(const struct ddc_pins *pins, enum ddcprog_pin pin)
{
    return pins->get(pins->context, pin);
}

static inline uint64_t ddc_now(const struct ddc_clock *clock)
{
    return clock->now(clock->context);
}

static inline void ddc_wait(const struct ddc_clock *clock, uint64_t duration)
{
    clock->wait(clock->context, duration);
}

static inline void ddc_wait_until(const struct ddc_clock *clock, uint64_t moment)
{
    uint64_t now = ddc_now(clock);
    if (now < moment)
        ddc_wait(clock, moment - now);
}

static inline const char *ddc_pin_name(enum ddcprog_pin pin)
{
    static const char *const names[DDC_PIN_COUNT] = {"scl", "sda", "vclk", "wp", "power"};
    return names[pin];
}

#endif
