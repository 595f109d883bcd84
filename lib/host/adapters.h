/* SPDX-License-Identifier: MIT */
/* What is known of adapters from the source of their drivers. */
#ifndef DDC_ADAPTERS_H
#define DDC_ADAPTERS_H

#include <ddcprog.h>

struct ddc_known_adapter {
    const char *prefix; /* of the adapter's name in sysfs */
    enum ddcprog_bus_kind kind;
    bool may_be_internal;  /* the card's own buses have such names too; only a connector tells */
    bool drops_segment;    /* it puts a STOP between messages, which resets the segment pointer */
    uint8_t longest_write; /* in data bytes, or 0 for a whole page */
    uint8_t longest_read;  /* or 0 for a whole block */
    bool may_not_combine;  /* if it refuses a combined read, it does so at every length */
    bool cannot_write;     /* of a write, it sends or takes only the offset */
    bool logs_nacks;       /* each missing acknowledge puts an error in the kernel's log */
    const char *failure_hint, *noise_hint; /* as in struct ddc_adapter_facts */
};

/* Never NULL: an unknown adapter gets a row with no limits and no hints. */
const struct ddc_known_adapter *ddc_known_adapter(const char *name);

#endif
