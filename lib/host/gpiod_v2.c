/* SPDX-License-Identifier: MIT */
/* libgpiod 2.x. */
#include "host/gpiod_api.h"

#include <errno.h>
#include <gpiod.h>
#include <stdio.h>
#include <stdlib.h>

#define MODE_COUNT (GPIO_OUTPUT_HIGH + 1)

struct ddc_gpio_line {
    struct gpiod_line_request *request;
    struct gpiod_line_config
        *configs[MODE_COUNT]; /* made once, since SDA changes mode every byte */
    unsigned offset;
};

int ddc_gpio_find(struct gpiod_chip *chip, const char *name)
{
    int offset = gpiod_chip_get_line_offset_from_name(chip, name);
    return offset < 0 ? -ENOENT : offset;
}

int ddc_gpio_inspect(struct gpiod_chip *chip, unsigned offset, char *holder, size_t capacity)
{
    struct gpiod_line_info *info = gpiod_chip_get_line_info(chip, offset);
    if (!info)
        return -errno;
    const char *consumer = gpiod_line_info_get_consumer(info);
    snprintf(holder, capacity, "%s", consumer ? consumer : "");
    int result = gpiod_line_info_is_used(info) ? -EBUSY : 0;
    gpiod_line_info_free(info);
    return result;
}

static struct gpiod_line_config *make_config(unsigned offset, enum ddc_gpio_mode mode)
{
    struct gpiod_line_settings *settings = gpiod_line_settings_new();
    if (!settings)
        return NULL;
    gpiod_line_settings_set_direction(settings, mode == GPIO_INPUT ? GPIOD_LINE_DIRECTION_INPUT
                                                                   : GPIOD_LINE_DIRECTION_OUTPUT);
    if (mode == GPIO_OPEN_DRAIN_LOW)
        gpiod_line_settings_set_drive(settings, GPIOD_LINE_DRIVE_OPEN_DRAIN);
    if (mode == GPIO_OUTPUT_HIGH)
        gpiod_line_settings_set_output_value(settings, GPIOD_LINE_VALUE_ACTIVE);
    struct gpiod_line_config *config = gpiod_line_config_new();
    if (config && gpiod_line_config_add_line_settings(config, &offset, 1, settings) != 0) {
        gpiod_line_config_free(config);
        config = NULL;
    }
    gpiod_line_settings_free(settings);
    return config;
}

static int request_from_chip(struct ddc_gpio_line *line, const char *chip_path,
                             enum ddc_gpio_mode mode)
{
    struct gpiod_chip *chip = gpiod_chip_open(chip_path);
    if (!chip)
        return -errno;
    struct gpiod_request_config *config = gpiod_request_config_new();
    if (config) {
        gpiod_request_config_set_consumer(config, GPIO_CONSUMER);
        line->request = gpiod_chip_request_lines(chip, config, line->configs[mode]);
    }
    int result = line->request ? 0 : -errno;
    gpiod_request_config_free(config);
    gpiod_chip_close(chip);
    return result;
}

int ddc_gpio_request(const char *chip_path, unsigned offset, enum ddc_gpio_mode mode,
                     struct ddc_gpio_line **line)
{
    struct ddc_gpio_line *made = calloc(1, sizeof *made);
    if (!made)
        return -ENOMEM;
    made->offset = offset;
    int result = 0;
    for (enum ddc_gpio_mode each = 0; each < MODE_COUNT && !result; each++) {
        made->configs[each] = make_config(offset, each);
        result = made->configs[each] ? 0 : -ENOMEM;
    }
    if (!result)
        result = request_from_chip(made, chip_path, mode);
    if (result)
        ddc_gpio_release(made);
    else
        *line = made;
    return result;
}

int ddc_gpio_configure(struct ddc_gpio_line *line, enum ddc_gpio_mode mode)
{
    return gpiod_line_request_reconfigure_lines(line->request, line->configs[mode]) ? -errno : 0;
}

int ddc_gpio_set(struct ddc_gpio_line *line, bool high)
{
    enum gpiod_line_value value = high ? GPIOD_LINE_VALUE_ACTIVE : GPIOD_LINE_VALUE_INACTIVE;
    return gpiod_line_request_set_value(line->request, line->offset, value) ? -errno : 0;
}

int ddc_gpio_get(struct ddc_gpio_line *line)
{
    enum gpiod_line_value value = gpiod_line_request_get_value(line->request, line->offset);
    return value == GPIOD_LINE_VALUE_ERROR ? -errno : value == GPIOD_LINE_VALUE_ACTIVE;
}

void ddc_gpio_release(struct ddc_gpio_line *line)
{
    if (line->request)
        gpiod_line_request_release(line->request);
    for (size_t i = 0; i < MODE_COUNT; i++)
        gpiod_line_config_free(line->configs[i]);
    free(line);
}
