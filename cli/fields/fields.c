/* SPDX-License-Identifier: MIT */
#include "fields/fields.h"

#include "options/fields.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define DIGITS "0123456789"

/* The values that the library takes in another form than the option gives. */
struct values {
    unsigned width_mm, height_mm;
    uint16_t address;
    bool has_audio;
};

static bool parse_size(const char *text, struct values *values)
{
    size_t first = strspn(text, DIGITS);
    if (!first || first > 9 || tolower((unsigned char)text[first]) != 'x')
        return false;
    const char *height = text + first + 1;
    size_t second = strspn(height, DIGITS);
    values->width_mm = (unsigned)strtoul(text, NULL, 10);
    values->height_mm = (unsigned)strtoul(height, NULL, 10);
    return second && second <= 9 && !height[second];
}

static bool parse_address(const char *text, struct values *values)
{
    for (size_t i = 0; i < 4; i++, text += 2) {
        if (!isxdigit((unsigned char)text[0]) || text[1] != (i < 3 ? '.' : '\0'))
            return false;
        values->address = (uint16_t)((unsigned)values->address << 4 | strtoul(text, NULL, 16));
    }
    return true;
}

/* Messages show a product as four hex digits, so 0021 may have been copied from one. */
static bool is_padded(const char *number)
{
    return number[0] == '0' && strspn(number, DIGITS) > 1;
}

static enum ddcprog_status parse_values(const struct options *options, struct values *values,
                                        struct problem *problem)
{
    const char *product = option_text(options, &option_product);
    const char *size = option_text(options, &option_screen_size);
    const char *address = option_text(options, &option_physical_address);
    const char *audio = option_text(options, &option_audio);
    if (has(options, &option_product) && option_number(options, &option_product) > UINT16_MAX)
        return BAD_INPUT(problem, USAGE, "an EDID holds 0 to 65535, or 0xFFFF",
                         "the product code %u is out of range",
                         option_number(options, &option_product));
    if (has(options, &option_product) && is_padded(product))
        return BAD_INPUT(problem, USAGE,
                         "put 0x before hex, or leave the leading zeros off a decimal",
                         "the product code %s could be hex or decimal", product);
    if (has(options, &option_screen_size) && !parse_size(size, values))
        return BAD_INPUT(problem, USAGE, "give the width and height in millimetres, as in 310x174",
                         "'%s' is not a screen size", size);
    if (has(options, &option_physical_address) && !parse_address(address, values))
        return BAD_INPUT(problem, USAGE, "give four hex digits with dots between, as in 2.0.0.0",
                         "'%s' is not a physical address", address);
    if (!has(options, &option_audio))
        return DDCPROG_OK;
    values->has_audio = strcasecmp(audio, "on") == 0;
    if (!values->has_audio && strcasecmp(audio, "off") != 0)
        return BAD_INPUT(problem, USAGE, "give on or off", "--audio cannot be '%s'", audio);
    return DDCPROG_OK;
}

static enum ddcprog_status fit(const struct options *options, struct ddcprog_image *image)
{
    enum ddcprog_status status = ddcprog_image_fit(image, option_number(options, &option_fit));
    if (status != DDCPROG_REFUSED || !has(options, &option_force))
        return status;
    ddcprog_image_set_cut_off(image, false);
    return ddcprog_image_fit(image, option_number(options, &option_fit));
}

/* --fit goes first, so that no field is set in a block that is then dropped. */
static enum ddcprog_status apply(const struct options *options, const struct values *values,
                                 struct ddcprog_image *image)
{
    enum ddcprog_status status = has(options, &option_fit) ? fit(options, image) : DDCPROG_OK;
    if (!status && has(options, &option_mode))
        status = ddcprog_image_edit_mode(image, option_text(options, &option_mode));
    if (!status && has(options, &option_maker))
        status = ddcprog_image_edit_maker(image, option_text(options, &option_maker));
    if (!status && has(options, &option_product))
        status =
            ddcprog_image_edit_product(image, (uint16_t)option_number(options, &option_product));
    if (!status && has(options, &option_name))
        status = ddcprog_image_edit_name(image, option_text(options, &option_name));
    if (!status && has(options, &option_screen_size))
        status = ddcprog_image_edit_screen_size(image, values->width_mm, values->height_mm);
    if (!status && has(options, &option_physical_address))
        status = ddcprog_image_edit_physical_address(image, values->address);
    if (!status && has(options, &option_audio))
        status = ddcprog_image_edit_audio(image, values->has_audio);
    if (!status && has(options, &option_serial))
        status = ddcprog_image_stamp_serial(image, option_number(options, &option_serial));
    if (!status && has(options, &option_serial_text))
        status = ddcprog_image_stamp_text(image, option_text(options, &option_serial_text));
    if (!status && has(options, &option_date))
        status = ddcprog_image_stamp_date(image, date_year(options), date_week(options));
    return status;
}

enum ddcprog_status fields_apply(const struct options *options, struct ddcprog_image *image,
                                 struct problem *problem)
{
    struct values values = {0};
    enum ddcprog_status status = parse_values(options, &values, problem);
    if (status)
        return status;
    status = apply(options, &values, image);
    if (status)
        problem_from(problem, NULL, ddcprog_image_error(image));
    return status;
}

enum ddcprog_status fields_edit(struct run *run)
{
    enum ddcprog_status status = fields_apply(run->options, run->image, run->problem);
    const struct ddcprog_detail *finding = ddcprog_image_finding(run->image, 0);
    if (!status && has(run->options, &option_mode) && finding)
        report_note(run->report, "%s; %s", finding->message, finding->hint);
    return status;
}
