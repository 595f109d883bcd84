/* SPDX-License-Identifier: MIT */
/* The model behind a GPIO chip and an i2c-algo-bit adapter, both wired to its pins. */
#include <linux/gpio/driver.h>
#include <linux/i2c-algo-bit.h>
#include <linux/i2c.h>
#include <linux/ktime.h>
#include <linux/module.h>

#include "sim/board.h"

static struct board board;
static DEFINE_SPINLOCK(board_lock);
static unsigned int outputs;

static bool wp_low;
static bool vclk_high;
static unsigned int driven_high; /* times that SCL or SDA was not treated as open-drain */
module_param(wp_low, bool, 0444);
module_param(vclk_high, bool, 0444);
module_param(driven_high, uint, 0444);
module_param_named(fuse, board.chip.fuse, bool, 0444);
module_param_named(violations, board.chip.violations, uint, 0444);

static int show_memory(char *text, const struct kernel_param *parameter)
{
    return sprintf(text, "%64phN%64phN\n", board.chip.memory, board.chip.memory + 64);
}

static const struct kernel_param_ops memory_ops = {.get = show_memory};
module_param_cb(memory, &memory_ops, NULL, 0444);

static void set_pin(enum ddcprog_pin pin, bool high)
{
    spin_lock(&board_lock);
    ddc_board_set(&board, pin, high, ktime_get_ns());
    spin_unlock(&board_lock);
}

static int get_pin(enum ddcprog_pin pin)
{
    spin_lock(&board_lock);
    bool high = ddc_board_get(&board, pin, ktime_get_ns());
    spin_unlock(&board_lock);
    return high;
}

static int line_get(struct gpio_chip *chip, unsigned int line)
{
    return line <= DDCPROG_PIN_SDA ? get_pin(line) : 0;
}

static void line_set(struct gpio_chip *chip, unsigned int line, int value)
{
    driven_high += line <= DDCPROG_PIN_SDA && value;
    set_pin(line, value);
}

static int line_input(struct gpio_chip *chip, unsigned int line)
{
    outputs &= ~BIT(line);
    if (line <= DDCPROG_PIN_SDA)
        set_pin(line, true);
    return 0;
}

static int line_output(struct gpio_chip *chip, unsigned int line, int value)
{
    outputs |= BIT(line);
    line_set(chip, line, value);
    return 0;
}

static int line_direction(struct gpio_chip *chip, unsigned int line)
{
    return outputs & BIT(line) ? GPIO_LINE_DIRECTION_OUT : GPIO_LINE_DIRECTION_IN;
}

static const char *const line_names[] = {"SCL", "SDA", "VCLK", "WP", "POWER"};

static struct gpio_chip lines = {
    .label = "ddcpart",
    .owner = THIS_MODULE,
    .base = -1,
    .ngpio = ARRAY_SIZE(line_names),
    .names = line_names,
    .get = line_get,
    .set = line_set,
    .direction_input = line_input,
    .direction_output = line_output,
    .get_direction = line_direction,
};

static void set_scl(void *data, int state)
{
    set_pin(DDCPROG_PIN_SCL, state);
}

static void set_sda(void *data, int state)
{
    set_pin(DDCPROG_PIN_SDA, state);
}

static int get_scl(void *data)
{
    return get_pin(DDCPROG_PIN_SCL);
}

static int get_sda(void *data)
{
    return get_pin(DDCPROG_PIN_SDA);
}

/* The half period that DRM drivers use. */
static struct i2c_algo_bit_data bits = {
    .setscl = set_scl,
    .setsda = set_sda,
    .getscl = get_scl,
    .getsda = get_sda,
    .udelay = 10,
    .timeout = HZ,
};

static struct i2c_adapter adapter = {.owner = THIS_MODULE, .name = "ddcpart", .algo_data = &bits};

static int __init part_init(void)
{
    struct board_setup setup;
    ddc_board_defaults(&setup);
    setup.wp = wp_low ? STRAP_LOW : STRAP_WIRED;
    setup.vclk = vclk_high ? STRAP_HIGH : STRAP_WIRED;
    ddc_board_init(&board, ddc_chip_model("24LCS21A"), &setup);
    int result = gpiochip_add_data(&lines, NULL);
    if (result)
        return result;
    result = i2c_bit_add_bus(&adapter);
    if (result)
        gpiochip_remove(&lines);
    return result;
}

static void __exit part_exit(void)
{
    i2c_del_adapter(&adapter);
    gpiochip_remove(&lines);
}

module_init(part_init);
module_exit(part_exit);
MODULE_DESCRIPTION("A simulated 24LCS21A, for testing ddcprog");
MODULE_LICENSE("Dual MIT/GPL");
