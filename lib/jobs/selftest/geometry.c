/* SPDX-License-Identifier: MIT */
#include "jobs/selftest/geometry.h"

#include "base/util.h"
#include "eeprom/blocks.h"
#include "eeprom/polling.h"
#include "eeprom/reading.h"
#include "eeprom/transfer.h"
#include "jobs/steps.h"

#include <string.h>

#define LARGEST_PAGE 32
#define WRAP_TRIES 2
#define ADDRESSES 8U
#define COMPARED 3 /* bytes, the test byte among them */

/*
 * Writes the two bytes on either side of `edge` with their own values. If a page ends there, the
 * second wraps round to the test byte (24LCS21A, section 4.2), and nothing else changes.
 */
static enum ddcprog_status wraps_at(struct ddc_job *job, size_t edge, enum ddc_fact *wraps)
{
    enum ddcprog_status status = DDCPROG_OK;
    bool is_stored = true;
    if (job->now.data[TEST_OFFSET] == job->now.data[edge])
        status = ddc_step_try_change(job, TEST_OFFSET, ddc_tries_due(job), &is_stored);
    *wraps = FACT_UNKNOWN;
    for (int i = 0; i < WRAP_TRIES && !status && is_stored && *wraps != FACT_YES; i++) {
        uint8_t earlier = job->now.data[TEST_OFFSET];
        bool is_sent = ddc_write_unsplit(job->device, edge - 1, job->now.data + edge - 1, 2) == 0;
        status = ddc_step_read_page(job, TEST_OFFSET, job->now.data);
        if (job->now.data[TEST_OFFSET] != earlier)
            *wraps = FACT_YES;
        else if (is_sent)
            *wraps = FACT_NO;
    }
    return status;
}

enum ddcprog_status ddc_check_page(struct ddc_job *job, struct ddc_checks *checks)
{
    if (!ddc_check_passed(checks, CHECK_WRITE) || ddc_longest_write(job) == 1) {
        REPORT(checks, PAGE, SKIPPED, "%s",
               ddc_check_passed(checks, CHECK_WRITE) ? "this socket writes single bytes"
                                                     : "it needs writes that are always stored");
        return DDCPROG_OK;
    }
    enum ddcprog_status status = DDCPROG_OK;
    enum ddc_fact wraps = FACT_NO;
    size_t edge = 1;
    while (!status && wraps == FACT_NO && edge < LARGEST_PAGE)
        status = wraps_at(job, edge *= 2, &wraps);
    if (status || wraps == FACT_UNKNOWN) {
        REPORT(checks, PAGE, SKIPPED, "a write of two bytes does not get through");
        return status;
    }
    checks->traits.page_size = wraps == FACT_YES ? edge : 2 * edge;
    if (wraps == FACT_YES && edge < job->device->page)
        REPORT(checks, PAGE, FAIL,
               "a write wraps round after only %zu bytes; add page=%zu to the socket", edge, edge);
    else
        REPORT(checks, PAGE, PASS, "a write %s %zu bytes",
               wraps == FACT_YES ? "wraps round after" : "does not wrap round within", edge);
    return DDCPROG_OK;
}

static void report_size(struct ddc_checks *checks, enum ddc_fact has_upper_half, const char *upper)
{
    checks->traits.has_upper_half = has_upper_half;
    REPORT(checks, UPPER, PASS, "%s", upper);
    if (has_upper_half == FACT_UNKNOWN)
        REPORT(checks, SIZE, SKIPPED, "128 bytes or more; only a write that is stored could tell");
    else
        REPORT(checks, SIZE, PASS, "%s",
               has_upper_half == FACT_YES ? "256 bytes or more" : "128 bytes");
}

