/* SPDX-License-Identifier: MIT */
/* Next steps after a write. A built-in panel has no plug, and no pin within reach. */
#ifndef CLI_ADVICE_H
#define CLI_ADVICE_H

#include "output/report.h"

bool is_digital_connector(const struct ddcprog_bus *bus);

/* Appends a step to the hint. */
void problem_add_hint(struct problem *problem, const char *step);

/* After exit 6: ends the message with the command that writes the job's backup back. */
void advise_restore(const struct ddcprog_socket *socket, const char *device, bool force,
                    struct problem *problem);

/* After a write: a note on how to make the kernel read the EDID again, if it has a copy. */
void advise_reread(const struct ddcprog_bus *bus, struct report *report);

/* Sets the hint: how the kernel can use a saved file in place of the part. `bus` may be NULL. */
void advise_override(const struct ddcprog_bus *bus, struct problem *problem);

/* Adds that way to the hint for a write-protected part. `can_save` is for a command that takes -o.
 */
void advise_on_protection(const struct ddcprog_bus *bus, bool can_save, struct problem *problem);

/* The finding's hint, as it applies to this bus. */
void advise_for_connector(const struct ddcprog_bus *bus, const struct ddcprog_detail *finding,
                          char *hint, size_t capacity);

#endif
