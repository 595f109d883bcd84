/* SPDX-License-Identifier: MIT */
/* What the threads of a station share. */
#ifndef CLI_STATE_H
#define CLI_STATE_H

#include "batch/config/template.h"
#include "batch/display/display.h"
#include "batch/display/panel.h"
#include "batch/hooks/queue.h"
#include "batch/ledger/hold.h"
#include "batch/serials/scanner.h"
#include "batch/serials/serials.h"
#include "batch/station/quota.h"

#include <stdatomic.h>

/* One socket of a bay, for one input. */
struct port {
    struct bay *bay;
    size_t index; /* of its input */
    const struct template *template;
    const char *device;
    struct ddcprog_socket *socket;
    unsigned job_flags;
    bool is_claimed;
    struct ddcprog_image *held;   /* what the part holds */
    struct ddcprog_image *wanted; /* what it is to hold */
    struct ddcprog_image *seen;   /* see port_seen() */
    unsigned silences;            /* probes in a row that it has not answered */
    bool has_answered;            /* since its unit began */
    bool has_left;
    _Atomic uint64_t busy_since_ms; /* the last sign of life from a library call; 0 outside one */
};

/* The place for one unit. Its thread owns all but what is marked. */
struct bay {
    struct station *station;
    size_t index;
    const char *name;
    struct port ports[MAX_INPUTS];
    size_t port_count;
    struct panel panel; /* whose lamps are under the station's mutex */
    struct hold hold;
    bool is_open;
    bool knows_parts;     /* each port's `held` is what its part should hold now */
    bool is_armed;        /* the start line has been inactive since the last start */
    uint64_t read_ms;     /* when its parts were last read */
    uint64_t read_period; /* in which a poll last read them */
    pthread_t thread;
    bool has_thread;

    atomic_bool has_slot; /* one of the units that --count allows */
    atomic_bool is_hung, has_ended;
    int turn_fd; /* readable when its turn for a serial may have come */

    /* These are under the station's mutex. */
    enum bay_state state;
    bool is_queued; /* for a serial; see turns.h */
    uint64_t group; /* of the units that arrived together with its own */
};

struct station {
    struct run *run;
    struct setup setup;
    const struct options *options; /* the setup's */
    struct origin origin;
    char host[256];
    struct template templates[MAX_INPUTS];
    struct bay bays[MAX_BAYS];
    struct ledger ledger;
    struct serials serials;
    struct scanner scanner;
    struct quota quota;
    bool awaits_returns; /* the order was complete at the start, but some of it stood as failed */
    struct hook_queue on_unit;
    int stop_fd; /* readable once the station is stopping */
    int news_fd; /* wakes the main thread */

    pthread_mutex_t mutex; /* for what follows and for the report; taken after any other */
    pthread_cond_t resumed;
    struct display display;
    bool is_stopping, is_suspending;
    const char *stop_reason;
    enum ddcprog_status error; /* of the station itself; the run's problem describes it */
    unsigned left_undone, lost_bays;
    uint64_t lamp_lit_ms;            /* when a pass or fail lamp was last lit, or 0 */
    uint64_t group, group_closes_ms; /* the newest group of arrivals, and until when it grows */
};

/* When the bay's longest library call last gave a sign of life; 0 if it is in none. */
static inline uint64_t bay_silent_since(const struct bay *bay)
{
    uint64_t oldest = 0;
    for (size_t i = 0; i < bay->port_count; i++) {
        uint64_t since = bay->ports[i].busy_since_ms;
        oldest = since && (!oldest || since < oldest) ? since : oldest;
    }
    return oldest;
}

#endif
