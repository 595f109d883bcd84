/* SPDX-License-Identifier: MIT */
/* Storage for errors and findings. */
#ifndef DDC_DETAIL_H
#define DDC_DETAIL_H

#include <ddcprog.h>

#define DDC_MAX_FINDINGS 24

/* `view` points into the struct, so copy one with ddc_detail_copy(). */
struct ddc_detail {
    struct ddcprog_detail view;
    char message[640];
    char hint[640];
};

struct ddc_findings {
    size_t count;
    struct ddc_detail items[DDC_MAX_FINDINGS];
};

void ddc_detail_clear(struct ddc_detail *detail);
void ddc_detail_copy(struct ddc_detail *to, const struct ddcprog_detail *from);

/* Records a fault. A newline in the format, never one in an argument, starts the hint. */
void ddc_describe(struct ddc_detail *detail, enum ddcprog_cause cause, const char *format, ...)
    __attribute__((format(printf, 3, 4), nonnull(1, 3)));

/* ddc_describe() as an expression with the value `status`; both enums go by their short names. */
#define FAIL(detail, status, cause, ...)                                                           \
    (ddc_describe(detail, DDCPROG_CAUSE_##cause, __VA_ARGS__), DDCPROG_##status)

#define FAIL_NO_MEMORY(detail) FAIL(detail, BAD_INPUT, NO_MEMORY, "out of memory")

/* Room for one more finding. A full list reuses its last entry. */
struct ddc_detail *ddc_findings_add(struct ddc_findings *findings);

/* Adds a fault at the offset `at`, and evaluates to a pointer to it. */
#define FINDING(findings, at, cause, ...)                                                          \
    ddc_last_finding_at(                                                                           \
        (ddc_describe(ddc_findings_add(findings), DDCPROG_CAUSE_##cause, __VA_ARGS__), findings),  \
        (int32_t)(at))
struct ddc_detail *ddc_last_finding_at(struct ddc_findings *findings, int32_t offset);

const struct ddcprog_detail *ddc_findings_at(const struct ddc_findings *findings, size_t index);

/* DDCPROG_DIFFERS with the first fault copied to `error`, or DDCPROG_OK. */
enum ddcprog_status ddc_findings_verdict(const struct ddc_findings *findings,
                                         struct ddc_detail *error);

/* Copies a caller's struct of any release; fields it lacks are zero. `from` may be NULL. */
enum ddcprog_status ddc_adopt_struct(void *to, size_t size, const void *from,
                                     struct ddc_detail *error);

#endif
