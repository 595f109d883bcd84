/* SPDX-License-Identifier: MIT */
/* The yardstick: only the transfers that a write needs. A read, 17 polled writes and a read back.
 */
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <stdint.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

static void poll_with(int bus, struct i2c_msg *messages, unsigned count)
{
    struct i2c_rdwr_ioctl_data request = {messages, count};
    for (int tries = 0; ioctl(bus, I2C_RDWR, &request) < 0; tries++) {
        if (tries == 10000)
            _exit(1);
    }
}

static void read_block(int bus, uint8_t *block)
{
    uint8_t offset = 0;
    poll_with(bus, (struct i2c_msg[]){{0x50, 0, 1, &offset}, {0x50, I2C_M_RD, 128, block}}, 2);
}

static void write_span(int bus, const uint8_t *image, uint8_t offset, uint16_t size)
{
    uint8_t bytes[9] = {offset};
    memcpy(bytes + 1, image + offset, size);
    poll_with(bus, &(struct i2c_msg){0x50, 0, 1 + size, bytes}, 1);
}

int main(int argc, char **argv)
{
    uint8_t image[128];
    uint8_t seen[128];
    if (argc != 3 || read(open(argv[2], O_RDONLY), image, sizeof image) != sizeof image)
        return 2;
    int bus = open(argv[1], O_RDWR);
    read_block(bus, seen);
    for (uint8_t offset = 0; offset < 128; offset += 8)
        write_span(bus, image, offset, offset == 120 ? 7 : 8);
    write_span(bus, image, 127, 1);
    read_block(bus, seen);
    return memcmp(seen, image, sizeof image) != 0;
}
