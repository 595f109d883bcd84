/* SPDX-License-Identifier: MIT */
#include "sim/store.h"

#include "base/util.h"

#include <stdio.h>
#include <string.h>

#define MAGIC "ddcprog-sim"
#define NEWEST_VERSION 2U
#define SPACE " \t\r\n"

enum {
    FUSE,
    MODE,
    POINTER,
    SYNC_CLOCKS,
    STREAM_BIT,
    IDLE_CLOCKS,
    SDA,
    WRITE_CYCLES,
    VIOLATIONS,
    SEGMENT_POINTER, /* from version 2 */
    FIELD_COUNT
};

static const struct {
    const char *name;
    uint32_t limit;
} fields[FIELD_COUNT] = {
    {"fuse", 1},
    {"mode", MODE_BIDIRECTIONAL},
    {"pointer", CHIP_MAX_SIZE - 1},
    {"sync-clocks", CHIP_SYNC_CLOCKS},
    {"stream-bit", CHIP_STREAM_BITS - 1},
    {"idle-clocks", 128},
    {"sda", 1},
    {"write-cycles", UINT32_MAX},
    {"violations", UINT32_MAX},
    {"segment", 255},
};

static size_t field_count(uint32_t version)
{
    return version == 1 ? SEGMENT_POINTER : FIELD_COUNT;
}

/* A part that version 1 can describe stays in it, so that an older ddcprog can share the file. */
static uint32_t version_for(const struct chip *chip)
{
    bool is_unsupported_part = chip->model.size > 512 || chip->model.is_volatile;
    return is_unsupported_part || (chip->behaviour.latches_segment && chip->segment) ? 2 : 1;
}

size_t ddc_store_format(const struct chip *chip, char *text)
{
    const uint32_t values[FIELD_COUNT] = {
        chip->fuse,
        chip->mode,
        chip->pointer,
        chip->sync_clocks_left,
        chip->stream_bit,
        chip->idle_clocks,
        chip->output || chip->mode != MODE_TRANSMIT_ONLY,
        chip->write_cycles,
        chip->violations,
        chip->segment,
    };
    snprintf(text, SIM_TEXT_MAX, MAGIC " %u\npart %s\n", version_for(chip), chip->model.name);
    for (size_t i = 0; i < field_count(version_for(chip)); i++)
        ddc_append(text, SIM_TEXT_MAX, "%-12s %10u\n", fields[i].name, values[i]);
    ddc_append(text, SIM_TEXT_MAX, "memory\n");
    size_t length = strlen(text);
    for (size_t at = 0; at < chip->model.size; at++) {
        text[length++] = "0123456789abcdef"[chip->memory[at] >> 4];
        text[length++] = "0123456789abcdef"[chip->memory[at] & 15];
        text[length++] = at % 16 == 15 ? '\n' : ' ';
    }
    return length;
}

struct reader {
    const char *at;
    char word[24];
};

static const char *next_word(struct reader *reader)
{
    reader->at += strspn(reader->at, SPACE);
    size_t length = strcspn(reader->at, SPACE);
    snprintf(reader->word, sizeof reader->word, "%.*s", (int)length, reader->at);
    reader->at += length;
    return reader->word;
}

static bool read_field(struct reader *reader, const char *name, uint32_t limit, uint32_t *value)
{
    return strcmp(next_word(reader), name) == 0 &&
           ddc_parse_number(next_word(reader), limit, value);
}

static bool read_state(struct reader *reader, uint32_t version, struct chip *chip)
{
    uint32_t values[FIELD_COUNT] = {0};
    for (size_t i = 0; i < field_count(version); i++) {
        if (!read_field(reader, fields[i].name, fields[i].limit, &values[i]))
            return false;
    }
    chip->fuse = values[FUSE];
    chip->mode = (enum chip_mode)values[MODE];
    chip->pointer = values[POINTER];
    chip->sync_clocks_left = values[SYNC_CLOCKS];
    chip->stream_bit = values[STREAM_BIT];
    chip->idle_clocks = values[IDLE_CLOCKS];
    chip->output = values[SDA];
    chip->write_cycles = values[WRITE_CYCLES];
    chip->violations = values[VIOLATIONS];
    chip->segment = values[SEGMENT_POINTER];
    return chip->pointer < max_size(chip->model.size, 256);
}

static bool read_memory(struct reader *reader, struct chip *chip)
{
    if (strcmp(next_word(reader), "memory") != 0)
        return false;
    for (size_t at = 0; at < chip->model.size; at++) {
        const char *word = next_word(reader);
        if (strlen(word) != 2 || hex_value(word[0]) < 0 || hex_value(word[1]) < 0)
            return false;
        chip->memory[at] = (uint8_t)(hex_value(word[0]) * 16 + hex_value(word[1]));
    }
    return !*next_word(reader);
}

const char *ddc_store_parse(const char *text, const struct board_setup *setup, struct board *board)
{
    struct reader reader = {.at = text};
    uint32_t version = 0;
    if (!read_field(&reader, MAGIC, UINT32_MAX, &version))
        return "is not a simulated part";
    if (version < 1 || version > NEWEST_VERSION)
        return "is a simulated part from a newer ddcprog";
    const struct chip_model *model =
        strcmp(next_word(&reader), "part") == 0 ? ddc_chip_model(next_word(&reader)) : NULL;
    if (!model)
        return "names no part that this ddcprog can simulate";
    ddc_board_init(board, model, setup);
    if (!read_state(&reader, version, &board->chip) || !read_memory(&reader, &board->chip))
        return "is a damaged simulated part";
    ddc_board_settle(board);
    return NULL;
}
