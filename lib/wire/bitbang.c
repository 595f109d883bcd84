/* SPDX-License-Identifier: MIT */
/*
 * Each edge is timed after it has been made, and the next waits for that moment plus the minimum.
 * A slow or interrupted CPU can then only lengthen an interval.
 */
#include "wire/bitbang.h"

#include "base/util.h"

#define STRETCH_LIMIT MS(25)
#define STRETCH_POLL US(1)
#define RECOVERY_CLOCKS 9

static uint64_t later(uint64_t a, uint64_t b)
{
    return a > b ? a : b;
}

static void drive(struct ddc_bitbang *master, enum ddcprog_pin pin, bool high, uint64_t not_before)
{
    if (master->error)
        return;
    ddc_wait_until(master->clock, not_before);
    master->error = ddc_set_pin(master->pins, pin, high);
}

static bool sense(struct ddc_bitbang *master, enum ddcprog_pin pin)
{
    int level = master->error ? 1 : ddc_get_pin(master->pins, pin);
    if (level < 0)
        master->error = level;
    return level != 0;
}

static void set_sda(struct ddc_bitbang *master, bool high, uint64_t not_before)
{
    if (master->sda == high)
        return;
    drive(master, DDCPROG_PIN_SDA, high, not_before);
    master->sda = high;
    master->sda_moved = ddc_now(master->clock);
}

/* Waits for a device that stretches the clock, looking once more after the deadline. */
static void await_scl(struct ddc_bitbang *master)
{
    uint64_t deadline = 0;
    bool late = false;
    while (!sense(master, DDCPROG_PIN_SCL)) {
        if (late) {
            master->error = DDC_SCL_STUCK;
            return;
        }
        ddc_wait(master->clock, STRETCH_POLL);
        uint64_t now = ddc_now(master->clock);
        deadline = deadline ? deadline : now + STRETCH_LIMIT;
        late = now > deadline;
    }
    master->rose = ddc_now(master->clock);
}

/* From SCL high to SCL high again, with `level` on SDA. */
static void pulse(struct ddc_bitbang *master, bool level)
{
    drive(master, DDCPROG_PIN_SCL, false,
          later(master->rose + master->high, master->sda_moved + master->condition));
    master->fell = ddc_now(master->clock);
    set_sda(master, level, 0);
    uint64_t earliest = later(master->fell + master->low, master->rose + master->period);
    drive(master, DDCPROG_PIN_SCL, true, later(earliest, master->sda_moved + master->data_setup));
    await_scl(master);
}

/*
 * The part's bit is valid `data_valid` after SCL falls, and is read that long after SCL rises. So
 * SDA has the low time to rise in, and stop() checks that this is enough.
 */
static bool read_bit(struct ddc_bitbang *master)
{
    pulse(master, true);
    ddc_wait_until(master->clock, master->rose + master->data_valid);
    return sense(master, DDCPROG_PIN_SDA);
}

/* START with false, STOP with true. */
static void condition(struct ddc_bitbang *master, bool level)
{
    set_sda(master, level,
            later(master->rose + master->condition, master->sda_moved + master->low));
}

static bool write_byte(struct ddc_bitbang *master, unsigned value)
{
    for (int bit = 7; bit >= 0; bit--)
        pulse(master, value >> bit & 1);
    return !read_bit(master);
}

static uint8_t read_byte(struct ddc_bitbang *master, bool is_last)
{
    unsigned value = 0;
    for (int bit = 0; bit < 8; bit++)
        value = value << 1 | read_bit(master);
    pulse(master, is_last);
    return (uint8_t)value;
}

/*
 * A part in DDC1, or one cut off in mid-byte, may be holding SDA low; clocking makes it let go.
 * No STOP follows, since that would commit a half-sent write, which the next START abandons.
 */
static void free_bus(struct ddc_bitbang *master)
{
    await_scl(master);
    bool is_free = sense(master, DDCPROG_PIN_SDA);
    for (int i = 0; !is_free && i < RECOVERY_CLOCKS; i++)
        is_free = read_bit(master);
    if (!is_free)
        master->error = DDC_SDA_STUCK;
}

static int send_message(struct ddc_bitbang *master, const struct ddcprog_message *message)
{
    condition(master, false);
    if (!write_byte(master, (unsigned)message->address << 1 | message->is_read))
        return -ENXIO;
    for (size_t i = 0; i < message->size; i++) {
        if (message->is_read)
            message->data[i] = read_byte(master, i == message->size - 1);
        else if (!write_byte(master, message->data[i]))
            return -EIO;
    }
    return 0;
}

/* An SDA that rises late, or never, would pass for acknowledges and zeros. */
static void stop(struct ddc_bitbang *master)
{
    pulse(master, false);
    condition(master, true);
    ddc_wait(master->clock, master->low);
    if (!sense(master, DDCPROG_PIN_SDA))
        master->error = DDC_SDA_STUCK;
}

static int transfer(void *context, const struct ddcprog_message *messages, size_t count)
{
    struct ddc_bitbang *master = context;
    int result = 0;
    master->error = 0;
    master->sda = true;
    free_bus(master);
    for (size_t i = 0; i < count && !result; i++) {
        if (i)
            pulse(master, true);
        result = send_message(master, &messages[i]);
    }
    stop(master);
    if (!master->error)
        return result;
    ddc_set_pin(master->pins, DDCPROG_PIN_SDA, true);
    ddc_set_pin(master->pins, DDCPROG_PIN_SCL, true);
    return master->error;
}

struct ddc_bus ddc_bitbang_init(struct ddc_bitbang *master, const struct ddc_pins *pins,
                                const struct ddc_clock *clock, uint32_t hertz)
{
    /* The longest minimums of the three datasheets. `low` is also the bus-free time. */
    bool fast = hertz > DDC_STANDARD_HZ;
    *master = (struct ddc_bitbang){
        .pins = pins,
        .clock = clock,
        .period = (1000000000U + hertz - 1) / hertz,
        .high = fast ? 600 : 4000,
        .low = fast ? 1300 : 4700,
        .data_setup = fast ? 100 + 300 : 250 + 1000, /* plus the time SDA may take to rise */
        .data_valid = fast ? 900 : 3500,
        .condition = fast ? 600 : 4700,
    };
    /* A slow clock is asked for on slow wires, so stretch both halves of it. */
    if (hertz < DDC_STANDARD_HZ)
        master->high = master->low = master->condition = master->period / 2;
    return (struct ddc_bus){master, transfer, true};
}
