/* SPDX-License-Identifier: MIT */
/* Puts several bad reads of one EDID to a vote. */
#include "base/util.h"
#include "image/check/plausible.h"
#include "image/image.h"
#include "image/repair/candidate.h"

#include <stdlib.h>
#include <string.h>

/* Reads of one block differ in no more bytes than this. */
#define MAX_ERRORS 24

/* The checksum may settle this many tied bytes; each guess could pass it by chance. */
#define MAX_TIES 2

/* In a long log, noise makes some reads look like another EDID. One in this many may do so. */
#define READS_PER_OUTLIER 10

struct read {
    struct read *next;
    size_t copies, size;
    bool is_valid; /* so it has no vote, and can only contradict the result */
    uint8_t data[];
};

struct poll {
    struct read *reads;
    size_t voters; /* different damaged reads */
    size_t size;   /* of the longest of them */
    bool has_no_memory;
};

static bool has_good_checksums(const struct ddcprog_image *image, size_t size)
{
    for (size_t index = 1; index < size / BLOCK; index++) {
        if (ddc_holds_block(image->data, size, index) &&
            ddc_sum(image->data + index * BLOCK, BLOCK))
            return false;
    }
    return ddc_base_is_valid(image->data);
}

static void collect(void *context, const struct ddcprog_dump *dump, struct ddcprog_image *image)
{
    struct poll *poll = context;
    size_t size = image->size / BLOCK * BLOCK;
    /* A read that broke off or slipped says nothing about the bytes in their places. */
    if (dump->is_refused || !size || ddc_classify(image->data, size) != DDCPROG_CONTENTS_EDID ||
        ddc_broken_off_at(image->data) || ddc_slipped_descriptor(image->data))
        return;
    struct read *read = malloc(sizeof *read + size);
    poll->has_no_memory |= !read;
    if (!read)
        return;
    *read = (struct read){poll->reads, dump->copies, size, has_good_checksums(image, size)};
    memcpy(read->data, image->data, size);
    poll->reads = read;
    if (read->is_valid)
        return;
    poll->voters++;
    poll->size = max_size(poll->size, size);
}

static bool has_block(const struct read *read, size_t index)
{
    return ddc_holds_block(read->data, read->size, index);
}

struct tally {
    uint8_t leaders[2];
    size_t leader_count;
};

static struct tally count_votes(const struct read *const *voters, size_t count, size_t at)
{
    size_t votes[UINT8_MAX + 1] = {0};
    size_t most = 0;
    for (size_t i = 0; i < count; i++) {
        votes[voters[i]->data[at]] += voters[i]->copies;
        most = max_size(most, votes[voters[i]->data[at]]);
    }
    struct tally tally = {0};
    for (size_t value = 0; value <= UINT8_MAX; value++) {
        if (votes[value] == most)
            tally.leaders[tally.leader_count++ % 2] = (uint8_t)value;
    }
    return tally;
}

struct ties {
    size_t count;
    size_t at[MAX_TIES];
    uint8_t values[MAX_TIES][2];
};

static void choose(uint8_t *block, const struct ties *ties, unsigned choices)
{
    for (size_t i = 0; i < ties->count; i++)
        block[ties->at[i]] = ties->values[i][choices >> i & 1];
}

static bool settle_ties(uint8_t *block, const struct ties *ties)
{
    unsigned passed = 0;
    unsigned right = 0;
    for (unsigned choices = 0; choices < 1U << ties->count; choices++) {
        choose(block, ties, choices);
        if (ddc_sum(block, BLOCK) == 0) {
            passed++;
            right = choices;
        }
    }
    choose(block, ties, right);
    return !ties->count || passed == 1;
}

/* `voters` is room for every read. Filler has a vote only where no read has anything else. */
static bool vote_on_block(const struct poll *poll, const struct read **voters, size_t index,
                          uint8_t *block)
{
    size_t count = 0;
    for (const struct read *read = poll->reads; read; read = read->next) {
        if (!read->is_valid && has_block(read, index))
            voters[count++] = read;
        else if (!read->is_valid && index * BLOCK < read->size)
            memcpy(block, read->data + index * BLOCK, BLOCK);
    }
    struct ties ties = {0};
    for (size_t at = 0; count && at < BLOCK; at++) {
        struct tally tally = count_votes(voters, count, index * BLOCK + at);
        block[at] = tally.leaders[0];
        if (tally.leader_count == 1)
            continue;
        if (tally.leader_count > 2 || ties.count == MAX_TIES)
            return false;
        ties.at[ties.count] = at;
        memcpy(ties.values[ties.count++], tally.leaders, 2);
    }
    return settle_ties(block, &ties);
}

