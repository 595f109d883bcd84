/* SPDX-License-Identifier: MIT */
#include "eeprom/polling.h"

#include "base/util.h"

#define QUICK_TRIES 3
#define EAGER_WINDOW US(600) /* polls come back to back only this close to the expected end */
#define EAGER_GAP US(1)
#define IDLE_GAP US(150)
#define LEAST_DOUBT US(2)
#define JITTER US(15)
#define SHORTEST_CYCLE US(1000) /* no EEPROM is ready sooner than this after a write */
#define LONGEST_CYCLE MS(100)   /* and a part far outside its datasheet may take this long */
#define OVERDUE_GAP MS(5)
#define NAP US(100)
#define NAP_OVERSHOOT US(70)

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
static uint64_t best_guess(const struct ddc_cycle_account *cycle)
{
    uint64_t guess = (cycle->busy_for + cycle->ready_after) / 2 + JITTER;
    return guess < cycle->ready_after ? guess : cycle->ready_after;
}

/*
 * Buses are shared, so the cycle is slept through. A processor that is left idle for milliseconds
 * wakes late, hence the naps. Returns whether any of the cycle was left.
 */
static bool sleep_through_cycle(struct ddc_device *device)
{
    const struct ddc_cycle_account *cycle = &device->account.cycle;
    bool avoids_polls = device->adapter.logs_nacks && cycle->busy_for;
    uint64_t end = device->cycle_began + (avoids_polls ? full_cycle(device) : best_guess(cycle));
    if (!device->cycle_began || ddc_now(&device->clock) >= end)
        return false;
    for (uint64_t now; (now = ddc_now(&device->clock)) < end;)
        ddc_wait(&device->clock,
                 end - now > NAP + NAP_OVERSHOOT ? NAP : (end - now < NAP ? end - now : NAP / 2));
    return true;
}

/* Each try that is accepted at once doubles the doubt, in case the cycle has become shorter. */
static void learn_shorter(struct ddc_cycle_account *cycle)
{
    cycle->ready_after = best_guess(cycle);
    cycle->doubt = cycle->doubt * 2 + LEAST_DOUBT;
    cycle->doubt = cycle->doubt < cycle->busy_for / 2 ? cycle->doubt : cycle->busy_for / 2;
    cycle->busy_for -= cycle->doubt;
}

static void learn_longer(struct ddc_device *device, uint64_t refused, uint64_t accepted)
{
    struct ddc_cycle_account *cycle = &device->account.cycle;
    cycle->busy_for = refused < full_cycle(device) ? refused + 1 : full_cycle(device);
    cycle->doubt = 0;
    /* An acceptance says little if the process was descheduled before it. */
    if (cycle->ready_after <= cycle->busy_for)
        cycle->ready_after =
            accepted < cycle->busy_for + EAGER_WINDOW ? accepted : cycle->busy_for + EAGER_WINDOW;
    uint32_t seen_us = (uint32_t)(accepted / US(1));
    if (device->adapter.logs_nacks)
        return; /* the polls were too far apart to time the cycle */
    if (!device->result.write_cycle_us || seen_us < device->result.write_cycle_us)
        device->result.write_cycle_us = seen_us;
}

static uint64_t patience(const struct ddc_device *device)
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
    const struct ddc_cycle_account *cycle = &device->account.cycle;
    if (device->adapter.logs_nacks)
        return full_cycle(device);
    if (refused > device->cycle_began + patience(device))
        return OVERDUE_GAP;
    bool is_due =
        cycle->busy_for && refused < device->cycle_began + cycle->ready_after + EAGER_WINDOW;
    return is_due ? EAGER_GAP : IDLE_GAP;
}

