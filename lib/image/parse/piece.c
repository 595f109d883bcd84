/* SPDX-License-Identifier: MIT */
#include "image/parse/piece.h"

#include <stdarg.h>
#include <stdio.h>

void ddc_note_problem(struct problem *problem, uint32_t line, const char *format, ...)
{
    if (problem->line)
        return;
    problem->line = line;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(problem->cause, sizeof problem->cause, format, arguments);
    va_end(arguments);
}

bool ddc_looks_like_edid(const struct piece *piece)
{
    return ddc_edid_evidence(piece->data, piece->size) >= EDID_LIKELY;
}

bool ddc_lacks_blocks(const struct piece *piece)
{
    return piece->size >= BLOCK && ddc_looks_like_edid(piece) &&
           piece->size < ddc_declared_size(piece->data, piece->size);
}

size_t ddc_valid_blocks(const uint8_t *data, size_t size)
{
    size_t count = 0;
    for (size_t at = 0; at + BLOCK <= size && ddc_has_header(data, size); at += BLOCK)
        count += ddc_sum(data + at, BLOCK) == 0;
    return count;
}
