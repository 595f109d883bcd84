/* SPDX-License-Identifier: MIT */
#include "base/detail.h"

#include "base/util.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void ddc_detail_clear(struct ddc_detail *detail)
{
    detail->view =
        (struct ddcprog_detail){.offset = -1, .message = detail->message, .hint = detail->hint};
    detail->message[0] = '\0';
    detail->hint[0] = '\0';
}

void ddc_detail_copy(struct ddc_detail *to, const struct ddcprog_detail *from)
{
    snprintf(to->message, sizeof to->message, "%s", from->message);
    snprintf(to->hint, sizeof to->hint, "%s", from->hint);
    to->view = *from;
    to->view.message = to->message;
    to->view.hint = to->hint;
}

/* The length of what the first `length` characters of a format print. */
static size_t printed_length(const char *format, size_t length, va_list arguments)
{
    char head[512];
    snprintf(head, sizeof head, "%.*s", (int)length, format);
    int printed = vsnprintf(NULL, 0, head, arguments);
    return printed < 0 ? 0 : (size_t)printed;
}

void ddc_describe(struct ddc_detail *detail, enum ddcprog_cause cause, const char *format, ...)
{
    char text[2 * sizeof detail->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    va_start(arguments, format);
    size_t split = printed_length(format, strcspn(format, "\n"), arguments);
    va_end(arguments);

    ddc_detail_clear(detail);
    detail->view.cause = cause;
    detail->view.is_fault = true;
    ddc_append(detail->message, sizeof detail->message, "%.*s", (int)split, text);
    if (split < strlen(text))
        ddc_append(detail->hint, sizeof detail->hint, "%s", text + split + 1);
}

struct ddc_detail *ddc_findings_add(struct ddc_findings *findings)
{
    if (findings->count < DDC_MAX_FINDINGS)
        findings->count++;
    return &findings->items[findings->count - 1];
}

struct ddc_detail *ddc_last_finding_at(struct ddc_findings *findings, int32_t offset)
{
    struct ddc_detail *last = &findings->items[findings->count - 1];
    last->view.offset = offset;
    return last;
}

const struct ddcprog_detail *ddc_findings_at(const struct ddc_findings *findings, size_t index)
{
    return index < findings->count ? &findings->items[index].view : NULL;
}

enum ddcprog_status ddc_findings_verdict(const struct ddc_findings *findings,
                                         struct ddc_detail *error)
{
    for (size_t i = 0; i < findings->count; i++) {
        if (findings->items[i].view.is_fault) {
            ddc_detail_copy(error, &findings->items[i].view);
            return DDCPROG_DIFFERS;
        }
    }
    return DDCPROG_OK;
}

enum ddcprog_status ddc_adopt_struct(void *to, size_t size, const void *from,
                                     struct ddc_detail *error)
{
    memset(to, 0, size);
    if (!from)
        return DDCPROG_OK;
    size_t given = *(const size_t *)from;
    if (given < sizeof given)
        return FAIL(error, BAD_INPUT, USAGE,
                    "struct_size is not set\nset it to the struct's sizeof");
    for (size_t i = size; i < given; i++) {
        if (((const uint8_t *)from)[i])
            return FAIL(error, BAD_INPUT, USAGE,
                        "an option is unknown to libddcprog %s\nupgrade the library",
                        DDCPROG_RELEASE);
    }
    memcpy(to, from, min_size(size, given));
    return DDCPROG_OK;
}
