/* SPDX-License-Identifier: MIT */
/*
 * The GPIO character device, in both versions of its interface. Lines 0 to 4 are the pins, in the
 * order of enum ddcprog_pin, and are named as in SCL1. An output keeps its level when released.
 *
 * The last four lines are a button and three lamps. Each has a file, as in START1.levels, that
 * holds a digit for every level it has had; a test appends to the button's, where 2 is a contact
 * that bounces. START1.reads grows with each read.
 */
#include "standin.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#define ALL_LINES (LINE_COUNT + 4)
#define BOUNCING '2'

static const char *const names[ALL_LINES] = {"SCL", "SDA",  "VCLK",  "WP",   "POWER", "SPARE",
                                             "",    "HELD", "START", "BUSY", "PASS",  "FAIL"};

struct mode {
    bool is_output, is_open_drain, level;
};

/* A lock on a file, so that a line is in use across processes, and is free again after a kill. */
static int lock_line(const struct socket *socket, unsigned line)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/line%u.%u", getenv("STANDIN"), socket->number, line);
    int fd = openat(AT_FDCWD, path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (line != HELD_LINE && flock(fd, LOCK_EX | LOCK_NB) == 0)
        return fd;
    close(fd);
    return -EBUSY;
}

/* Returns whether the line is in use. */
static bool describe(const struct socket *socket, unsigned line, char *name, char *consumer)
{
    snprintf(name, GPIO_MAX_NAME_SIZE, "%s%u", names[line], socket->number);
    if (!names[line][0])
        snprintf(name, GPIO_MAX_NAME_SIZE, "COMMON");
    int fd = lock_line(socket, line);
    if (fd >= 0)
        close(fd);
    else
        snprintf(consumer, GPIO_MAX_NAME_SIZE, "%s",
                 line == HELD_LINE ? "heartbeat-led" : "ddcprog");
    return fd < 0;
}

static int open_record(const struct device *line, const char *kind)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s%u.%s", getenv("STANDIN"), names[line->line],
             line->socket->number, kind);
    return openat(AT_FDCWD, path, O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
}

static char last_digit(const struct device *line)
{
    int fd = open_record(line, "levels");
    char digit;
    bool has_digit = pread(fd, &digit, 1, lseek(fd, 0, SEEK_END) - 1) == 1;
    close(fd);
    if (!has_digit)
        return '0';
    return digit;
}

/* Returns how many digits the file has. */
static off_t append_digit(const struct device *line, const char *kind, char digit)
{
    int fd = open_record(line, kind);
    off_t count = write(fd, &digit, 1) == 1 ? lseek(fd, 0, SEEK_END) : 0;
    close(fd);
    return count;
}

static bool read_button(const struct device *line)
{
    char digit = last_digit(line);
    off_t reads = append_digit(line, "reads", digit);
    return digit == BOUNCING ? reads / 3 % 2 : digit == '1';
}

static enum ddcprog_pin pin_of(const struct device *line)
{
    if (line->socket->quirks.swaps_vclk_wp && line->line == DDCPROG_PIN_VCLK)
        return DDCPROG_PIN_WP;
    if (line->socket->quirks.swaps_vclk_wp && line->line == DDCPROG_PIN_WP)
        return DDCPROG_PIN_VCLK;
    return line->line;
}

static void drive(struct device *line, bool level)
{
    struct socket *socket = line->socket;
    line->latch = level;
    if (line->line >= LINE_COUNT && (last_digit(line) == '1') != level)
        append_digit(line, "levels", level ? '1' : '0');
    if (line->line > DDCPROG_PIN_POWER)
        return;
    socket_enter(socket);
    bool high = level != (socket->quirks.inverted_lines >> line->line & 1);
    if (line->line == DDCPROG_PIN_SCL && high && !socket->shared->board.chip.scl)
        socket->scl_free_at = socket->shared->now + (uint64_t)socket->quirks.stretch_us * 1000;
    socket_set(socket, pin_of(line), high);
    socket_leave(socket);
}

static bool sense(struct device *line)
{
    struct socket *socket = line->socket;
    if (line->line >= LINE_COUNT)
        return read_button(line);
    if (line->line > DDCPROG_PIN_SDA || (line->is_output && socket->quirks.reads_latch))
        return line->latch;
    socket_enter(socket);
    bool is_held = (socket->quirks.low_lines >> line->line & 1) ||
                   (line->line == DDCPROG_PIN_SCL && socket->shared->now < socket->scl_free_at);
    bool high = socket_get(socket, line->line) && !is_held;
    socket_leave(socket);
    return high;
}

