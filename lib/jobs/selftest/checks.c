/* SPDX-License-Identifier: MIT */
#include "jobs/selftest/checks.h"

#include "base/util.h"
#include "eeprom/parts.h"

#include <stdarg.h>
#include <stdio.h>

static const char *const names[CHECK_COUNT] = {
    [CHECK_SCL] = "scl",           [CHECK_SDA] = "sda",
    [CHECK_ANSWER] = "answer",     [CHECK_READS] = "reads",
    [CHECK_WRITE] = "write",       [CHECK_WRITE_CYCLE] = "write-cycle",
    [CHECK_VCLK] = "vclk",         [CHECK_WP] = "wp",
    [CHECK_POWER] = "power",       [CHECK_PROTECTED_ANSWER] = "protected-answer",
    [CHECK_PAGE] = "page",         [CHECK_SIZE] = "size",
    [CHECK_UPPER] = "upper",       [CHECK_ADDRESSES] = "addresses",
    [CHECK_DDC1] = "ddc1",         [CHECK_NINTH_BIT] = "ninth-bit",
    [CHECK_RECOVERY] = "recovery", [CHECK_RECOVERY_SYNC] = "recovery-sync",
    [CHECK_PART] = "part",
};

void ddc_checks_begin(struct ddc_checks *checks)
{
    checks->count = CHECK_COUNT;
    checks->traits = (struct ddc_traits){0};
    checks->stream_clock = STREAM_NOT_TRIED;
    for (enum ddc_check_id id = 0; id < CHECK_COUNT; id++)
        ddc_check_set(checks, id, DDCPROG_CHECK_SKIPPED, "the test did not get this far");
}

void ddc_check_set(struct ddc_checks *checks, enum ddc_check_id id,
                   enum ddcprog_check_result result, const char *format, ...)
{
    struct ddc_check *check = &checks->items[id];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(check->message, sizeof check->message, format, arguments);
    va_end(arguments);
    check->view = (struct ddcprog_check){names[id], result, check->message};
}

enum ddc_check_id ddc_chief_failure(const struct ddc_checks *checks)
{
    /* A wrong part makes a wire look dead, and a dead wire makes the write fail. */
    static const enum ddc_check_id causes[] = {CHECK_SCL,  CHECK_SDA,  CHECK_ANSWER, CHECK_READS,
                                               CHECK_PART, CHECK_VCLK, CHECK_WP};
    for (size_t i = 0; i < COUNT_OF(causes); i++) {
        if (ddc_check_failed(checks, causes[i]))
            return causes[i];
    }
    enum ddc_check_id id = 0;
    while (id < CHECK_COUNT && !ddc_check_failed(checks, id))
        id++;
    return id;
}

static bool allows(enum ddc_fact seen, bool truth)
{
    return seen == FACT_UNKNOWN || (seen == FACT_YES) == truth;
}

/* On some makers' 24C02, WP protects only the upper half. Blank, that looks like none at all. */
static bool may_have_protected_half(const struct ddc_traits *traits,
                                    const struct ddcprog_part *part)
{
    return traits->upper_half_may_be_protected && part->wp == DDCPROG_WP_HIGH &&
           part->size > DDCPROG_BLOCK_SIZE;
}

/*
 * A row that stands for several makers' parts holds the smallest page among them. An unconfirmed
 * fact keeps a row off the list, unless that is the part named.
 */
static bool fits(const struct ddc_traits *traits, const struct ddcprog_part *part)
{
    const struct ddc_part_row *row = ddc_part_row(part);
    unsigned waived = part == traits->named ? row->unconfirmed : 0;
    bool is_generic = row->addressing == ANSWERS_EITHER;
    bool page_fits = !traits->page_size || traits->page_size == part->page_size ||
                     (is_generic && traits->page_size > part->page_size);
    bool recovery_fits =
        (waived & UNCONFIRMED_RECOVERY) || allows(traits->returns_to_ddc1, part->returns_to_ddc1);
    bool addressing_fits = is_generic || (waived & UNCONFIRMED_ADDRESSING) ||
                           allows(traits->ignores_address_bits, row->addressing == ANSWERS_ALL);
    bool size_fits = may_have_protected_half(traits, part) ||
                     allows(traits->has_upper_half, part->size > DDCPROG_BLOCK_SIZE);
    return traits->has_answered && !traits->is_volatile && page_fits && recovery_fits &&
           addressing_fits && size_fits && allows(traits->has_vclk, part->has_ddc1) &&
           allows(traits->has_wp, part->wp != DDCPROG_WP_NONE);
}

const struct ddcprog_part *ddc_could_be(const struct ddc_traits *traits, size_t index)
{
    for (size_t i = 0; ddcprog_part_at(i); i++) {
        if (fits(traits, ddcprog_part_at(i)) && index-- == 0)
            return ddcprog_part_at(i);
    }
    return NULL;
}

void ddc_check_name(struct ddc_checks *checks, const struct ddcprog_part *named)
{
    char list[400] = "";
    checks->traits.named = named;
    for (size_t i = 0; ddc_could_be(&checks->traits, i); i++)
        ddc_append(list, sizeof list, "%s%s", i ? ", " : "",
                   ddc_could_be(&checks->traits, i)->name);
    if (named && !fits(&checks->traits, named))
        REPORT(checks, PART, FAIL,
               "it does not behave as the %s does; of the known parts, it could be: %s",
               named->name, list[0] ? list : "none");
    else if (named && may_have_protected_half(&checks->traits, named))
        REPORT(checks, PART, FAIL,
               "it stores no write from 80h on: either it is smaller than the %s, or WP is high "
               "and that half is write-protected",
               named->name);
    else if (list[0])
        REPORT(checks, PART, PASS, "as far as it could be tried, it behaves as: %s", list);
    else
        REPORT(checks, PART, SKIPPED, "it behaves as none of the known parts");
}
