/* SPDX-License-Identifier: MIT */
#include "socket/description.h"

#include "base/util.h"
#include "eeprom/parts.h"
#include "wire/bitbang.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#define MAX_KEYS 32
#define SLOWEST_HZ 1000U
#define INVERTED ":inverted"
#define BUS_HINT "name a bus: 3, /dev/i2c-3, a connector such as HDMI-A-1, gpio or sim:FILE"

#define NO_DRIVER_HINT                                                                             \
    "docs/wiring.md says what to do for a Bus Pirate, an Arduino or a CH341A: a kernel driver "    \
    "where there is one, or else an adapter in Python"

/* How people name a programmer that gives no /dev/i2c-N by itself. */
static bool is_serial_port_or_programmer(const char *bus)
{
    return strstr(bus, "/dev/tty") || strstr(bus, "/dev/serial") || ddc_starts_with(bus, "tty") ||
           strncasecmp(bus, "ch341", 5) == 0 || strcasecmp(bus, "buspirate") == 0 ||
           strcasecmp(bus, "arduino") == 0;
}

static enum ddcprog_status parse_bus(const char *bus, struct ddc_description *parsed,
                                     struct ddc_detail *error)
{
    const char *device = ddc_starts_with(bus, "/dev/") ? bus + 5 : bus;
    bool is_word = is_letter(bus[0]) && !strpbrk(bus, "/:=");
    if (ddc_parse_number(ddc_starts_with(device, "i2c-") ? device + 4 : bus, INT_MAX,
                         &parsed->number)) {
        parsed->bus = BUS_ADAPTER;
    } else if (strcmp(bus, "gpio") == 0) {
        parsed->bus = BUS_GPIO;
    } else if (ddc_starts_with(bus, "sim:") && bus[4]) {
        parsed->bus = BUS_SIM;
        parsed->name = bus + 4;
    } else if (is_serial_port_or_programmer(bus)) {
        /* A word fails as an unknown connector does, and anything else as a malformed bus. */
        ddc_describe(error, is_word ? DDCPROG_CAUSE_NO_BUS : DDCPROG_CAUSE_USAGE,
                     "'%s' is a serial port or a USB programmer, not an I2C bus\n" NO_DRIVER_HINT,
                     bus);
        return is_word ? DDCPROG_UNREACHABLE : DDCPROG_BAD_INPUT;
    } else if (is_word) {
        parsed->bus = BUS_CONNECTOR;
        parsed->name = bus;
    } else {
        return FAIL(error, BAD_INPUT, USAGE, "'%s' is not a bus\n" BUS_HINT, bus);
    }
    return DDCPROG_OK;
}

static const char *parse_speed(const char *value, struct ddc_description *parsed)
{
    const char *unit = ddc_scan_number(value, DDC_FAST_HZ, &parsed->speed_hz);
    if (unit && (unit[0] | 0x20) == 'k' && !unit[1])
        parsed->speed_hz *= 1000;
    else if (!unit || unit[0])
        parsed->speed_hz = 0;
    return parsed->speed_hz < SLOWEST_HZ || parsed->speed_hz > DDC_FAST_HZ ? "1k to 400k" : NULL;
}

static const char *parse_line(enum ddcprog_pin pin, char *value, struct ddc_description *parsed)
{
    size_t length = strlen(value);
    if (length > strlen(INVERTED) && strcmp(value + length - strlen(INVERTED), INVERTED) == 0) {
        value[length - strlen(INVERTED)] = '\0';
        parsed->inverted[pin] = true;
    }
    parsed->lines[pin] = value;
    bool is_strap = !strcmp(value, "low") || !strcmp(value, "high") || !strcmp(value, "open") ||
                    !strcmp(value, "vsync");
    return !value[0] || is_strap
               ? "a GPIO line such as gpiochip0:17 or GPIO17; leave a strapped pin out"
               : NULL;
}

