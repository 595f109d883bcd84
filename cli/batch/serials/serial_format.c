/* SPDX-License-Identifier: MIT */
#include "batch/serials/serial_format.h"

#include <ctype.h>
#include <string.h>

#define WIDEST 99

struct spelling {
    char *text;
    size_t length; /* which goes on counting when the text is full */
    bool is_outgrown;
};

static void append(struct spelling *spelling, char c)
{
    if (spelling->length < DDCPROG_TEXT_MAX)
        spelling->text[spelling->length] = c;
    spelling->length++;
}

/* `at` follows a '%'. Returns what follows the conversion, or NULL if it is none. */
static const char *convert(const char *at, uint32_t number, struct spelling *spelling)
{
    char padding = *at == '0' ? '0' : ' ';
    size_t width = 0;
    for (; isdigit((unsigned char)*at) && width <= WIDEST; at++)
        width = width * 10 + (size_t)(*at - '0');
    if (!*at || !strchr("udxX", *at))
        return NULL;
    const char *alphabet = *at == 'X' ? "0123456789ABCDEF" : "0123456789abcdef";
    uint32_t base = tolower(*at) == 'x' ? 16 : 10;
    char digits[16];
    size_t count = 0;
    do {
        digits[count++] = alphabet[number % base];
    } while (number /= base);
    spelling->is_outgrown = width && count > width;
    for (; width > count; width--)
        append(spelling, padding);
    while (count)
        append(spelling, digits[--count]);
    return at + 1;
}

/* False unless the format has exactly one conversion. */
static bool spell(const char *format, uint32_t number, struct spelling *spelling)
{
    unsigned conversions = 0;
    const char *at = format;
    while (at && *at) {
        if (*at != '%' || *++at == '%') {
            append(spelling, *at++);
        } else {
            at = convert(at, number, spelling);
            conversions++;
        }
    }
    return at && conversions == 1;
}

bool serial_outgrows_format(const char *format, uint32_t number)
{
    char text[DDCPROG_TEXT_MAX + 1];
    struct spelling spelling = {.text = text};
    return spell(format, number, &spelling) && spelling.is_outgrown;
}

enum ddcprog_status serial_format(const char *format, uint32_t number, char *text,
                                  struct problem *problem)
{
    struct spelling spelling = {.text = memset(text, 0, DDCPROG_TEXT_MAX + 1)};
    if (!spell(format, number, &spelling))
        return BAD_INPUT(problem, USAGE, "write it as in AB%06u; %% is a percent sign",
                         "the format '%s' must hold exactly one of %%u, %%d, %%x and %%X", format);
    if (spelling.length > DDCPROG_TEXT_MAX)
        return BAD_INPUT(problem, USAGE, "shorten the format",
                         "the format '%s' makes %zu characters of %u, and an EDID holds %d", format,
                         spelling.length, number, DDCPROG_TEXT_MAX);
    return DDCPROG_OK;
}
