/* SPDX-License-Identifier: MIT */
/* The little that is needed of libgpiod, the same over 1.6 and 2.x. Failures are negative errnos.
 */
#ifndef DDC_GPIOD_API_H
#define DDC_GPIOD_API_H

#include <stdbool.h>
#include <stddef.h>

#define GPIO_CONSUMER "ddcprog"

struct gpiod_chip;
struct ddc_gpio_line;

enum ddc_gpio_mode { GPIO_INPUT, GPIO_OPEN_DRAIN_LOW, GPIO_OUTPUT_LOW, GPIO_OUTPUT_HIGH };

/* The offset of the line with that name, or -ENOENT. */
int ddc_gpio_find(struct gpiod_chip *chip, const char *name);

/* 0 for a free line, -EBUSY with its holder, or another error if there is no such line. */
int ddc_gpio_inspect(struct gpiod_chip *chip, unsigned offset, char *holder, size_t capacity);

/* One request a line: in 1.6, setting one line of a bulk request clears the others. */
int ddc_gpio_request(const char *chip_path, unsigned offset, enum ddc_gpio_mode mode,
                     struct ddc_gpio_line **line);
int ddc_gpio_configure(struct ddc_gpio_line *line, enum ddc_gpio_mode mode);
int ddc_gpio_set(struct ddc_gpio_line *line, bool high);
int ddc_gpio_get(struct ddc_gpio_line *line);
void ddc_gpio_release(struct ddc_gpio_line *line);

#endif
