/* SPDX-License-Identifier: MIT */
/* I2C_RETRIES and I2C_TIMEOUT are never used: they change the adapter for everyone, for good. */
#include "host/i2cdev.h"

#include "host/sysfs.h"

#include <fcntl.h>
#include <i2c/smbus.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define MAX_MESSAGES 3

/* I2C_RDWR does not check for a bound driver, so every address goes through I2C_SLAVE first. */
static int select_address(struct ddc_i2cdev *adapter, uint8_t address)
{
    if (adapter->selected == address)
        return 0;
    if (ioctl(adapter->fd, I2C_SLAVE, (unsigned long)address) < 0) {
        bool overrides = errno == EBUSY && address == adapter->forced;
        if (!overrides || ioctl(adapter->fd, I2C_SLAVE_FORCE, (unsigned long)address) < 0)
            return -errno;
    }
    adapter->selected = address;
    return 0;
}

static int transfer_combined(const struct ddc_i2cdev *adapter,
                             const struct ddcprog_message *messages, size_t count)
{
    struct i2c_msg list[MAX_MESSAGES] = {0};
    for (size_t i = 0; i < count; i++) {
        list[i].addr = messages[i].address;
        list[i].flags = messages[i].is_read ? I2C_M_RD : 0;
        list[i].len = (uint16_t)messages[i].size;
        list[i].buf = messages[i].data;
    }
    struct i2c_rdwr_ioctl_data request = {.msgs = list, .nmsgs = (uint32_t)count};
    int done = ioctl(adapter->fd, I2C_RDWR, &request);
    if (done < 0)
        return -errno;
    return (size_t)done == count ? 0 : -EIO;
}

static int store_byte(int result, uint8_t *data)
{
    if (result < 0)
        return result;
    *data = (uint8_t)result;
    return 0;
}

/* Only the I2C block calls suit an EEPROM: the SMBus ones put a count on the wire. */
static int smbus_read(const struct ddc_i2cdev *adapter, uint8_t offset,
                      const struct ddcprog_message *into)
{
    if (into->size == 1)
        return store_byte(i2c_smbus_read_byte_data(adapter->fd, offset), into->data);
    if (into->size > I2C_SMBUS_BLOCK_MAX || !(adapter->functions & I2C_FUNC_SMBUS_READ_I2C_BLOCK))
        return -EOPNOTSUPP;
    int got = i2c_smbus_read_i2c_block_data(adapter->fd, offset, (uint8_t)into->size, into->data);
    if (got < 0)
        return got;
    return (size_t)got == into->size ? 0 : -EOPNOTSUPP;
}

static int smbus_write(const struct ddc_i2cdev *adapter, const struct ddcprog_message *message)
{
    const uint8_t *data = message->data;
    if (message->size == 1)
        return i2c_smbus_write_byte(adapter->fd, data[0]);
    if (message->size == 2)
        return i2c_smbus_write_byte_data(adapter->fd, data[0], data[1]);
    if (message->size - 1 > I2C_SMBUS_BLOCK_MAX ||
        !(adapter->functions & I2C_FUNC_SMBUS_WRITE_I2C_BLOCK))
        return -EOPNOTSUPP;
    return i2c_smbus_write_i2c_block_data(adapter->fd, data[0], (uint8_t)(message->size - 1),
                                          data + 1);
}

static bool is_random_read(const struct ddcprog_message *messages, size_t count)
{
    return count == 2 && !messages[0].is_read && messages[0].size == 1 && messages[1].is_read;
}

static int transfer_smbus(const struct ddc_i2cdev *adapter, const struct ddcprog_message *messages,
                          size_t count)
{
    const struct ddcprog_message *first = &messages[0];
    if (is_random_read(messages, count))
        return smbus_read(adapter, first->data[0], &messages[1]);
    if (count > 1 || (first->is_read && first->size > 1))
        return -EOPNOTSUPP;
    return first->is_read ? store_byte(i2c_smbus_read_byte(adapter->fd), first->data)
                          : smbus_write(adapter, first);
}

static int transfer_plain(const struct ddc_i2cdev *adapter, const struct ddcprog_message *messages,
                          size_t count)
{
    for (const struct ddcprog_message *message = messages; message < messages + count; message++) {
        ssize_t done = message->is_read ? read(adapter->fd, message->data, message->size)
                                        : write(adapter->fd, message->data, message->size);
        if (done != (ssize_t)message->size)
            return done < 0 ? -errno : -EIO;
    }
    return 0;
}

static int transfer_by(const struct ddc_i2cdev *adapter, enum i2cdev_method method,
                       const struct ddcprog_message *messages, size_t count)
{
    if (method == METHOD_COMBINED)
        return transfer_combined(adapter, messages, count);
    if (method == METHOD_SMBUS)
        return transfer_smbus(adapter, messages, count);
    return transfer_plain(adapter, messages, count);
}

/* A STOP resets the segment pointer, so only a combined transfer can carry it. */
static int transfer_segment(const struct ddc_i2cdev *adapter,
                            const struct ddcprog_message *messages, size_t count)
{
    if (!(adapter->functions & I2C_FUNC_I2C) || adapter->known->drops_segment)
        return -EOPNOTSUPP;
    int result = transfer_combined(adapter, messages, count);
    return result == -EINVAL ? -EOPNOTSUPP : result;
}

