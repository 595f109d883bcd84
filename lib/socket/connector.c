/* SPDX-License-Identifier: MIT */
#include "socket/connector.h"

#include "base/util.h"
#include "image/edid.h"
#include "socket/quick_read.h"

#include <string.h>

#define MAX_CARD_BUSES 64
#define BY_NUMBER "name the bus by its number: reading each display bus shows which it is"
#define DETECT "run 'echo detect | sudo tee /sys/class/drm/%s/status' or replug that monitor"
#define DUPLICATE_HINT "unplug one of the two monitors, or " BY_NUMBER

struct search {
    const struct ddc_connectors *connectors;
    const struct ddc_connector *wanted;
    bool force;
    bool has_duplicate;
    uint8_t cached[BLOCK];
    size_t count; /* of the buses that answered */
    struct answer {
        int number;
        struct ddc_quick_read_result seen;
    } answers[MAX_CARD_BUSES];
};

/* In its copy, the kernel repairs the header, and changes 7Eh and 7Fh when it drops an extension.
 */
static bool is_same_monitor(const uint8_t *a, const uint8_t *b)
{
    return memcmp(a + EDID_HEADER_SIZE, b + EDID_HEADER_SIZE, EDID_EXTENSIONS - EDID_HEADER_SIZE) ==
           0;
}

static bool read_cache(const struct ddc_connector *connector, uint8_t *block)
{
    return ddc_cached_edid(connector->name, block, BLOCK) == BLOCK;
}

static bool has_link(const struct ddc_connector *connector)
{
    return connector->aux_bus >= 0 || connector->ddc_bus >= 0;
}

/* Whether this is another connector of the card, with a monitor, whose EDID goes to `block`. */
static bool is_neighbour(const struct search *search, const struct ddc_connector *other,
                         uint8_t *block)
{
    return other != search->wanted && ddc_on_same_card(other, search->wanted) &&
           read_cache(other, block);
}

static enum ddcprog_status check_cache(struct search *search, struct ddc_detail *error)
{
    const char *name = search->wanted->name;
    if (!read_cache(search->wanted, search->cached))
        return FAIL(
            error, UNREACHABLE, NO_BUS,
            "the driver of %s does not say which bus belongs to it, and the kernel has no EDID to "
            "find the bus by\n"
            "plug the monitor in and switch it on; if its EDID is blank or damaged, " BY_NUMBER,
            name);
    for (size_t i = 0; i < search->connectors->count; i++) {
        const struct ddc_connector *other = &search->connectors->items[i];
        uint8_t block[BLOCK];
        search->has_duplicate =
            is_neighbour(search, other, block) && is_same_monitor(block, search->cached);
        if (search->has_duplicate)
            return FAIL(error, UNREACHABLE, NO_BUS,
                        "%s and %s have the same EDID, and the driver does not say which bus "
                        "belongs to which\n" DUPLICATE_HINT,
                        name, other->name);
    }
    return DDCPROG_OK;
}

static bool is_candidate(const struct search *search, int number)
{
    struct ddc_bus_entry entry;
    ddc_describe_bus(number, search->connectors, &entry);
    return entry.view.kind == DDCPROG_BUS_DISPLAY && !entry.connector[0];
}

/* A bus that cannot be read ends the search, since it may lead to the monitor or to an identical
 * one. */
static enum ddcprog_status read_candidates(struct search *search, struct ddc_detail *error)
{
    const char *name = search->wanted->name;
    int numbers[MAX_CARD_BUSES];
    size_t count = ddc_card_buses(search->wanted, numbers, MAX_CARD_BUSES);
    if (count > MAX_CARD_BUSES)
        return FAIL(error, UNREACHABLE, NO_BUS,
                    "the card of %s has too many buses to search\n" BY_NUMBER, name);
    for (size_t i = 0; i < count; i++) {
        if (!is_candidate(search, numbers[i]))
            continue;
        struct answer *answer = &search->answers[search->count];
        struct ddc_detail why;
        enum ddcprog_status status =
            ddc_quick_read(numbers[i], BLOCK, search->force, &answer->seen, &why);
        if (status) {
            ddc_describe(error, why.view.cause,
                         "cannot tell which bus belongs to %s without reading /dev/i2c-%d: "
                         "%s\n%s%s" BY_NUMBER,
                         name, numbers[i], why.message, why.hint, why.hint[0] ? "; or " : "");
            return status;
        }
        answer->number = numbers[i];
        search->count += answer->seen.answers;
    }
    return DDCPROG_OK;
}

/* The first answer from `first` on that is this monitor's, or `search->count`. */
static size_t next_match(const struct search *search, const uint8_t *block, size_t first)
{
    while (first < search->count && !is_same_monitor(search->answers[first].seen.data, block))
        first++;
    return first;
}