/* Noise seldom hits the identity and the checksum at once, or leaves their sum as it was. */
static bool is_other_unit(const uint8_t *read, const uint8_t *result)
{
    bool is_own[DDCPROG_BLOCK_SIZE];
    ddc_mark_own_bytes(result, 0, is_own);
    bool differs = false;
    uint8_t difference = 0;
    for (size_t at = EDID_MAKER; at < EDID_CHECKSUM; at++) {
        if (is_own[at] || at < EDID_SERIAL) {
            differs |= read[at] != result[at];
            difference = (uint8_t)(difference + read[at] - result[at]);
        }
    }
    return differs && (read[EDID_CHECKSUM] != result[EDID_CHECKSUM] || !difference);
}

/* The most bytes in which a block of the read differs from the result. */
static size_t count_errors(const struct read *read, const struct ddcprog_image *result)
{
    size_t most = 0;
    for (size_t index = 0; index < result->size / BLOCK; index++) {
        size_t errors = 0;
        if (!has_block(read, index))
            continue;
        for (size_t at = index * BLOCK; at < (index + 1) * BLOCK; at++)
            errors += read->data[at] != result->data[at];
        most = max_size(most, errors);
    }
    return most;
}

/*
 * How many voters are reads of the result. 0 if more than a few are reads of something else, or
 * valid reads contradict it: the file then holds several EDIDs.
 */
static size_t count_supporters(const struct poll *poll, const struct ddcprog_image *result)
{
    bool is_result_valid = has_good_checksums(result, result->size);
    size_t supporters = 0;
    size_t outliers = 0;
    for (const struct read *read = poll->reads; read; read = read->next) {
        size_t errors = count_errors(read, result);
        bool is_of_result = errors <= MAX_ERRORS && !is_other_unit(read->data, result->data);
        bool contradicts = read->is_valid && is_of_result && errors;
        if (contradicts && !is_result_valid)
            return 0;
        if (contradicts || (!read->is_valid && !is_of_result))
            outliers += read->copies;
        else if (!read->is_valid)
            supporters += read->copies;
    }
    return outliers <= (supporters + outliers) / READS_PER_OUTLIER ? supporters : 0;
}

static enum ddcprog_status decide(const struct poll *poll, struct ddcprog_image *result,
                                  size_t *reads, struct ddc_detail *error)
{
    if (poll->voters < 2)
        return FAIL(error, DIFFERS, USAGE,
                    "the file holds no two different damaged reads\nload it without a vote");
    const struct read **voters = calloc(poll->voters, sizeof(const struct read *));
    if (!voters)
        return FAIL_NO_MEMORY(error);
    bool is_settled = true;
    result->size = poll->size;
    for (size_t index = 0; is_settled && index < poll->size / BLOCK; index++)
        is_settled = vote_on_block(poll, voters, index, result->data + index * BLOCK);
    free(voters);
    *reads = is_settled ? count_supporters(poll, result) : 0;
    if (*reads)
        return DDCPROG_OK;
    return FAIL(error, DIFFERS, SEVERAL_EDIDS,
                "the file's %zu damaged dumps do not agree on one EDID\npick one", poll->voters);
}

enum ddcprog_status ddcprog_image_vote(struct ddcprog_image *image, const void *file, size_t size,
                                       size_t *reads)
{
    struct poll poll = {0};
    *reads = 0;
    struct ddcprog_image *result = ddcprog_image_new();
    if (!result)
        return FAIL_NO_MEMORY(&image->error);
    enum ddcprog_status status = ddcprog_image_parse_each(result, file, size, 0, collect, &poll);
    if (status)
        ddc_detail_copy(&image->error, &result->error.view);
    else if (poll.has_no_memory)
        status = FAIL_NO_MEMORY(&image->error);
    else
        status = decide(&poll, result, reads, &image->error);
    if (!status)
        ddcprog_image_copy(image, result);
    for (struct read *next; poll.reads; poll.reads = next) {
        next = poll.reads->next;
        free(poll.reads);
    }
    ddcprog_image_free(result);
    return status;
}
