/* SPDX-License-Identifier: MIT */
/* libgpiod 1.6. */
#include "host/gpiod_api.h"

#include <errno.h>
#include <gpiod.h>
#include <stdio.h>
#include <stdlib.h>

struct ddc_gpio_line {
    struct gpiod_chip *chip;
    struct gpiod_line *line;
};

int ddc_gpio_find(struct gpiod_chip *chip, const char *name)
{
    struct gpiod_line *line = gpiod_chip_find_line(chip, name);
    return line ? (int)gpiod_line_offset(line) : -ENOENT;
}

int ddc_gpio_inspect(struct gpiod_chip *chip, unsigned offset, char *holder, size_t capacity)
{
    struct gpiod_line *line = gpiod_chip_get_line(chip, offset);
    if (!line)
        return -errno;
    const char *consumer = gpiod_line_consumer(line);
    snprintf(holder, capacity, "%s", consumer ? consumer : "");
    return gpiod_line_is_used(line) ? -EBUSY : 0;
}

static struct gpiod_line_request_config config_for(enum ddc_gpio_mode mode)
{
    return (struct gpiod_line_request_config){
        .consumer = GPIO_CONSUMER,
        .request_type = mode == GPIO_INPUT ? GPIOD_LINE_REQUEST_DIRECTION_INPUT
                                           : GPIOD_LINE_REQUEST_DIRECTION_OUTPUT,
        .flags = mode == GPIO_OPEN_DRAIN_LOW ? GPIOD_LINE_REQUEST_FLAG_OPEN_DRAIN : 0,
    };
}

int ddc_gpio_request(const char *chip_path, unsigned offset, enum ddc_gpio_mode mode,
                     struct ddc_gpio_line **line)
{
    struct ddc_gpio_line *made = calloc(1, sizeof *made);
    if (!made)
        return -ENOMEM;
    const struct gpiod_line_request_config config = config_for(mode);
    made->chip = gpiod_chip_open(chip_path);
    made->line = made->chip ? gpiod_chip_get_line(made->chip, offset) : NULL;
    if (!made->line || gpiod_line_request(made->line, &config, mode == GPIO_OUTPUT_HIGH) != 0) {
        int result = -errno;
        ddc_gpio_release(made);
        return result;
    }
    *line = made;
    return 0;
}

int ddc_gpio_configure(struct ddc_gpio_line *line, enum ddc_gpio_mode mode)
{
    const struct gpiod_line_request_config config = config_for(mode);
    return gpiod_line_set_config(line->line, config.request_type, config.flags,
                                 mode == GPIO_OUTPUT_HIGH)
               ? -errno
               : 0;
}

int ddc_gpio_set(struct ddc_gpio_line *line, bool high)
{
    return gpiod_line_set_value(line->line, high) ? -errno : 0;
}

int ddc_gpio_get(struct ddc_gpio_line *line)
{
    int level = gpiod_line_get_value(line->line);
    return level < 0 ? -errno : level;
}

void ddc_gpio_release(struct ddc_gpio_line *line)
{
    if (line->chip)
        gpiod_chip_close(line->chip); /* which releases its lines */
    free(line);
}
