/* SPDX-License-Identifier: MIT */
/* Intel HEX and S-records. */
#ifndef DDC_PARSE_RECORDS_H
#define DDC_PARSE_RECORDS_H

#include "image/parse/collect.h"

/* All zero to begin with. */
struct records {
    struct piece piece; /* its line is 0 while there are none */
    bool is_intel, has_no_memory;
    uint32_t base, data_records;
    size_t count, capacity, total_size;
    struct data_record {
        uint64_t address;
        const char *digits;
        uint32_t line, size;
    } * each;
};

/* Takes the line if it is an Intel HEX record or an S-record. */
bool ddc_records_take(struct records *records, struct span line, uint32_t number,
                      struct collector *collector);

/* To be called at the end of the text. */
void ddc_records_flush(struct records *records, struct collector *collector);

#endif