static int configure(struct device *line, struct mode mode)
{
    bool is_i2c = line->line <= DDCPROG_PIN_SDA;
    line->socket->shared->witness.push_pull_requests +=
        is_i2c && mode.is_output && !mode.is_open_drain;
    line->is_output = mode.is_output;
    if (mode.is_output || is_i2c)
        drive(line, !mode.is_output || mode.level);
    return 0;
}

static int request_line(struct socket *socket, unsigned line, struct mode mode, int *fd)
{
    if (line >= ALL_LINES)
        return -EINVAL;
    *fd = lock_line(socket, line);
    if (*fd < 0)
        return *fd;
    socket->shared->witness.line_requests++;
    device_claim(*fd, (struct device){.kind = GPIO_LINE, .socket = socket, .line = line});
    return configure(device_of(*fd), mode);
}

static struct mode mode_v1(uint32_t flags, uint8_t level)
{
    return (struct mode){flags & GPIOHANDLE_REQUEST_OUTPUT, flags & GPIOHANDLE_REQUEST_OPEN_DRAIN,
                         level};
}

static struct mode mode_v2(const struct gpio_v2_line_config *config)
{
    uint64_t flags = config->flags;
    bool level = false;
    for (unsigned i = 0; i < config->num_attrs; i++) {
        const struct gpio_v2_line_attribute *attribute = &config->attrs[i].attr;
        if (attribute->id == GPIO_V2_LINE_ATTR_ID_FLAGS && (config->attrs[i].mask & 1))
            flags = attribute->flags;
        if (attribute->id == GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES && (config->attrs[i].mask & 1))
            level = attribute->values & 1;
    }
    return (struct mode){flags & GPIO_V2_LINE_FLAG_OUTPUT, flags & GPIO_V2_LINE_FLAG_OPEN_DRAIN,
                         level};
}

static int chip_ioctl(struct socket *socket, unsigned long request, void *argument)
{
    struct gpiochip_info *chip = argument;
    struct gpioline_info *info = argument;
    struct gpio_v2_line_info *info2 = argument;
    struct gpiohandle_request *handle = argument;
    struct gpio_v2_line_request *handle2 = argument;
    switch (request) {
    case GPIO_GET_CHIPINFO_IOCTL:
        *chip = (struct gpiochip_info){.label = "stand-in", .lines = ALL_LINES};
        snprintf(chip->name, sizeof chip->name, "gpiochip%u", socket->number);
        return 0;
    case GPIO_GET_LINEINFO_IOCTL:
        if (info->line_offset >= ALL_LINES)
            return -EINVAL;
        info->flags = describe(socket, info->line_offset, info->name, info->consumer);
        return 0;
    case GPIO_V2_GET_LINEINFO_IOCTL:
        if (info2->offset >= ALL_LINES)
            return -EINVAL;
        info2->flags = describe(socket, info2->offset, info2->name, info2->consumer);
        return 0;
    case GPIO_GET_LINEHANDLE_IOCTL:
        return request_line(socket, handle->lineoffsets[0],
                            mode_v1(handle->flags, handle->default_values[0]), &handle->fd);
    case GPIO_V2_GET_LINE_IOCTL:
        return request_line(socket, handle2->offsets[0], mode_v2(&handle2->config), &handle2->fd);
    default:
        return -ENOTTY;
    }
}

static int set_level(struct device *line, bool level)
{
    if (!line->is_output)
        return -EPERM;
    drive(line, level);
    return 0;
}

int gpio_ioctl(struct device *device, unsigned long request, void *argument)
{
    struct gpiohandle_data *data = argument;
    struct gpiohandle_config *config = argument;
    struct gpio_v2_line_values *values = argument;
    if (device->kind == GPIO_CHIP)
        return chip_ioctl(device->socket, request, argument);
    switch (request) {
    case GPIOHANDLE_GET_LINE_VALUES_IOCTL:
        data->values[0] = sense(device);
        return 0;
    case GPIO_V2_LINE_GET_VALUES_IOCTL:
        values->bits = sense(device);
        return 0;
    case GPIOHANDLE_SET_LINE_VALUES_IOCTL:
        return set_level(device, data->values[0]);
    case GPIO_V2_LINE_SET_VALUES_IOCTL:
        return set_level(device, values->bits & 1);
    case GPIOHANDLE_SET_CONFIG_IOCTL:
        return configure(device, mode_v1(config->flags, config->default_values[0]));
    case GPIO_V2_LINE_SET_CONFIG_IOCTL:
        return configure(device, mode_v2(argument));
    default:
        return -ENOTTY;
    }
}
