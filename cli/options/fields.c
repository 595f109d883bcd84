/* SPDX-License-Identifier: MIT */
#include "options/fields.h"

#include "base/text.h"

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
    .parse = parse_option_number,
};

const struct option_spec option_name = {
    .name = "name",
    .argument = "TEXT",
    .help = "set the monitor's name: up to 13 ASCII characters",
};

const struct option_spec option_serial = {
    .name = "serial",
    .argument = "N",
    .help = "the 32-bit serial number",
    .parse = parse_option_number,
};

const struct option_spec option_serial_text = {
    .name = "serial-text",
    .argument = "TEXT",
    .help = "the serial descriptor: up to 13 ASCII characters",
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
    .argument = "MODELINE",
    .help = "set the preferred mode, from a modeline as cvt prints it",
};

const struct option_spec option_physical_address = {
    .name = "physical-address",
    .argument = "A.B.C.D",
    .help = "set the HDMI input's CEC address",
};

const struct option_spec option_audio = {
    .name = "audio",
    .argument = "on|off",
    .help = "set basic audio in the CTA block",
};

const struct option_spec option_fit = {
    .name = "fit",
    .argument = "N",
    .help = "drop the last extensions until the EDID fits N bytes",
    .parse = parse_option_number,
};
