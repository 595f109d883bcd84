/* SPDX-License-Identifier: MIT */
#include "batch/station/supervisor.h"

#include "base/clock.h"
#include "batch/config/options.h"
#include "batch/station/bay.h"
#include "batch/station/issue.h"
#include "batch/station/station.h"
#include "batch/station/turns.h"
#include "socket/signals.h"

#include <poll.h>
#include <signal.h>
#include <sys/eventfd.h>
#include <sys/signalfd.h>
#include <unistd.h>

#define TICK_MS 250

/* Well beyond a kernel's bus timeouts, which the library meets three times before it gives up. */
#define HUNG_MS 10000

/* A longer gap between two ticks means that the whole process stood still. */
#define LONGEST_TICK_MS 2000

/* One request to stop may come as several signals, as from a terminal and a wrapper script. */
#define SAME_REQUEST_MS 500

/* A lamp goes out with the process, so the last verdict is held for this long. */
#define LAMP_HOLD_MS 2000

struct supervisor {
    struct station *station;
    int signal_fd;
    bool has_scanner;
    bool is_hurried; /* by a second request to stop */
    uint64_t last_tick_ms, awake_since_ms;
    uint64_t signalled_ms; /* when the first signal to stop came, or 0 */
};

static void start_bays(struct station *station)
{
    if (has(station->options, &option_once))
        turns_join_all(station);
    for (struct bay *bay = station->bays; bay < station->bays + station->setup.bay_count; bay++) {
        if (!bay->is_open)
            continue;
        bay->has_thread = pthread_create(&bay->thread, NULL, bay_run, bay) == 0;
        if (bay->has_thread)
            continue;
        struct problem problem;
        bay_close(bay, BAD_INPUT(&problem, NO_MEMORY, "raise the limit", "cannot start a thread"),
                  &problem);
        turn_leave(bay);
    }
}

/* Returns whether any bay is still at work, or may yet be. */
static bool check_for_hung_bays(struct supervisor *supervisor)
{
    struct station *station = supervisor->station;
    uint64_t now = now_ms();
    if (now - supervisor->last_tick_ms > LONGEST_TICK_MS)
        supervisor->awake_since_ms = now;
    supervisor->last_tick_ms = now;
    bool is_any_running = false;
    for (struct bay *bay = station->bays; bay < station->bays + station->setup.bay_count; bay++) {
        uint64_t since = bay_silent_since(bay);
        bool is_overdue =
            since && now > since + HUNG_MS && now > supervisor->awake_since_ms + HUNG_MS;
        if (is_overdue && !bay->is_hung) {
            bay_give_up(bay);
            scanner_leave(&station->scanner, bay);
        }
        is_any_running |= bay->has_thread && !bay->has_ended && !(is_overdue && bay->is_hung);
    }
    return is_any_running;
}

/* Ctrl-Z waits until no part is being written, and no other is started meanwhile. */
static void suspend_if_idle(struct station *station)
{
    bool is_idle = station->is_suspending;
    for (size_t i = 0; i < station->setup.bay_count; i++)
        is_idle &= station->bays[i].state != BAY_BUSY || station->bays[i].is_hung;
    if (!is_idle)
        return;
    display_suspend(&station->display);
    signals_suspend();
    display_begin(&station->display);
    station->is_suspending = false;
    pthread_cond_broadcast(&station->resumed);
}

static void take_stop_signal(struct supervisor *supervisor)
{
    station_stop(supervisor->station, "stopped by a signal");
    if (!supervisor->signalled_ms)
        supervisor->signalled_ms = now_ms();
    supervisor->is_hurried |= now_ms() - supervisor->signalled_ms > SAME_REQUEST_MS;
    if (supervisor->is_hurried)
        hook_queue_abandon(&supervisor->station->on_unit);
}

static void take_signals(struct supervisor *supervisor)
{
    struct station *station = supervisor->station;
    struct signalfd_siginfo signal;
    while (read(supervisor->signal_fd, &signal, sizeof signal) > 0) {
        int number = (int)signal.ssi_signo;
        if (number != SIGTSTP && number != SIGCONT && number != SIGWINCH) {
            take_stop_signal(supervisor);
            continue;
        }
        pthread_mutex_lock(&station->mutex);
        if (number != SIGWINCH)
            station->is_suspending = number == SIGTSTP;
        if (number == SIGCONT) {
            pthread_cond_broadcast(&station->resumed);
            display_begin(&station->display);
        }
        display_refresh(&station->display, true);
        pthread_mutex_unlock(&station->mutex);
    }
}

