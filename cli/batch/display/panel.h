/* SPDX-License-Identifier: MIT */
/* A bay's button and lamps, or the same lines to a handler. Any of them may be unwired. */
#ifndef CLI_PANEL_H
#define CLI_PANEL_H

#include "batch/config/setup.h"

struct panel {
    struct ddcprog_gpio *lines[PANEL_ROLES];
};

/* `is_dry_run` only checks the lines, and drives none. A problem has the job file's line. */
enum ddcprog_status panel_open(struct panel *panel, const struct bay_setup *bay, bool is_dry_run,
                               struct problem *problem);
void panel_close(struct panel *panel);

enum lamp { LAMP_NONE, LAMP_BUSY, LAMP_PASS, LAMP_FAIL };

/* A verdict is lit before busy goes out, and goes out before busy is lit. */
enum ddcprog_status panel_light(struct panel *panel, enum lamp lamp, struct problem *problem);

/* Whether `lamp` is the pass or the fail lamp, and is wired. */
bool panel_has_verdict_lamp(const struct panel *panel, enum lamp lamp);

/* The start line as it is now, bounces and all. */
enum ddcprog_status panel_read_start(struct panel *panel, bool *is_active, struct problem *problem);

#endif
