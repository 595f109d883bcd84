/* SPDX-License-Identifier: MIT */
/* i2c-dev, and an I2C master of its own with the quirks of real adapters. */
#include "standin.h"

#include <errno.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <string.h>

/* A bit is 52% low, which meets the minimums at 100 kHz and at 400 kHz. */
static void pause_for(struct socket *socket, unsigned percent)
{
    socket->shared->now += 10000U * percent / socket->quirks.khz;
}

static bool clock_bit(struct socket *socket, bool bit)
{
    socket_set(socket, DDCPROG_PIN_SDA, bit);
    pause_for(socket, 52);
    socket_set(socket, DDCPROG_PIN_SCL, true);
    pause_for(socket, 48);
    bool seen = socket_get(socket, DDCPROG_PIN_SDA);
    socket_set(socket, DDCPROG_PIN_SCL, false);
    return seen;
}

static void send_start(struct socket *socket, bool is_repeated)
{
    socket_set(socket, DDCPROG_PIN_SDA, true);
    pause_for(socket, is_repeated ? 52 : 0);
    socket_set(socket, DDCPROG_PIN_SCL, true);
    pause_for(socket, is_repeated ? 48 : 0);
    socket_set(socket, DDCPROG_PIN_SDA, false);
    pause_for(socket, 40);
    socket_set(socket, DDCPROG_PIN_SCL, false);
}

static void send_stop(struct socket *socket)
{
    socket_set(socket, DDCPROG_PIN_SDA, false);
    pause_for(socket, 52);
    socket_set(socket, DDCPROG_PIN_SCL, true);
    pause_for(socket, 48);
    socket_set(socket, DDCPROG_PIN_SDA, true);
    pause_for(socket, 52);
}

/* As i2c_generic_scl_recovery() does, for a part that was left in mid-byte. */
static void recover_bus(struct socket *socket)
{
    for (int i = 0; i < 10 && !socket_get(socket, DDCPROG_PIN_SDA); i++) {
        socket_set(socket, DDCPROG_PIN_SCL, false);
        socket_set(socket, DDCPROG_PIN_SDA, true);
        pause_for(socket, 52);
        socket_set(socket, DDCPROG_PIN_SCL, true);
        pause_for(socket, 48);
    }
}

static bool send_byte(struct socket *socket, unsigned byte)
{
    for (int bit = 7; bit >= 0; bit--)
        clock_bit(socket, byte >> bit & 1);
    return !clock_bit(socket, true);
}

static void receive(struct socket *socket, const struct i2c_msg *message)
{
    for (unsigned i = 0; i < message->len; i++) {
        unsigned byte = 0;
        for (int bit = 0; bit < 8; bit++)
            byte = byte << 1 | clock_bit(socket, true);
        clock_bit(socket, i + 1 == message->len);
        message->buf[i] = socket->quirks.garbles == 1 && i >= 4 ? message->buf[i % 4] : byte;
    }
    if (socket->quirks.garbles == 2 && message->len > 1)
        message->buf[message->len - 1] = message->buf[message->len - 2] ^ 0x40;
}

/* hides_nack: 1 for a data byte's, 2 for the address's too. */
static bool send_message(struct socket *socket, const struct i2c_msg *message, bool is_repeated)
{
    bool is_read = message->flags & I2C_M_RD;
    send_start(socket, is_repeated);
    if (!send_byte(socket, message->addr << 1 | is_read) && socket->quirks.hides_nack < 2)
        return false;
    if (is_read)
        receive(socket, message);
    unsigned length = socket->quirks.truncates_writes ? 1 : message->len;
    for (unsigned i = 0; !is_read && i < length; i++) {
        if (!send_byte(socket, message->buf[i]) && !socket->quirks.hides_nack)
            return false;
    }
    return true;
}

static bool send_all(struct socket *socket, const struct i2c_msg *messages, unsigned count)
{
    bool is_acknowledged = true;
    bool is_open = false;
    for (unsigned i = 0; i < count && is_acknowledged; i++) {
        is_acknowledged = send_message(socket, &messages[i], is_open);
        is_open = is_acknowledged && i + 1 < count && !socket->quirks.stops_between;
        if (!is_open)
            send_stop(socket);
    }
    return is_acknowledged;
}

/* dw-hdmi makes a transfer of each data byte, and does not wait for the write cycle between them.
 */
static bool send_split(struct socket *socket, const struct i2c_msg *message)
{
    bool is_acknowledged = true;
    for (unsigned i = 1; i < message->len && is_acknowledged; i++) {
        uint8_t pair[] = {message->buf[0] + i - 1, message->buf[i]};
        is_acknowledged = send_all(socket, &(struct i2c_msg){message->addr, 0, 2, pair}, 1);
    }
    return is_acknowledged;
}

static bool writes_data(const struct i2c_msg *messages, unsigned count)
{
    const struct i2c_msg *last = &messages[count - 1];
    return !(last->flags & I2C_M_RD) && last->len > 1;
}

static bool drops_segment(const struct quirks *quirks, const struct i2c_msg *messages,
                          unsigned count)
{
    return messages->addr == 0x30 && (quirks->drops_segment == 1 ||
                                      (quirks->drops_segment == 2 && writes_data(messages, count)));
}

