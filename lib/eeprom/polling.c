/* SPDX-License-Identifier: MIT */
#include "eeprom/polling.h"

#include "base/util.h"

#define QUICK_TRIES 3
#define FAST_POLL_WINDOW                                                                           \
    US(600) /* polls follow each other at once only this close to the expected end */
#define FAST_POLL_GAP US(1)
#define IDLE_GAP US(150)
#define LEAST_DECREMENT US(2)
#define JITTER US(15)
#define SHORTEST_CYCLE US(1000) /* no EEPROM is ready sooner than this after a write */
#define LONGEST_CYCLE MS(100)   /* and a part far outside its datasheet may take this long */
#define OVERDUE_GAP MS(5)
#define SLEEP_STEP US(100)
#define SLEEP_OVERSHOOT US(70)

static uint64_t full_cycle(const struct ddc_device *device)
{
    return US(device->part->write_cycle_us);
}

/* Any errno may mean busy, but for these. */
static bool is_final(int result)
{
    return result == 0 || result == -EOPNOTSUPP || result == -ENODEV;
}

/* When to try first: between the last refusal and the first acceptance, erring on the late side. */
static uint64_t best_guess(const struct ddc_cycle_observations *cycle)
{
    uint64_t guess = (cycle->busy_for + cycle->ready_after) / 2 + JITTER;
    return guess < cycle->ready_after ? guess : cycle->ready_after;
}

/*
 * Buses are shared, so the cycle is slept through. A processor that is left idle for milliseconds
 * wakes late, so the sleep is made in short steps. Returns whether any of the cycle was left.
 */
static bool sleep_through_cycle(struct ddc_device *device)
{
    const struct ddc_cycle_observations *cycle = &device->observed.cycle;
    bool avoids_polls = device->adapter.logs_nacks && cycle->busy_for;
    uint64_t end = device->cycle_began + (avoids_polls ? full_cycle(device) : best_guess(cycle));
    if (!device->cycle_began || ddc_now(&device->clock) >= end)
        return false;
    for (uint64_t now; (now = ddc_now(&device->clock)) < end;)
        ddc_wait(&device->clock, end - now > SLEEP_STEP + SLEEP_OVERSHOOT
                                     ? SLEEP_STEP
                                     : (end - now < SLEEP_STEP ? end - now : SLEEP_STEP / 2));
    return true;
}

/* The first try was accepted, so the cycle may be shorter. The estimate drops by doubling steps. */
static void learn_shorter(struct ddc_cycle_observations *cycle)
{
    cycle->ready_after = best_guess(cycle);
    cycle->decrement = cycle->decrement * 2 + LEAST_DECREMENT;
    cycle->decrement =
        cycle->decrement < cycle->busy_for / 2 ? cycle->decrement : cycle->busy_for / 2;
    cycle->busy_for -= cycle->decrement;
}

static void learn_longer(struct ddc_device *device, uint64_t refused, uint64_t accepted)
{
    struct ddc_cycle_observations *cycle = &device->observed.cycle;
    cycle->busy_for = refused < full_cycle(device) ? refused + 1 : full_cycle(device);
    cycle->decrement = 0;
    /* An acceptance says little if the process was descheduled before it. */
    if (cycle->ready_after <= cycle->busy_for)
        cycle->ready_after = accepted < cycle->busy_for + FAST_POLL_WINDOW
                                 ? accepted
                                 : cycle->busy_for + FAST_POLL_WINDOW;
    uint32_t seen_us = (uint32_t)(accepted / US(1));
    if (device->adapter.logs_nacks)
        return; /* the polls were too far apart to time the cycle */
    if (!device->result.write_cycle_us || seen_us < device->result.write_cycle_us)
        device->result.write_cycle_us = seen_us;
}

static uint64_t cycle_timeout(const struct ddc_device *device)
{
    return full_cycle(device) * 5 / 2;
}

/* With no write of ours in progress, the socket is probably empty, so the gaps grow quickly. */
static uint64_t gap_without_write(uint64_t waited, uint64_t allowed)
{
    if (waited >= allowed)
        return IDLE_GAP;
    uint64_t gap = 2 * waited < allowed - waited ? 2 * waited : allowed - waited;
    return gap > IDLE_GAP ? gap : IDLE_GAP;
}

static uint64_t gap_in_write_cycle(const struct ddc_device *device, uint64_t refused)
{
    const struct ddc_cycle_observations *cycle = &device->observed.cycle;
    if (device->adapter.logs_nacks)
        return full_cycle(device);
    if (refused > device->cycle_began + cycle_timeout(device))
        return OVERDUE_GAP;
    bool is_due =
        cycle->busy_for && refused < device->cycle_began + cycle->ready_after + FAST_POLL_WINDOW;
    return is_due ? FAST_POLL_GAP : IDLE_GAP;
}

static void note_transfer_time(struct ddc_device *device, const struct ddcprog_message *messages,
                               size_t count, uint64_t began)
{
    struct ddc_transfer_time *time = &device->observed.cycle.last_transfer;
    *time = (struct ddc_transfer_time){ddc_now(&device->clock) - began, count};
    for (size_t i = 0; i < count; i++)
        time->bytes += messages[i].size;
}

/*
 * How much longer a call took than its bytes can have. On a busy machine the process is descheduled
 * inside it, and a whole write cycle may pass unseen meanwhile.
 */
static uint64_t time_lost(const struct ddc_device *device, struct ddc_transfer_time time)
{
    uint64_t on_wire = time.bytes * device->observed.path.round_trip;
    return time.duration > on_wire ? time.duration - on_wire : 0;
}

struct polls {
    unsigned refusals;
    uint64_t last_refused, accepted; /* when those tries began */
};

