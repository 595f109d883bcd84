/* SPDX-License-Identifier: MIT */
#include "eeprom/reading.h"

#include "base/util.h"
#include "eeprom/polling.h"
#include "eeprom/transfer.h"
#include "image/edid.h"

#include <string.h>

/* In a vote, a value must be read this many more times than any other. Noise can make two reads
 * agree. */
#define CLEAN_BUS_MARGIN 2
#define NOISY_BUS_MARGIN 5
#define MAX_VOTES 32

/* If more than one byte in this many differs between reads, every byte is read singly. */
#define CLEAN_BUS_MISMATCH_RATIO 8
#define NOISY_BUS_MISMATCH_RATIO 2

/* Some adapters repeat this many bytes from the start of a read to its end. */
#define PATTERN ((size_t)4)

/* A range of one block that is being read. */
struct reading {
    struct ddc_device *device;
    size_t offset, size;
    uint8_t *data;
    bool has_mismatch[BLOCK];
};

static enum ddcprog_status fail_reads_vary(struct ddc_device *device, size_t offset)
{
    const char *known = device->adapter.noise_hint;
    ddc_describe(&device->error, DDCPROG_CAUSE_READS_VARY,
                 "reads of byte %02zXh will not agree\n%s%s", offset,
                 known ? known
                       : "reseat or shorten the cable, check the pull-ups, or lower the speed",
                 ddc_is_named(device) ? ""
                                      : "; a part with two address bytes, such as a 24C32, is not "
                                        "supported and can read like this");
    device->error.view.offset = (int32_t)offset;
    return DDCPROG_UNREACHABLE;
}

static enum ddcprog_status vote_on_byte(struct ddc_device *device, size_t offset, uint8_t *value)
{
    bool *reads_vary = &device->observed.path.reads_vary;
    unsigned margin = 0;
    for (unsigned votes = 0; margin < (*reads_vary ? NOISY_BUS_MARGIN : CLEAN_BUS_MARGIN);
         votes++) {
        if (votes == MAX_VOTES)
            return fail_reads_vary(device, offset);
        uint8_t seen;
        int result = ddc_read_once(device, offset, &seen, 1);
        if (result)
            return ddc_bus_failure(device, result);
        if (margin == 0)
            *value = seen;
        *reads_vary |= seen != *value;
        margin = seen == *value ? margin + 1 : margin - 1;
    }
    return DDCPROG_OK;
}

/* The last two bytes end a transfer in nearly every read, where some adapters garble a byte. */
static bool needs_vote(const struct reading *reading, size_t index)
{
    return reading->has_mismatch[index] || index + 2 >= reading->size;
}

/* At the first sign of noise, what was accepted on less evidence is read again. */
static enum ddcprog_status vote(struct reading *reading, bool on_all)
{
    struct ddc_device *device = reading->device;
    for (size_t i = 0; i < reading->size;) {
        bool was_varying = device->observed.path.reads_vary;
        enum ddcprog_status status =
            on_all || needs_vote(reading, i)
                ? vote_on_byte(device, reading->offset + i, &reading->data[i])
                : DDCPROG_OK;
        if (status)
            return status;
        bool noise_is_new = device->observed.path.reads_vary != was_varying;
        on_all |= noise_is_new;
        i = noise_is_new ? 0 : i + 1;
    }
    device->result.reads_repeated |= device->observed.path.reads_vary;
    return DDCPROG_OK;
}

static bool reads_as(struct ddc_device *device, size_t offset, const uint8_t *data, size_t size)
{
    uint8_t again[BLOCK];
    return ddc_read_once(device, offset, again, size) == 0 && memcmp(again, data, size) == 0;
}

/*
 * Where a block is split for a second read. The offsets are odd and all different, so that the
 * pieces also differ behind an adapter that splits reads at a power of two.
 */
static const struct split {
    size_t early, late;
} splits[NOISY_BUS_MARGIN - 1] = {{1, 67}, {3, 45}, {5, 89}, {7, 27}};

/*
 * Reads again in four pieces, the last of them one byte long. So the bytes have other places in
 * their transfers than in a read of the whole, and going backwards shows a part that ignores the
 * offset. Returns how many bytes have differed so far.
 */