/* Whether the caller will try a shorter transfer if this one is refused. */
static bool can_be_shortened(const struct ddcprog_message *messages, size_t count)
{
    if (is_random_read(messages, count))
        return messages[1].size > 1;
    return count == 1 && !messages[0].is_read && messages[0].size > 2;
}

/*
 * EINVAL may refuse the method (NVIDIA's driver and I2C_RDWR) or the message (inno-hdmi and any
 * data). So each method gets a try, and only a random read that worked sets where the next starts,
 * unless the adapter is known to refuse the method itself.
 */
static int transfer_by_any_method(struct ddc_i2cdev *adapter,
                                  const struct ddcprog_message *messages, size_t count)
{
    enum i2cdev_method last = adapter->functions & I2C_FUNC_I2C ? METHOD_PLAIN : METHOD_SMBUS;
    for (enum i2cdev_method method = adapter->method; method <= last; method++) {
        int result = transfer_by(adapter, method, messages, count);
        if (result == -EOPNOTSUPP && method == METHOD_COMBINED && adapter->known->may_not_combine) {
            adapter->method = METHOD_SMBUS;
            continue;
        }
        if (result == 0 && is_random_read(messages, count))
            adapter->method = method;
        if (result != -EINVAL && (result != -EOPNOTSUPP || can_be_shortened(messages, count)))
            return result;
    }
    return -EOPNOTSUPP;
}

static int transfer(void *context, const struct ddcprog_message *messages, size_t count)
{
    struct ddc_i2cdev *adapter = context;
    const struct ddcprog_message *last = &messages[count - 1];
    if (adapter->known->cannot_write && !last->is_read && last->size > 1)
        return -EOPNOTSUPP;
    int result = count > MAX_MESSAGES ? -EOPNOTSUPP : select_address(adapter, messages[0].address);
    if (result)
        return result;
    if (messages[0].address != last->address)
        return transfer_segment(adapter, messages, count);
    return transfer_by_any_method(adapter, messages, count);
}

struct ddc_bus ddc_i2cdev_init(struct ddc_i2cdev *adapter, int number,
                               const struct ddc_known_adapter *known)
{
    *adapter = (struct ddc_i2cdev){.fd = -1, .selected = -1, .known = known};
    snprintf(adapter->path, sizeof adapter->path, "/dev/i2c-%d", number);
    return (struct ddc_bus){adapter, transfer, false};
}

static enum ddcprog_status explain_open(const char *path, int number, struct ddc_detail *error)
{
    if (number == EACCES || number == EPERM)
        return FAIL(error, UNREACHABLE, NO_PERMISSION,
                    "no permission to open %s\njoin the group i2c and log in again, or use sudo",
                    path);
    if (number == ENOENT && access("/sys/class/i2c-dev", F_OK) != 0)
        return FAIL(error, UNREACHABLE, NO_BUS,
                    "there is no %s: the i2c-dev module is not loaded\nrun 'sudo modprobe i2c-dev'",
                    path);
    return FAIL(error, UNREACHABLE, NO_BUS,
                "cannot open %s: %s\nfind the right one in the list of buses", path,
                strerror(number));
}

static enum ddcprog_status explain_busy(int number, uint8_t address, struct ddc_detail *error)
{
    char driver[DDC_NAME_MAX];
    ddc_bound_driver(number, address, driver, sizeof driver);
    if (!driver[0])
        return FAIL(error, REFUSED, DRIVER_BOUND,
                    "a kernel driver is bound at 0x%02x, on a bus joined to this one\nunbind it, "
                    "or force the job",
                    address);
    return FAIL(error, REFUSED, DRIVER_BOUND,
                "the kernel driver %s is bound at 0x%02x\nunbind it with 'echo %d-%04x | sudo tee "
                "/sys/bus/i2c/drivers/%s/unbind', or force the job",
                driver, address, number, address, driver);
}

enum ddcprog_status ddc_i2cdev_open(struct ddc_i2cdev *adapter, int number, uint8_t address,
                                    bool force, struct ddc_detail *error)
{
    adapter->fd = open(adapter->path, O_RDWR | O_CLOEXEC);
    if (adapter->fd < 0)
        return explain_open(adapter->path, errno, error);
    adapter->forced = force ? address : -1;
    int result = ioctl(adapter->fd, I2C_FUNCS, &adapter->functions) < 0
                     ? -errno
                     : select_address(adapter, address);
    if (result) {
        ddc_i2cdev_close(adapter);
        return result == -EBUSY ? explain_busy(number, address, error)
                                : explain_open(adapter->path, -result, error);
    }
    adapter->method = adapter->functions & I2C_FUNC_I2C ? METHOD_COMBINED : METHOD_SMBUS;
    return DDCPROG_OK;
}

void ddc_i2cdev_close(struct ddc_i2cdev *adapter)
{
    if (adapter->fd >= 0)
        close(adapter->fd);
    adapter->fd = -1;
    adapter->selected = -1;
}