static void note_transfer_time(struct ddc_device *device, const struct ddcprog_message *messages,
                               size_t count, uint64_t began)
{
    struct ddc_transfer_time *time = &device->account.cycle.last_transfer;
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
    uint64_t on_wire = time.bytes * device->account.path.round_trip;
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

static bool gets_answer_from_nobody(struct ddc_device *device)
{
    uint8_t value;
    const struct ddcprog_message knock = {DDC_NOBODYS_ADDRESS, true, 1, &value};
    return device->bus.transfer(device->bus.context, &knock, 1) == 0;
}

bool ddc_is_seen_to_hide_nacks(struct ddc_device *device)
{
    enum ddc_fact *shows_nacks = &device->account.path.shows_nacks;
    if (*shows_nacks == FACT_UNKNOWN && ddc_may_probe(device) && gets_answer_from_nobody(device))
        *shows_nacks = FACT_NO;
    return *shows_nacks == FACT_NO;
}

/* One failure may be a chance error on the bus, so nobody is called twice. */
bool ddc_shows_nacks(struct ddc_device *device)
{
    struct ddc_path_account *path = &device->account.path;
    if (!ddc_may_probe(device))
        return true; /* an SMBus controller always does */
    for (int tries = 0; tries < 2 && path->shows_nacks == FACT_UNKNOWN; tries++) {
        uint64_t began = ddc_now(&device->clock);
        if (gets_answer_from_nobody(device))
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
    struct ddc_account *account = &device->account;
    uint64_t accepted = polls->accepted - device->cycle_began;
    if (polls->refusals > 1)
        account->path.shows_nacks = FACT_YES;
    if (polls->refusals)
        learn_longer(device, polls->last_refused - device->cycle_began, accepted);
    else if (slept)
        learn_shorter(&account->cycle);
    /* The write's answer and this transfer each spent up to a round trip in the adapter. */
    if (polls->refusals < 2 && ddc_shows_nacks(device) && !account->cycle.busy_for &&
        account->path.round_trip)
        account->cycle.last_had_none = accepted + time_lost(device, write) +
                                           time_lost(device, account->cycle.last_transfer) +
                                           2 * account->path.round_trip <
                                       SHORTEST_CYCLE;
}

static int exchange_after_write(struct ddc_device *device, const struct ddcprog_message *messages,
                                size_t count)
{
    struct ddc_account *account = &device->account;
    struct polls polls;
    if (account->path.shows_nacks != FACT_NO) {
        const struct ddc_transfer_time write = account->cycle.last_transfer;
        bool slept = sleep_through_cycle(device);
        int result = poll_with(device, messages, count, LONGEST_CYCLE, &polls);
        if (result == 0)
            learn_cycle(device, &polls, slept, write);
        if (result || account->path.shows_nacks != FACT_NO)
            return result;
        /* That acknowledge meant nothing, and nor did anything learnt so far. */
        account->cycle = (struct ddc_cycle_account){.last_write = account->cycle.last_write};
        device->result.write_cycle_us = 0;
        device->cycle_began = ddc_now(&device->clock);
    }
    ddc_wait_until(&device->clock, device->cycle_began + full_cycle(device));
    return poll_with(device, messages, count, 0, &polls);
}

int ddc_exchange(struct ddc_device *device, const struct ddcprog_message *messages, size_t count,
                 bool is_patient)
{
    struct polls polls;
    int result = device->cycle_began ? exchange_after_write(device, messages, count)
                                     : poll_with(device, messages, count,
                                                 is_patient ? patience(device) : 0, &polls);
    if (result != -EOPNOTSUPP)
        device->cycle_began = 0;
    return result;
}

void ddc_cycle_may_have_begun(struct ddc_device *device)
{
    device->account.cycle.last_write = device->cycle_began = ddc_now(&device->clock);
    device->account.cycle.last_had_none = false;
}

bool ddc_outlast_hidden_cycle(struct ddc_device *device)
{
    uint64_t last_write = device->account.cycle.last_write;
    if (!last_write || device->account.path.shows_nacks != FACT_NO ||
        ddc_now(&device->clock) >= last_write + LONGEST_CYCLE)
        return false;
    ddc_wait_until(&device->clock, last_write + LONGEST_CYCLE);
    return true;
}

void ddc_outlast_cycle(struct ddc_device *device)
{
    if (device->cycle_began)
        ddc_wait_until(&device->clock, device->cycle_began + LONGEST_CYCLE);
    device->cycle_began = 0;
}
