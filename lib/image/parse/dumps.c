/* SPDX-License-Identifier: MIT */
#include "image/parse/dumps.h"

#include <stdlib.h>
#include <string.h>

/* Whether `part` adds nothing to `whole`: it is a copy, or a log's copy that was cut off. */
static bool is_covered(const struct piece *part, const struct piece *whole)
{
    if (!part->size || part->size > whole->size || (whole->problem.line && !part->problem.line))
        return false;
    if (part->size < whole->size && !part->problem.line && !ddc_lacks_blocks(part))
        return false;
    return memcmp(part->data, whole->data, part->size) == 0 ||
           (part->problem.line &&
            memcmp(part->data, whole->data + whole->size - part->size, part->size) == 0);
}

static void forget(struct dumps *dumps, size_t index)
{
    free(dumps->each[index].data);
    dumps->count--;
    memmove(&dumps->each[index], &dumps->each[index + 1],
            (dumps->count - index) * sizeof dumps->each[0]);
}

static void keep(struct dumps *dumps, const struct piece *dump)
{
    for (size_t i = dumps->count; i-- > 0;) {
        struct piece *known = &dumps->each[i];
        if (is_covered(dump, known)) {
            known->copies +=
                dump->size == known->size && !dump->problem.line == !known->problem.line;
            return;
        }
        if (is_covered(known, dump))
            forget(dumps, i);
    }
    uint8_t *copy = dumps->count < MAX_DUMPS ? malloc(dump->size + 1) : NULL;
    if (!copy) {
        dumps->has_failed = true;
        return;
    }
    dumps->each[dumps->count] = *dump;
    dumps->each[dumps->count].copies = 1;
    dumps->each[dumps->count++].data = memcpy(copy, dump->data, dump->size);
}

void ddc_dumps_init(struct dumps *dumps)
{
    dumps->has_failed = dumps->has_edid = false;
    dumps->count = 0;
}

void ddc_dumps_add(struct dumps *dumps, const struct piece *dump, bool is_edid)
{
    if (is_edid && !dumps->has_edid) {
        ddc_dumps_free(dumps);
        dumps->has_edid = true;
        dumps->has_failed = false;
    }
    if (is_edid == dumps->has_edid && !dumps->has_failed)
        keep(dumps, dump);
}

void ddc_dumps_free(struct dumps *dumps)
{
    while (dumps->count)
        forget(dumps, dumps->count - 1);
}