/* A neighbour whose EDID is on no bus has been rewritten, perhaps with the one that was sought. */
static void check_neighbours(const struct search *search, int number, struct ddc_detail *hazard)
{
    for (size_t i = 0; i < search->connectors->count; i++) {
        const struct ddc_connector *other = &search->connectors->items[i];
        uint8_t block[BLOCK];
        if (!has_link(other) && is_neighbour(search, other, block) &&
            next_match(search, block, 0) == search->count)
            ddc_describe(hazard, DDCPROG_CAUSE_KERNEL_COPY,
                         "/dev/i2c-%d holds the EDID of %s, but may belong to %s, whose EDID in "
                         "the kernel is on no bus\n" DETECT "; or " BY_NUMBER,
                         number, search->wanted->name, other->name, other->name);
    }
}

static enum ddcprog_status match_by_edid(struct search *search, int *number,
                                         struct ddc_detail *hazard, struct ddc_detail *error)
{
    const char *name = search->wanted->name;
    enum ddcprog_status status = check_cache(search, error);
    if (!status)
        status = read_candidates(search, error);
    if (status)
        return status;
    size_t match = next_match(search, search->cached, 0);
    if (match == search->count)
        return FAIL(error, UNREACHABLE, NO_BUS,
                    "no display bus of that card holds the EDID that the kernel has for %s\nif it "
                    "was just rewritten, " DETECT "; or " BY_NUMBER,
                    name, name);
    size_t second = next_match(search, search->cached, match + 1);
    search->has_duplicate = second < search->count;
    if (search->has_duplicate)
        return FAIL(error, UNREACHABLE, NO_BUS,
                    "/dev/i2c-%d and /dev/i2c-%d both hold the same EDID as %s\n" DUPLICATE_HINT,
                    search->answers[match].number, search->answers[second].number, name);
    *number = search->answers[match].number;
    check_neighbours(search, *number, hazard);
    return DDCPROG_OK;
}

/* 1 if a part answers, 0 if the bus is silent, and -1 if it may not or cannot be read. */
static int probe_bus(const struct search *search, int number)
{
    struct ddc_bus_entry entry;
    struct ddc_quick_read_result seen;
    struct ddc_detail ignored; /* the first call on the socket meets the same, and reports it */
    ddc_describe_bus(number, search->connectors, &entry);
    if (entry.view.kind != DDCPROG_BUS_DISPLAY ||
        ddc_quick_read(number, 1, search->force, &seen, &ignored))
        return -1;
    return seen.answers;
}

static bool serves_a_neighbour(const struct search *search, int number)
{
    for (size_t i = 0; i < search->connectors->count; i++) {
        const struct ddc_connector *other = &search->connectors->items[i];
        uint8_t block[BLOCK];
        if ((other->ddc_bus == number || other->aux_bus == number) &&
            is_neighbour(search, other, block))
            return true;
    }
    return false;
}

/*
 * A DisplayPort monitor is on AUX. One on a passive cable to HDMI or DVI is on a plain bus, which
 * amdgpu gives as the ddc link, and nouveau does not give.
 */
static enum ddcprog_status choose_beside_aux(struct search *search, int *number,
                                             struct ddc_detail *hazard, struct ddc_detail *error)
{
    int ddc = search->wanted->ddc_bus;
    *number = search->wanted->aux_bus;
    if (ddc == *number || probe_bus(search, *number) != 0)
        return DDCPROG_OK;
    if (ddc >= 0) {
        if (!serves_a_neighbour(search, ddc) && probe_bus(search, ddc) == 1)
            *number = ddc;
        return DDCPROG_OK;
    }
    /* A monitor that is found nowhere may just be off, and gets the usual error from AUX. */
    struct ddc_detail why;
    enum ddcprog_status status = match_by_edid(search, number, hazard, &why);
    if (!search->has_duplicate)
        return DDCPROG_OK;
    ddc_detail_copy(error, &why.view);
    return status;
}

enum ddcprog_status ddc_resolve_connector(struct ddc_connectors *connectors, const char *name,
                                          bool force, int *number, struct ddc_detail *hazard,
                                          struct ddc_detail *error)
{
    size_t index;
    enum ddcprog_status status = ddc_find_connector(connectors, name, &index, error);
    if (status)
        return status;
    struct ddc_connector *wanted = &connectors->items[index];
    struct search search = {.connectors = connectors, .wanted = wanted, .force = force};
    if (wanted->aux_bus >= 0)
        status = choose_beside_aux(&search, number, hazard, error);
    else if (wanted->ddc_bus >= 0)
        *number = wanted->ddc_bus;
    else
        status = match_by_edid(&search, number, hazard, error);
    if (!status)
        wanted->ddc_bus = *number;
    return status;
}