/* A port that is lost is a failure, so that a service manager starts the line again. */
static void stop_without_scanner(struct station *station)
{
    if (scanner_has_scan(&station->scanner))
        return;
    if (!station->scanner.is_unplugged) {
        station_stop(station, "the scanner's input ended");
        return;
    }
    struct problem problem;
    problem_set(&problem, DDCPROG_CAUSE_FILE, "plug it in, and start the line again",
                "the scanner %s was disconnected", option_text(station->options, &option_scanner));
    station_fail(station, DDCPROG_UNREACHABLE, &problem);
}

static void wait_for_event(struct supervisor *supervisor)
{
    struct station *station = supervisor->station;
    pthread_mutex_lock(&station->mutex);
    suspend_if_idle(station);
    display_refresh(&station->display, false);
    pthread_mutex_unlock(&station->mutex);
    struct pollfd waits[] = {{supervisor->signal_fd, POLLIN, 0},
                             {station->news_fd, POLLIN, 0},
                             {supervisor->has_scanner ? station->scanner.fd : -1, POLLIN, 0}};
    poll(waits, COUNT_OF(waits), TICK_MS);
    eventfd_t news;
    eventfd_read(station->news_fd, &news);
    take_signals(supervisor);
    if (supervisor->has_scanner)
        supervisor->has_scanner = scanner_read(&station->scanner);
    if (station->scanner.fd >= 0 && !supervisor->has_scanner)
        stop_without_scanner(station);
}

static bool join_bays(struct station *station)
{
    bool has_all = true;
    for (struct bay *bay = station->bays; bay < station->bays + station->setup.bay_count; bay++) {
        bool has_ended = bay->has_ended;
        if (has_ended)
            pthread_join(bay->thread, NULL);
        has_all &= has_ended || !bay->has_thread;
    }
    return has_all;
}

static void wait_for_commands(struct supervisor *supervisor)
{
    struct station *station = supervisor->station;
    uint64_t began = now_ms();
    bool has_told = false;
    for (unsigned pending; (pending = hook_queue_pending(&station->on_unit));) {
        if (!has_told && now_ms() - began > TICK_MS) {
            has_told = true;
            supervisor->signalled_ms =
                supervisor->signalled_ms ? supervisor->signalled_ms : began - SAME_REQUEST_MS;
            station_say(station, DDCPROG_CAUSE_NONE,
                        "waiting for --on-unit to finish with %u unit%s; Ctrl-C gives up", pending,
                        plural(pending));
        }
        wait_for_event(supervisor);
    }
    hook_queue_finish(&station->on_unit);
}

static void hold_lamps(struct supervisor *supervisor)
{
    struct station *station = supervisor->station;
    pthread_mutex_lock(&station->mutex);
    uint64_t lit_ms = station->lamp_lit_ms;
    pthread_mutex_unlock(&station->mutex);
    while (lit_ms && now_ms() < lit_ms + LAMP_HOLD_MS && !supervisor->is_hurried)
        wait_for_event(supervisor);
}

bool supervise(struct station *station)
{
    struct supervisor supervisor = {
        .station = station, .signal_fd = signals_watch(), .has_scanner = station->scanner.fd >= 0};
    struct problem problem;
    enum ddcprog_status status = hook_queue_start(&station->on_unit, &problem);
    if (status)
        station_fail(station, status, &problem);
    display_begin(&station->display);
    start_bays(station);
    while (check_for_hung_bays(&supervisor)) {
        if (ledger_maintain(&station->ledger, &problem))
            station_fail(station, DDCPROG_BAD_INPUT, &problem);
        if (!has(station->options, &option_once) && !station->awaits_returns)
            issue_stop_if_spent(station);
        wait_for_event(&supervisor);
    }
    station_stop(station, NULL);
    bool has_all = join_bays(station);
    wait_for_commands(&supervisor);
    hold_lamps(&supervisor);
    pthread_mutex_lock(&station->mutex);
    display_end(&station->display);
    /* Otherwise the mutex is kept, so that a bay that wakes up late can do nothing more. */
    if (has_all)
        pthread_mutex_unlock(&station->mutex);
    close(supervisor.signal_fd);
    return has_all;
}
