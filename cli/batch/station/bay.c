/* SPDX-License-Identifier: MIT */
#include "batch/station/bay.h"

#include "batch/config/options.h"
#include "batch/station/attempt.h"
#include "batch/station/station.h"
#include "batch/station/turns.h"
#include "batch/station/watch.h"

#include <sys/eventfd.h>

static bool serve_unit(struct bay *bay)
{
    bool is_announced = attempt_unit(bay);
    turn_leave(bay);
    return is_announced;
}

static void run_by_detection(struct bay *bay)
{
    while (watch_for_arrival(bay)) {
        if (serve_unit(bay) && !watch_for_departure(bay))
            break;
    }
}

static void run_by_start_line(struct bay *bay)
{
    watch_arm(bay);
    for (bool has_unit = false; watch_for_start(bay, has_unit); has_unit = true) {
        turn_join(bay);
        serve_unit(bay);
    }
}

void *bay_run(void *context)
{
    struct bay *bay = context;
    if (has(bay->station->options, &option_once))
        serve_unit(bay);
    else if (bay->panel.lines[PANEL_START])
        run_by_start_line(bay);
    else
        run_by_detection(bay);
    turn_leave(bay);
    bay->has_ended = true;
    eventfd_write(bay->station->news_fd, 1);
    return NULL;
}
