/* SPDX-License-Identifier: MIT */
#include "options/fields.h"

#include "base/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>

/* Its number is the year and the week, as in 202607. */
static enum ddcprog_status parse_date(const struct option_spec *option, const char *text,
                                      uint32_t *number, struct problem *problem)
{
    char date[16];
    snprintf(date, sizeof date, "%s", text);
    if (strcasecmp(text, "today") == 0) {
        time_t now = time(NULL);
        struct tm local;
        strftime(date, sizeof date, "%G-W%V", localtime_r(&now, &local));
    }
    bool has_shape = strspn(date, "0123456789") == 4 && strncasecmp(date + 4, "-W", 2) == 0;
    date[4] = '\0';
    uint32_t year = 0;
    uint32_t week = 0;
    if (!has_shape || strspn(date + 6, "0123456789") > 2 || strpbrk(date + 6, "xX") ||
        !parse_number(date, &year) || !parse_number(date + 6, &week) || !week)
        return BAD_INPUT(problem, USAGE, "give 'today', or a year and week as in 2026-W07",
                         "'%s' is not a %s", text, option->name);
    *number = year * 100 + week;
    return DDCPROG_OK;
}

/* The option's argument is named as two words with a bar between. The first is 1, the second 0. */
static enum ddcprog_status parse_choice(const struct option_spec *option, const char *text,
                                        uint32_t *number, struct problem *problem)
{
    const char *second = strchr(option->argument, '|') + 1;
    char first[16];
    snprintf(first, sizeof first, "%.*s", (int)(second - option->argument - 1), option->argument);
    *number = strcasecmp(text, first) == 0;
    if (*number || strcasecmp(text, second) == 0)
        return DDCPROG_OK;
    problem_set(problem, DDCPROG_CAUSE_USAGE, "", "--%s cannot be '%s'", option->name, text);
    problem_hint(problem, "give %s or %s", first, second);
    return DDCPROG_BAD_INPUT;
}

static enum ddcprog_status parse_product(const struct option_spec *option, const char *text,
                                         uint32_t *number, struct problem *problem)
{
    enum ddcprog_status status = parse_option_number(option, text, number, problem);
    if (!status && *number > UINT16_MAX)
        return BAD_INPUT(problem, USAGE, "an EDID holds 0 to 65535, or 0xFFFF",
                         "the product code %u is out of range", *number);
    /* Messages show a product as four hex digits, so 0021 may have been copied from one. */
    if (!status && text[0] == '0' && isdigit((unsigned char)text[1]))
        return BAD_INPUT(problem, USAGE,
                         "put 0x before hex, or leave the leading zeros off a decimal",
                         "the product code %s could be hex or decimal", text);
    return status;
}

/* Its number has the four digits, as in 0x2100. */
static enum ddcprog_status parse_address(const struct option_spec *option, const char *text,
                                         uint32_t *number, struct problem *problem)
{
    (void)option;
    *number = 0;
    for (size_t at = 0; at < 8; at += 2) {
        if (!isxdigit((unsigned char)text[at]) || text[at + 1] != (at < 6 ? '.' : '\0'))
            return BAD_INPUT(problem, USAGE,
                             "give four hex digits with dots between, as in 2.0.0.0",
                             "'%s' is not a physical address", text);
        *number = *number << 4 | (uint32_t)strtoul(text + at, NULL, 16);
    }
    return DDCPROG_OK;
}

unsigned date_year(const struct options *options)
{
    return option_number(options, &option_date) / 100;
}

unsigned date_week(const struct options *options)
{
    return option_number(options, &option_date) % 100;
}

const struct option_spec option_maker = {
    .name = "maker",
    .argument = "CODE",
    .help = "set the maker: three letters, such as LEN",
};

const struct option_spec option_product = {
    .name = "product",
    .argument = "N",
    .help = "set the product code, such as 0x40A3",
    .parse = parse_product,
};

const struct option_spec option_name = {
    .name = "name",
    .argument = "TEXT",
    .help = "set the monitor's name: up to 13 ASCII characters",
};

const struct option_spec option_serial = {
    .name = "serial",
    .argument = "N",
    .help = "set the 32-bit serial number",
    .parse = parse_option_number,
};

const struct option_spec option_serial_text = {
    .name = "serial-text",
    .argument = "TEXT",
    .help = "set the serial descriptor: up to 13 ASCII characters",
};

const struct option_spec option_date = {
    .name = "date",
    .argument = "DATE",
    .help = "set the date of manufacture: today or YYYY-Www",
    .parse = parse_date,
};

const struct option_spec option_screen_size = {
    .name = "screen-size",
    .argument = "WxH",
    .help = "set the size in millimetres, such as 310x174",
};

const struct option_spec option_mode = {
    .name = "mode",
    .argument = "MODE",
    .help = "set the preferred mode: a name such as 1920x1080@60, or a modeline",
};

const struct option_spec option_add_mode = {
    .name = "add-mode",
    .argument = "MODE",
    .help = "offer one more mode; may be repeated",
    .repeats = true,
};

const struct option_spec option_physical_address = {
    .name = "physical-address",
    .argument = "A.B.C.D",
    .help = "set the HDMI input's CEC address",
    .parse = parse_address,
};

const struct option_spec option_audio = {
    .name = "audio",
    .argument = "FORMATS",
    .help = "on, off, or a list from lpcm,ac3,dts,eac3,truehd,dts-hd",
};

const struct option_spec option_hdr = {
    .name = "hdr",
    .argument = "on|off",
    .help = "offer HDR10, or withdraw HDR",
    .parse = parse_choice,
};

const struct option_spec option_rgb_only = {
    .name = "rgb-only",
    .help = "withdraw every YCbCr format",
};

const struct option_spec option_input = {
    .name = "input",
    .argument = "digital|analog",
    .help = "set the input type",
    .parse = parse_choice,
};

const struct option_spec option_fit = {
    .name = "fit",
    .argument = "N",
    .help = "drop the last extensions until the EDID fits N bytes",
    .parse = parse_option_number,
};

const struct option_spec option_drop_block = {
    .name = "drop-block",
    .argument = "N",
    .help = "drop extension N, from 1; may be repeated",
    .parse = parse_option_count,
    .repeats = true,
};
