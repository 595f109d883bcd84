/* SPDX-License-Identifier: MIT */
#include "batch/display/panel.h"

static enum ddcprog_status checked(struct ddcprog_gpio *gpio, enum ddcprog_status status,
                                   struct problem *problem)
{
    if (status)
        problem_from(problem, NULL, ddcprog_gpio_error(gpio));
    return status;
}

enum ddcprog_status panel_open(struct panel *panel, const struct bay_setup *bay, bool is_dry_run,
                               struct problem *problem)
{
    for (enum panel_role role = 0; role < PANEL_ROLES; role++) {
        if (!bay->panel[role].text)
            continue;
        struct ddcprog_gpio *gpio = panel->lines[role] = allocated(ddcprog_gpio_new());
        bool is_output = role != PANEL_START && !is_dry_run;
        enum ddcprog_status status = checked(
            gpio, ddcprog_gpio_open(gpio, bay->panel[role].text, is_output, panel_role_name(role)),
            problem);
        if (status) {
            problem->line = bay->panel[role].line;
            panel_close(panel);
            return status;
        }
    }
    return DDCPROG_OK;
}

void panel_close(struct panel *panel)
{
    for (enum panel_role role = 0; role < PANEL_ROLES; role++)
        ddcprog_gpio_free(panel->lines[role]);
    *panel = (struct panel){0};
}

static enum ddcprog_status set(struct ddcprog_gpio *gpio, bool is_active, struct problem *problem)
{
    return gpio ? checked(gpio, ddcprog_gpio_set(gpio, is_active), problem) : DDCPROG_OK;
}

enum ddcprog_status panel_light(struct panel *panel, enum lamp lamp, struct problem *problem)
{
    enum ddcprog_status status = set(panel->lines[PANEL_PASS], lamp == LAMP_PASS, problem);
    if (!status)
        status = set(panel->lines[PANEL_FAIL], lamp == LAMP_FAIL, problem);
    return status ? status : set(panel->lines[PANEL_BUSY], lamp == LAMP_BUSY, problem);
}

bool panel_has_verdict_lamp(const struct panel *panel, enum lamp lamp)
{
    return (lamp == LAMP_PASS && panel->lines[PANEL_PASS]) ||
           (lamp == LAMP_FAIL && panel->lines[PANEL_FAIL]);
}

enum ddcprog_status panel_read_start(struct panel *panel, bool *is_active, struct problem *problem)
{
    struct ddcprog_gpio *gpio = panel->lines[PANEL_START];
    return checked(gpio, ddcprog_gpio_get(gpio, is_active), problem);
}