static enum ddcprog_status try_blank_upper_half(struct ddc_job *job, struct ddc_checks *checks)
{
    const uint8_t value = UPPER_TEST_VALUE;
    enum ddcprog_status status = DDCPROG_OK;
    bool is_stored = false;
    job->size = SEGMENT;
    for (int i = 0; i < WRAP_TRIES && !status && !is_stored; i++)
        status = ddc_step_write(job, BLOCK, &value, 1, &is_stored);
    checks->traits.upper_half_may_be_protected = !is_stored && checks->traits.has_wp != FACT_YES;
    if (!status)
        report_size(checks, is_stored ? FACT_YES : FACT_NO,
                    is_stored ? "at 80h lies memory of its own"
                              : "from 80h on it reads FFh, and stores no write");
    return status;
}

enum ddcprog_status ddc_check_size(struct ddc_job *job, struct ddc_checks *checks)
{
    if (job->before.size < SEGMENT || ddc_refuses_upper_half(job->device, job->now.data)) {
        report_size(checks, FACT_NO, "it does not acknowledge an offset of 80h or more");
        return DDCPROG_OK;
    }
    uint8_t upper;
    enum ddcprog_status status =
        ddc_read_exact(job->device, BLOCK + TEST_OFFSET, &upper, 1, (struct ddc_likely){0});
    if (status)
        return status;
    bool is_blank = ddc_is_blank(job->before.data + BLOCK, BLOCK);
    bool was_copy = memcmp(job->before.data, job->before.data + BLOCK, BLOCK) == 0;
    bool is_marked = job->now.data[TEST_OFFSET] != job->before.data[TEST_OFFSET];
    if (was_copy && is_marked && upper == job->now.data[TEST_OFFSET])
        report_size(checks, FACT_NO, "80h to FFh mirror 00h to 7Fh");
    else if (!is_blank && (is_marked || !was_copy))
        report_size(checks, FACT_YES, "at 80h lies memory of its own");
    else if (is_marked && ddc_check_passed(checks, CHECK_WRITE))
        return try_blank_upper_half(job, checks);
    else
        report_size(checks, FACT_UNKNOWN,
                    is_blank ? "from 80h on it reads FFh"
                             : "80h to FFh read the same as 00h to 7Fh");
    return DDCPROG_OK;
}

static bool shows_this_part(struct ddc_job *job, uint8_t address)
{
    uint8_t seen[COMPARED + 1]; /* some adapters garble the last byte of a read */
    bool is_same = false;
    for (int i = 0; i < 3 && !is_same; i++) /* against noise */
        is_same = ddc_read_neighbour(job->device, address, 0, seen, sizeof seen) == 0 &&
                  memcmp(seen, job->now.data, COMPARED) == 0;
    return is_same;
}

void ddc_check_addresses(struct ddc_job *job, struct ddc_checks *checks)
{
    struct ddc_device *device = job->device;
    if (!ddc_may_probe(device) || (device->address & ~(ADDRESSES - 1)) != DDC_DEFAULT_ADDRESS) {
        REPORT(checks, ADDRESSES, SKIPPED,
               "other addresses are tried only from 0x50 to 0x57, and never on a dangerous bus");
        return;
    }
    bool shows_nacks = ddc_shows_nacks(device);
    bool can_tell = !ddc_is_blank(job->now.data, COMPARED);
    char own[64] = "";
    char others[64] = "";
    unsigned count = 0;
    for (uint8_t address = DDC_DEFAULT_ADDRESS; address < DDC_DEFAULT_ADDRESS + ADDRESSES;
         address++) {
        bool is_own = address == device->address || (can_tell && shows_this_part(job, address));
        count += is_own;
        if (is_own || (shows_nacks && ddc_probe_address(device, address) == 0))
            ddc_append(is_own ? own : others, sizeof own, " 0x%02x", address);
    }
    if (can_tell || (shows_nacks && !others[0]))
        checks->traits.ignores_address_bits = count == ADDRESSES ? FACT_YES : FACT_NO;
    REPORT(checks, ADDRESSES, PASS, "it answers at%s%s%s", own,
           others[0] ? "; so does something at" : "", others);
}