/* Returns NULL, what the value should be, or "" for no such key. */
static const char *parse_pair(const char *key, char *value, struct ddc_description *parsed)
{
    if (strcmp(key, "addr") == 0) {
        bool valid = ddc_parse_number(value, 0x77, &parsed->address) && parsed->address >= 0x08;
        bool is_command =
            parsed->address >= DDC_SEGMENT_ADDRESS && parsed->address <= DDC_SEGMENT_ADDRESS + 7;
        return valid && !is_command ? NULL
                                    : "a 7-bit address such as 0x50, but not 0x30 to 0x37, which "
                                      "can lock a memory module for ever";
    }
    if (strcmp(key, "page") == 0) {
        bool valid = ddc_parse_number(value, 16, &parsed->page) && parsed->page;
        return valid && (parsed->page & (parsed->page - 1)) == 0 ? NULL : "1, 2, 4, 8 or 16";
    }
    if (strcmp(key, "speed") == 0)
        return parse_speed(value, parsed);
    if (parsed->bus == BUS_SIM) {
        const struct ddcprog_part *part =
            strcmp(key, "model") == 0 ? ddcprog_part_find(value) : NULL;
        return ddc_board_key(&parsed->board, key, part ? ddc_part_row(part)->simulated_as : value);
    }
    for (enum ddcprog_pin pin = 0; pin < DDC_PIN_COUNT; pin++) {
        if (strcmp(key, ddc_pin_name(pin)) == 0)
            return parse_line(pin, value, parsed);
    }
    return "";
}

static enum ddcprog_status parse_pairs(char *rest, struct ddc_description *parsed,
                                       struct ddc_detail *error)
{
    const char *keys[MAX_KEYS];
    for (size_t count = 0; rest && count < MAX_KEYS; count++) {
        char *value = strsep(&rest, ",");
        const char *key = keys[count] = strsep(&value, "=");
        if (!value)
            return FAIL(error, BAD_INPUT, USAGE,
                        "'%s' in the socket is not KEY=VALUE\nwrite it as in 3,addr=0x50", key);
        for (size_t i = 0; i < count; i++) {
            if (strcmp(keys[i], key) == 0)
                return FAIL(error, BAD_INPUT, USAGE, "%s= is given twice in the socket\nkeep one",
                            key);
        }
        const char *expected = parse_pair(key, value, parsed);
        if (expected && expected[0])
            return FAIL(error, BAD_INPUT, USAGE, "%s=%s is not valid\n%s takes %s", key, value, key,
                        expected);
        if (expected)
            return FAIL(
                error, BAD_INPUT, USAGE, "this socket has no key '%s'\nit takes %s", key,
                parsed->bus == BUS_SIM
                    ? "vclk, wp, power, addr, speed, page and the faults in ddcprog-sockets(7)"
                    : "scl, sda, vclk, wp, power, addr, speed and page");
    }
    return DDCPROG_OK;
}

enum ddcprog_status ddc_parse_description(const char *text, struct ddc_description *parsed,
                                          struct ddc_detail *error)
{
    memset(parsed, 0, sizeof *parsed);
    ddc_board_defaults(&parsed->board);
    if ((size_t)snprintf(parsed->text, sizeof parsed->text, "%s", text) >= sizeof parsed->text)
        return FAIL(error, BAD_INPUT, USAGE, "the socket string is too long\n" BUS_HINT);
    char *rest = parsed->text;
    enum ddcprog_status status = parse_bus(strsep(&rest, ","), parsed, error);
    if (!status)
        status = parse_pairs(rest, parsed, error);
    bool drives_sda = parsed->bus == BUS_GPIO && parsed->lines[DDCPROG_PIN_SCL];
    if (!status &&
        (parsed->inverted[DDCPROG_PIN_SCL] || (parsed->inverted[DDCPROG_PIN_SDA] && drives_sda)))
        return FAIL(error, BAD_INPUT, USAGE,
                    "bit-banged scl and sda cannot be inverted, since each is open-drain and read "
                    "back\nuse a level shifter that does not invert");
    bool is_adapter = parsed->bus == BUS_ADAPTER || parsed->bus == BUS_CONNECTOR;
    bool has_ddc1_lines = parsed->lines[DDCPROG_PIN_VCLK] && parsed->lines[DDCPROG_PIN_SDA];
    if (!status && parsed->speed_hz && is_adapter && !has_ddc1_lines)
        return FAIL(error, BAD_INPUT, USAGE,
                    "speed= cannot change an adapter's clock, which its driver sets\nleave it out; "
                    "it is for gpio, for sim:, and for DDC1 on vclk and sda lines");
    parsed->board.behaviour.fast_mode = parsed->speed_hz > DDC_STANDARD_HZ;
    return status;
}
