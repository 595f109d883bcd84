/* SPDX-License-Identifier: MIT */
/* A self-test's results, and what they say about which part it is. */
#ifndef DDC_CHECKS_H
#define DDC_CHECKS_H

#include "eeprom/observations.h"

enum ddc_check_id {
    CHECK_SCL,
    CHECK_SDA,
    CHECK_ANSWER,
    CHECK_READS,
    CHECK_WRITE,
    CHECK_WRITE_CYCLE,
    CHECK_VCLK,
    CHECK_WP,
    CHECK_POWER,
    CHECK_PROTECTED_ANSWER,
    CHECK_PAGE,
    CHECK_SIZE,
    CHECK_UPPER,
    CHECK_ADDRESSES,
    CHECK_DDC1,
    CHECK_NINTH_BIT,
    CHECK_RECOVERY,
    CHECK_RECOVERY_SYNC,
    CHECK_PART,
    CHECK_COUNT,
};

/* How the part has behaved. A size of 0 is unknown. */
struct ddc_traits {
    const struct ddcprog_part *named; /* or NULL */
    bool has_answered;
    size_t page_size;
    enum ddc_fact has_upper_half, has_vclk, has_wp, ignores_address_bits, returns_to_ddc1;
    bool is_volatile;
    bool upper_half_may_be_protected; /* it reads FFh and stores no write, and WP is unproved */
};

/* Which of the socket's lines clocked the DDC1 stream out, and so goes to the VCLK pin. */
enum ddc_stream_clock {
    STREAM_NOT_TRIED,
    STREAM_ON_NO_LINE,
    STREAM_ON_VCLK_LINE,
    STREAM_ON_INVERTED_VCLK_LINE,
    STREAM_ON_WP_LINE,
};

struct ddc_checks {
    size_t count; /* 0 until a self-test has begun */
    struct ddc_check {
        struct ddcprog_check view;
        char message[560];
    } items[CHECK_COUNT];
    struct ddc_traits traits;
    enum ddc_stream_clock stream_clock;
};

/* Every check starts as skipped. */
void ddc_checks_begin(struct ddc_checks *checks);

void ddc_check_set(struct ddc_checks *checks, enum ddc_check_id id,
                   enum ddcprog_check_result result, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* The same, with both enums by their short names. */
#define REPORT(checks, id, result, ...)                                                            \
    ddc_check_set(checks, CHECK_##id, DDCPROG_CHECK_##result, __VA_ARGS__)

/* Ends the message of a line that may work the wrong way round. */
#define POLARITY_NOTE "the line needs :inverted added or removed"

static inline bool ddc_check_passed(const struct ddc_checks *checks, enum ddc_check_id id)
{
    return checks->items[id].view.result == DDCPROG_CHECK_PASS;
}

static inline bool ddc_check_failed(const struct ddc_checks *checks, enum ddc_check_id id)
{
    return checks->items[id].view.result == DDCPROG_CHECK_FAIL;
}

/* The failure that best explains the others, or CHECK_COUNT if none failed. */
enum ddc_check_id ddc_chief_failure(const struct ddc_checks *checks);

/* The parts of the table that have these traits, by index from 0; NULL after the last. */
const struct ddcprog_part *ddc_could_be(const struct ddc_traits *traits, size_t index);

/* Sets the check of the part's name. `named` may be NULL. */
void ddc_check_name(struct ddc_checks *checks, const struct ddcprog_part *named);

#endif