/*
 * The poll is the real transfer, repeated. The time is taken before each try, so a process that
 * was descheduled still gets one try after the deadline.
 */
static int poll_with(struct ddc_device *device, const struct ddcprog_message *messages,
                     size_t count, uint64_t allowed, struct polls *polls)
{
    *polls = (struct polls){.accepted = ddc_now(&device->clock)};
    const uint64_t began = polls->accepted;
    const uint64_t deadline = began + allowed;
    for (;;) {
        int result = device->bus.transfer(device->bus.context, messages, count);
        note_transfer_time(device, messages, count, polls->accepted);
        if (is_final(result) || (++polls->refusals >= QUICK_TRIES && polls->accepted >= deadline))
            return result;
        polls->last_refused = polls->accepted;
        ddc_wait(&device->clock, device->cycle_began
                                     ? gap_in_write_cycle(device, polls->last_refused)
                                     : gap_without_write(polls->last_refused - began, allowed));
        polls->accepted = ddc_now(&device->clock);
    }
}

static bool reserved_address_answers(struct ddc_device *device)
{
    uint8_t value;
    const struct ddcprog_message probe = {DDC_RESERVED_ADDRESS, true, 1, &value};
    return device->bus.transfer(device->bus.context, &probe, 1) == 0;
}

bool ddc_is_seen_to_hide_nacks(struct ddc_device *device)
{
    enum ddc_fact *shows_nacks = &device->observed.path.shows_nacks;
    if (*shows_nacks == FACT_UNKNOWN && ddc_may_probe(device) && reserved_address_answers(device))
        *shows_nacks = FACT_NO;
    return *shows_nacks == FACT_NO;
}

/* One failure may be a chance error on the bus, so the reserved address is probed twice. */
bool ddc_shows_nacks(struct ddc_device *device)
{
    struct ddc_path_observations *path = &device->observed.path;
    if (!ddc_may_probe(device))
        return true; /* an SMBus controller always does */
    for (int tries = 0; tries < 2 && path->shows_nacks == FACT_UNKNOWN; tries++) {
        uint64_t began = ddc_now(&device->clock);
        if (reserved_address_answers(device))
            path->shows_nacks = FACT_NO;
        else if (tries)
            path->shows_nacks = FACT_YES;
        path->round_trip = ddc_now(&device->clock) - began;
    }
    return path->shows_nacks == FACT_YES;
}

static void learn_cycle(struct ddc_device *device, const struct polls *polls, bool slept,
                        struct ddc_transfer_time write)
{
    struct ddc_observations *observed = &device->observed;
    uint64_t accepted = polls->accepted - device->cycle_began;
    if (polls->refusals > 1)
        observed->path.shows_nacks = FACT_YES;
    if (polls->refusals)
        learn_longer(device, polls->last_refused - device->cycle_began, accepted);
    else if (slept)
        learn_shorter(&observed->cycle);
    /* The write's answer and this transfer each spent up to a round trip in the adapter. */
    if (polls->refusals < 2 && ddc_shows_nacks(device) && !observed->cycle.busy_for &&
        observed->path.round_trip)
        observed->cycle.last_had_no_cycle = accepted + time_lost(device, write) +
                                                time_lost(device, observed->cycle.last_transfer) +
                                                2 * observed->path.round_trip <
                                            SHORTEST_CYCLE;
}

static int exchange_after_write(struct ddc_device *device, const struct ddcprog_message *messages,
                                size_t count)
{
    struct ddc_observations *observed = &device->observed;
    struct polls polls;
    if (observed->path.shows_nacks != FACT_NO) {
        const struct ddc_transfer_time write = observed->cycle.last_transfer;
        bool slept = sleep_through_cycle(device);
        int result = poll_with(device, messages, count, LONGEST_CYCLE, &polls);
        if (result == 0)
            learn_cycle(device, &polls, slept, write);
        if (result || observed->path.shows_nacks != FACT_NO)
            return result;
        /* That acknowledge meant nothing, and nor did anything learnt so far. */
        observed->cycle = (struct ddc_cycle_observations){.last_write = observed->cycle.last_write};
        device->result.write_cycle_us = 0;
        device->cycle_began = ddc_now(&device->clock);
    }
    ddc_wait_until(&device->clock, device->cycle_began + full_cycle(device));
    return poll_with(device, messages, count, 0, &polls);
}

int ddc_exchange(struct ddc_device *device, const struct ddcprog_message *messages, size_t count,
                 bool waits_for_others)
{
    struct polls polls;
    int result = device->cycle_began
                     ? exchange_after_write(device, messages, count)
                     : poll_with(device, messages, count,
                                 waits_for_others ? cycle_timeout(device) : 0, &polls);
    if (result != -EOPNOTSUPP)
        device->cycle_began = 0;
    return result;
}

void ddc_cycle_may_have_begun(struct ddc_device *device)
{
    device->observed.cycle.last_write = device->cycle_began = ddc_now(&device->clock);
    device->observed.cycle.last_had_no_cycle = false;
}

bool ddc_wait_for_hidden_cycle(struct ddc_device *device)
{
    uint64_t last_write = device->observed.cycle.last_write;
    if (!last_write || device->observed.path.shows_nacks != FACT_NO ||
        ddc_now(&device->clock) >= last_write + LONGEST_CYCLE)
        return false;
    ddc_wait_until(&device->clock, last_write + LONGEST_CYCLE);
    return true;
}

void ddc_wait_for_cycle(struct ddc_device *device)
{
    if (device->cycle_began)
        ddc_wait_until(&device->clock, device->cycle_began + LONGEST_CYCLE);
    device->cycle_began = 0;
}
