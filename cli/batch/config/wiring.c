/* SPDX-License-Identifier: MIT */
#include "batch/config/wiring.h"

#include <string.h>

#define INVERTED ":inverted"

enum ddcprog_status wiring_refuse_twins(const struct setup *setup, const struct setting *earlier,
                                        const struct setting *later, struct problem *problem)
{
    problem_set(problem, DDCPROG_CAUSE_USAGE, "name each socket once",
                "%s and %s are the same socket", earlier->text, later->text);
    setup_blame(setup, later->line > earlier->line ? later->line : earlier->line, problem);
    return DDCPROG_BAD_INPUT;
}

/* Whether `text`, or a value of a socket string, is the line that `line` names. */
static bool names_line(const char *text, const char *line)
{
    size_t length = strstr(line, INVERTED) ? (size_t)(strstr(line, INVERTED) - line) : strlen(line);
    return strncmp(text, line, length) == 0 &&
           (!text[length] || text[length] == ',' ||
            strncmp(text + length, INVERTED, strlen(INVERTED)) == 0);
}

static bool is_wired_elsewhere(const struct setup *setup, const struct setting *line)
{
    for (const struct bay_setup *bay = setup->bays; bay < setup->bays + setup->bay_count; bay++) {
        for (const struct setting *other = bay->panel; other < bay->panel + PANEL_ROLES; other++) {
            if (other->text && other->line < line->line && names_line(other->text, line->text))
                return true;
        }
        for (size_t i = 0; i < setup->input_count; i++) {
            for (const char *at = bay->sockets[i].text; (at = strchr(at, '='));) {
                if (names_line(++at, line->text))
                    return true;
            }
        }
    }
    return false;
}

static const struct setting *socket_at(const struct setup *setup, size_t index)
{
    return &setup->bays[index / setup->input_count].sockets[index % setup->input_count];
}

enum ddcprog_status wiring_check(const struct setup *setup, struct problem *problem)
{
    for (size_t i = 0; i < setup->bay_count * setup->input_count; i++) {
        for (size_t earlier = 0; earlier < i; earlier++) {
            if (strcmp(socket_at(setup, earlier)->text, socket_at(setup, i)->text) == 0)
                return wiring_refuse_twins(setup, socket_at(setup, earlier), socket_at(setup, i),
                                           problem);
        }
    }
    for (const struct bay_setup *bay = setup->bays; bay < setup->bays + setup->bay_count; bay++) {
        for (const struct setting *line = bay->panel; line < bay->panel + PANEL_ROLES; line++) {
            if (!line->text || !is_wired_elsewhere(setup, line))
                continue;
            problem_set(problem, DDCPROG_CAUSE_USAGE, "each use needs a line of its own",
                        "the GPIO line %s is used twice", line->text);
            setup_blame(setup, line->line, problem);
            return DDCPROG_BAD_INPUT;
        }
    }
    return DDCPROG_OK;
}