static int check_limits(struct socket *socket, const struct i2c_msg *messages, unsigned count)
{
    const struct quirks *quirks = &socket->quirks;
    struct witness *witness = &socket->shared->witness;
    int result = quirks->max_messages && count > quirks->max_messages ? -EOPNOTSUPP : 0;
    for (const struct i2c_msg *message = messages; message < messages + count; message++) {
        uint32_t limit = message->flags & I2C_M_RD ? quirks->max_read : quirks->max_write;
        witness->segment_messages += (message->addr & ~7) == 0x30;
        witness->empty_messages += message->len == 0;
        if (message->len == 0 || (limit && message->len > limit))
            result = -EOPNOTSUPP;
    }
    bool is_refused = quirks->refuses_writes && count >= quirks->refuses_writes;
    return is_refused && writes_data(messages, count) ? -EINVAL : result;
}

static int transfer(struct socket *socket, const struct i2c_msg *messages, unsigned count)
{
    const struct quirks *quirks = &socket->quirks;
    int result = check_limits(socket, messages, count);
    if (result)
        return result;
    if (drops_segment(quirks, messages, count)) {
        messages++;
        count--;
    }
    socket_enter(socket);
    if (!socket->first_transfer)
        socket->first_transfer = socket->shared->now;
    socket->shared->now += (uint64_t)quirks->latency_us * 1000 / 2;
    recover_bus(socket);
    uint32_t earlier = socket->shared->board.transfers;
    bool is_split = quirks->splits_writes && count == 1 && !messages->flags && messages->len > 2;
    if (!(is_split ? send_split(socket, messages) : send_all(socket, messages, count)))
        result = quirks->nack_errno ? -(int)quirks->nack_errno : -ENXIO;
    socket->shared->witness.nacks += result != 0;
    /* The worst kind of error: the transfer did take place. */
    if (quirks->error_at > earlier && quirks->error_at <= socket->shared->board.transfers)
        result = -EIO;
    socket->shared->now += (uint64_t)quirks->latency_us * 1000 / 2;
    socket->shared->witness.transfer_span_us =
        (uint32_t)((socket->shared->now - socket->first_transfer) / 1000);
    socket_leave(socket);
    return result;
}

static int transfer_smbus(struct device *device, const struct i2c_smbus_ioctl_data *call)
{
    bool is_read = call->read_write == I2C_SMBUS_READ;
    bool is_block =
        call->size == I2C_SMBUS_I2C_BLOCK_DATA || call->size == I2C_SMBUS_I2C_BLOCK_BROKEN;
    if (call->size == I2C_SMBUS_QUICK)
        return transfer(device->socket, &(struct i2c_msg){device->address, 0, 0, NULL}, 1);
    if (is_block ? device->socket->quirks.smbus == 2 : call->size > I2C_SMBUS_BYTE_DATA)
        return -EOPNOTSUPP;
    uint8_t bytes[1 + I2C_SMBUS_BLOCK_MAX] = {call->command};
    struct i2c_msg messages[] = {{device->address, 0, 1, bytes},
                                 {device->address, I2C_M_RD, 1, NULL}};
    if (call->size == I2C_SMBUS_BYTE && !is_read)
        return transfer(device->socket, messages, 1);
    if (call->size == I2C_SMBUS_I2C_BLOCK_BROKEN && is_read)
        call->data->block[0] = I2C_SMBUS_BLOCK_MAX;
    messages[1].len = is_block ? call->data->block[0] : 1;
    messages[1].buf = is_block ? call->data->block + 1 : &call->data->byte;
    if (messages[1].len > I2C_SMBUS_BLOCK_MAX)
        return -EINVAL;
    if (is_read)
        return call->size == I2C_SMBUS_BYTE ? transfer(device->socket, messages + 1, 1)
                                            : transfer(device->socket, messages, 2);
    memcpy(bytes + 1, messages[1].buf, messages[1].len);
    messages[0].len += messages[1].len;
    return transfer(device->socket, messages, 1);
}

static int transfer_combined(struct device *device, const struct i2c_rdwr_ioctl_data *call)
{
    struct socket *socket = device->socket;
    if (socket->quirks.smbus || socket->quirks.refuses_rdwr)
        return socket->quirks.smbus ? -EOPNOTSUPP : -EINVAL;
    socket->shared->witness.unselected_messages += call->msgs[0].addr != device->address;
    int result = transfer(socket, call->msgs, call->nmsgs);
    return result ? result : (int)call->nmsgs;
}

static unsigned long functions(const struct quirks *quirks)
{
    return I2C_FUNC_SMBUS_BYTE | I2C_FUNC_SMBUS_BYTE_DATA | (quirks->smbus ? 0 : I2C_FUNC_I2C) |
           (quirks->smbus == 2 ? 0 : I2C_FUNC_SMBUS_I2C_BLOCK);
}

int adapter_ioctl(struct device *device, unsigned long request, void *argument)
{
    const struct quirks *quirks = &device->socket->quirks;
    switch (request) {
    case I2C_SLAVE:
    case I2C_SLAVE_FORCE:
        if (request == I2C_SLAVE && quirks->has_driver && (uintptr_t)argument == 0x50)
            return -EBUSY;
        device->address = (uintptr_t)argument;
        return 0;
    case I2C_FUNCS:
        *(unsigned long *)argument = functions(quirks);
        return 0;
    case I2C_RDWR:
        return transfer_combined(device, argument);
    case I2C_SMBUS:
        /* NVIDIA's driver takes nothing but read() and write(). */
        return quirks->refuses_rdwr == 2 ? -EINVAL : transfer_smbus(device, argument);
    default:
        device->socket->shared->witness.adapter_settings++;
        return -ENOTTY;
    }
}

int adapter_plain(struct device *device, bool is_read, void *data, size_t size)
{
    const struct i2c_msg message = {device->address, is_read ? I2C_M_RD : 0, size, data};
    int result = device->socket->quirks.smbus ? -EOPNOTSUPP : transfer(device->socket, &message, 1);
    return result ? result : (int)size;
}