static size_t cross_check(struct reading *reading, struct split split)
{
    size_t size = reading->size;
    size_t early = split.early < size ? split.early : 1;
    const size_t edges[] = {0, early, split.late < size ? split.late : early, size - 1, size};
    uint8_t again[BLOCK];
    for (size_t i = COUNT_OF(edges) - 1; i-- > 0;) {
        if (ddc_read_once(reading->device, reading->offset + edges[i], again + edges[i],
                          edges[i + 1] - edges[i]))
            return size;
    }
    size_t mismatches = 0;
    for (size_t i = 0; i < size; i++) {
        reading->has_mismatch[i] |= again[i] != reading->data[i];
        mismatches += reading->has_mismatch[i];
    }
    return mismatches;
}

static bool is_pattern(const uint8_t *data, size_t size)
{
    return size > PATTERN && memcmp(data, data + PATTERN, size - PATTERN) == 0;
}

/* A repeating pattern reads the same however it is split. An SMBus read ends after 32 bytes. */
static bool starts_repeating(const struct reading *reading)
{
    return is_pattern(reading->data, min_size(reading->size, 32)) &&
           !reading->device->observed.path.long_reads_work;
}

static enum ddcprog_status resolve_noise(struct reading *reading)
{
    size_t mismatches = 0;
    for (size_t i = 0;
         i < COUNT_OF(splits) && mismatches * NOISY_BUS_MISMATCH_RATIO <= reading->size; i++)
        mismatches = cross_check(reading, splits[i]);
    return vote(reading,
                mismatches * NOISY_BUS_MISMATCH_RATIO > reading->size || starts_repeating(reading));
}

/*
 * Single reads of a byte are accepted when two agree, and rare noise can flip the same bit twice.
 * Where no checksum would show that, a third read does.
 */
static enum ddcprog_status confirm_single_reads(struct reading *reading)
{
    bool *reads_vary = &reading->device->observed.path.reads_vary;
    if (*reads_vary || reading->size != BLOCK || ddc_sum(reading->data, BLOCK) == 0 ||
        ddc_is_blank(reading->data, BLOCK))
        return DDCPROG_OK;
    for (size_t i = 0; i < BLOCK && !*reads_vary; i++)
        *reads_vary = !reads_as(reading->device, reading->offset + i, reading->data + i, 1);
    return *reads_vary ? vote(reading, true) : DDCPROG_OK;
}

/* A long read that is wrong in the same way again is the adapter's doing; otherwise it is noise. */
static enum ddcprog_status confirm_or_correct(struct reading *reading)
{
    struct ddc_device *device = reading->device;
    struct ddc_path_observations *path = &device->observed.path;
    if (path->reads_vary)
        return resolve_noise(reading);
    size_t mismatches = cross_check(reading, splits[0]);
    /* Rare noise can flip the same bit twice. Where no checksum would show that, a third read does.
     */
    if (!mismatches && reading->size == BLOCK && ddc_sum(reading->data, BLOCK) != 0 &&
        !reads_as(device, reading->offset, reading->data, BLOCK)) {
        path->reads_vary = true;
        return resolve_noise(reading);
    }
    bool distrusts_all =
        starts_repeating(reading) || mismatches * CLEAN_BUS_MISMATCH_RATIO > reading->size;
    if (!mismatches && !distrusts_all) {
        path->long_reads_work |= reading->size >= 2 * PATTERN;
        return DDCPROG_OK;
    }
    uint8_t first[BLOCK];
    memcpy(first, reading->data, reading->size);
    if (mismatches && !reads_as(device, reading->offset, first, reading->size)) {
        path->reads_vary = true;
        return resolve_noise(reading);
    }
    /* An adapter that garbles may have got a byte wrong in both reads, or in one beside noise. */
    for (size_t i = 1; i < COUNT_OF(splits) && !distrusts_all; i++)
        cross_check(reading, splits[i]);
    enum ddcprog_status status = vote(reading, distrusts_all);
    if (status || memcmp(first, reading->data, reading->size) == 0)
        return status;
    device->result.reads_repeated = true;
    if (!path->reads_vary)
        path->garbles =
            distrusts_all && reading->size > DDC_MAX_PAGE ? GARBLES_LONG_READS : GARBLES_SOME_BYTES;
    return DDCPROG_OK;
}

