/* SPDX-License-Identifier: MIT */
/*
 * Plays a master's edges to the model: replay KEY=VALUE... The keys are fields of struct
 * chip_model, and those of a sim: socket.
 *
 * A line of input is a time in nanoseconds, a space and a letter. C, D or W raises SCL, SDA or WP,
 * and c, d or w lowers it. A question mark prints one digit, with a bit for SDA of each chip.
 *
 * What a captured part held is unknown, so three chips get the same edges. They start with the low
 * byte of each cell's number, its complement, and the high byte. Where the first two send the same
 * byte, it was written; where they differ, the three tell which cell was read.
 */
#include "base/util.h"
#include "sim/board.h"

#include <ctype.h>
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LOW_BYTE, COMPLEMENT, HIGH_BYTE, CHIP_COUNT };

static bool take_field(struct chip_model *model, const char *key, uint32_t value)
{
    if (strcmp(key, "size") == 0 && value <= CHIP_MAX_SIZE)
        model->size = value;
    else if (strcmp(key, "page") == 0 && value <= CHIP_MAX_PAGE)
        model->page = value;
    else if (strcmp(key, "address-bytes") == 0)
        model->address_bytes = value;
    else if (strcmp(key, "selects-block") == 0)
        model->selects_block = value;
    else if (strcmp(key, "dual-mode") == 0)
        model->dual_mode = value;
    else
        return false;
    return true;
}

static void set_up(struct board *boards, char **words)
{
    struct chip_model model = *ddc_chip_model("24C02");
    struct board_setup setup;
    ddc_board_defaults(&setup);
    setup.behaviour.fast_mode = true;
    for (; *words; words++) {
        char *value = *words;
        const char *key = strsep(&value, "=");
        uint32_t number;
        bool is_field = value && ddc_parse_number(value, UINT32_MAX, &number) &&
                        take_field(&model, key, number);
        if (!is_field && (!value || ddc_board_key(&setup, key, value)))
            errx(2, "cannot use the key %s", key);
    }
    for (size_t which = 0; which < CHIP_COUNT; which++)
        ddc_board_init(&boards[which], &model, &setup);
    for (size_t cell = 0; cell < model.size; cell++) {
        boards[LOW_BYTE].chip.memory[cell] = (uint8_t)cell;
        boards[COMPLEMENT].chip.memory[cell] = (uint8_t)~cell;
        boards[HIGH_BYTE].chip.memory[cell] = (uint8_t)(cell >> 8);
    }
}

static void print_sda(struct board *boards, uint64_t now)
{
    int levels = 0;
    for (int which = 0; which < CHIP_COUNT; which++)
        levels |= ddc_board_get(&boards[which], DDCPROG_PIN_SDA, now) << which;
    putchar('0' + levels);
}

static enum ddcprog_pin pin_of(int letter)
{
    switch (toupper(letter)) {
    case 'C':
        return DDCPROG_PIN_SCL;
    case 'D':
        return DDCPROG_PIN_SDA;
    case 'W':
        return DDCPROG_PIN_WP;
    default:
        errx(2, "a line names no pin");
    }
}

int main(int argc, char **argv)
{
    (void)argc;
    static struct board boards[CHIP_COUNT];
    set_up(boards, argv + 1);
    for (char line[32]; fgets(line, sizeof line, stdin);) {
        char *rest;
        uint64_t now = strtoull(line, &rest, 10);
        int letter = *rest == ' ' ? (unsigned char)rest[1] : 0;
        if (letter == '?')
            print_sda(boards, now);
        for (size_t which = 0; letter != '?' && which < CHIP_COUNT; which++)
            ddc_board_set(&boards[which], pin_of(letter), isupper(letter), now);
    }
    return 0;
}
