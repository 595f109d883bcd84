/* SPDX-License-Identifier: MIT */
#include "fields/fields.h"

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
    const char *product = options->text[OPTION_PRODUCT];
    const char *size = options->text[OPTION_SCREEN_SIZE];
    const char *address = options->text[OPTION_PHYSICAL_ADDRESS];
    const char *audio = options->text[OPTION_AUDIO];
    if (has(options, OPT(PRODUCT)) && options->number[OPTION_PRODUCT] > UINT16_MAX)
        return BAD_INPUT(problem, USAGE, "an EDID holds 0 to 65535, or 0xFFFF",
                         "the product code %u is out of range", options->number[OPTION_PRODUCT]);
    if (has(options, OPT(PRODUCT)) && is_padded(product))
        return BAD_INPUT(problem, USAGE,
                         "put 0x before hex, or leave the leading zeros off a decimal",
                         "the product code %s could be hex or decimal", product);
    if (has(options, OPT(SCREEN_SIZE)) && !parse_size(size, values))
        return BAD_INPUT(problem, USAGE, "give the width and height in millimetres, as in 310x174",
                         "'%s' is not a screen size", size);
    if (has(options, OPT(PHYSICAL_ADDRESS)) && !parse_address(address, values))
        return BAD_INPUT(problem, USAGE, "give four hex digits with dots between, as in 2.0.0.0",
                         "'%s' is not a physical address", address);
    if (!has(options, OPT(AUDIO)))
        return DDCPROG_OK;
    values->has_audio = strcasecmp(audio, "on") == 0;
    if (!values->has_audio && strcasecmp(audio, "off") != 0)
        return BAD_INPUT(problem, USAGE, "give on or off", "--audio cannot be '%s'", audio);
    return DDCPROG_OK;
}

static enum ddcprog_status fit(const struct options *options, struct ddcprog_image *image)
{
    enum ddcprog_status status = ddcprog_image_fit(image, options->number[OPTION_FIT]);
    if (status != DDCPROG_REFUSED || !has(options, OPT(FORCE)))
        return status;
    ddcprog_image_set_cut_off(image, false);
    return ddcprog_image_fit(image, options->number[OPTION_FIT]);
}

/* --fit goes first, so that no field is set in a block that is then dropped. */
static enum ddcprog_status apply(const struct options *options, const struct values *values,
                                 struct ddcprog_image *image)
{
    enum ddcprog_status status = has(options, OPT(FIT)) ? fit(options, image) : DDCPROG_OK;
    if (!status && has(options, OPT(MODE)))
        status = ddcprog_image_edit_mode(image, options->text[OPTION_MODE]);
    if (!status && has(options, OPT(MAKER)))
        status = ddcprog_image_edit_maker(image, options->text[OPTION_MAKER]);
    if (!status && has(options, OPT(PRODUCT)))
        status = ddcprog_image_edit_product(image, (uint16_t)options->number[OPTION_PRODUCT]);
    if (!status && has(options, OPT(NAME)))
        status = ddcprog_image_edit_name(image, options->text[OPTION_NAME]);
    if (!status && has(options, OPT(SCREEN_SIZE)))
        status = ddcprog_image_edit_screen_size(image, values->width_mm, values->height_mm);
    if (!status && has(options, OPT(PHYSICAL_ADDRESS)))
        status = ddcprog_image_edit_physical_address(image, values->address);
    if (!status && has(options, OPT(AUDIO)))
        status = ddcprog_image_edit_audio(image, values->has_audio);
    if (!status && has(options, OPT(SERIAL)))
        status = ddcprog_image_stamp_serial(image, options->number[OPTION_SERIAL]);
    if (!status && has(options, OPT(SERIAL_TEXT)))
        status = ddcprog_image_stamp_text(image, options->text[OPTION_SERIAL_TEXT]);
    if (!status && has(options, OPT(DATE)))
        status = ddcprog_image_stamp_date(image, options->year, options->week);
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
    if (!status && has(run->options, OPT(MODE)) && finding)
        report_note(run->report, "%s; %s", finding->message, finding->hint);
    return status;
}