/*
 * A part that drops out in mid-read leaves the rest FFh, and no adapter reports that. In a blank
 * block the byte to ask for is the version, which is in the page that every write begins with.
 */
static bool blank_tail_is_real(const struct reading *reading)
{
    size_t size = reading->size;
    size_t tail = size;
    while (tail && reading->data[tail - 1] == 0xff)
        tail--;
    /* In a read back, 7Fh is not in question: it has not been written, and is read after it is. */
    if (tail == size || (reading->device->phase == DDCPROG_PHASE_VERIFY &&
                         reading->offset + tail == DDCPROG_FUSE_OFFSET))
        return true;
    /* Two bytes are read only to see that a write was stored, and the whole block is read after
     * that. */
    if (size == 2 && tail == 1)
        return true;
    tail = !tail && size == BLOCK ? EDID_VERSION : tail;
    return reads_as(reading->device, reading->offset + tail, reading->data + tail, 1) &&
           (tail + 1 == size ||
            reads_as(reading->device, reading->offset + size - 1, reading->data + size - 1, 1));
}

/* Until a long read has been seen to work, a pattern such as FFh is asked for piece by piece. */
static bool pattern_is_real(const struct reading *reading)
{
    struct ddc_device *device = reading->device;
    if (!is_pattern(reading->data, reading->size))
        device->observed.path.long_reads_work |= reading->size >= 2 * PATTERN;
    else if (!device->observed.path.long_reads_work && !device->expects_blank)
        for (size_t at = PATTERN; at < reading->size; at += PATTERN) {
            if (!reads_as(device, reading->offset + at, reading->data + at,
                          min_size(PATTERN, reading->size - at)))
                return false;
        }
    return true;
}

static bool needs_no_second_read(const struct reading *reading, struct ddc_likely likely)
{
    const struct ddc_device *device = reading->device;
    if (device->observed.path.garbles)
        return false;
    if (likely.earlier && memcmp(reading->data, likely.earlier, reading->size) == 0)
        return pattern_is_real(reading);
    bool is_expected =
        likely.expected && memcmp(reading->data, likely.expected, reading->size) == 0;
    bool is_new_part = reading->size == BLOCK && device->phase == DDCPROG_PHASE_READ &&
                       ddc_is_blank(reading->data, BLOCK);
    /* Where NACKs are hidden, one lost transfer reads as a blank block. */
    if (is_new_part && !device->expects_blank &&
        !reads_as(reading->device, reading->offset, reading->data, BLOCK))
        return false;
    return (is_expected || is_new_part) && blank_tail_is_real(reading) && pattern_is_real(reading);
}

static bool read_whole(struct reading *reading)
{
    struct ddc_device *device = reading->device;
    if (device->observed.path.garbles == GARBLES_LONG_READS)
        return false;
    int result = ddc_read_once(device, reading->offset, reading->data, reading->size);
    /* This very read may have shown that the adapter hides NACKs. */
    if (ddc_wait_for_hidden_cycle(device))
        result = ddc_read_once(device, reading->offset, reading->data, reading->size);
    return result == 0;
}

enum ddcprog_status ddc_read_exact(struct ddc_device *device, size_t offset, uint8_t *data,
                                   size_t size, struct ddc_likely likely)
{
    struct reading reading = {device, offset, size, data, {0}};
    ddc_wait_for_hidden_cycle(device);
    bool has_whole = read_whole(&reading);
    if (has_whole && needs_no_second_read(&reading, likely))
        return DDCPROG_OK;
    enum ddcprog_status status =
        has_whole && size > 2 ? confirm_or_correct(&reading) : vote(&reading, true);
    if (!status && device->phase == DDCPROG_PHASE_READ &&
        device->observed.path.garbles == GARBLES_LONG_READS)
        status = confirm_single_reads(&reading);
    /* These bytes were asked for at several offsets, so the part has understood each of them. */
    if (!status && offset == 0 && size == BLOCK && ddc_base_is_valid(data))
        device->observed.has_one_address_byte = FACT_YES;
    return status;
}
