/* SPDX-License-Identifier: MIT */
/* Which paths and descriptors are the stand-in's. */
#include "standin.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define MAX_FD 1024

static struct device devices[MAX_FD];

const char *redirect(const char *path, char *buffer)
{
    static const char *const prefixes[] = {"/dev/i2c",       "/dev/gpiochip", "/sys/class/i2c-dev",
                                           "/sys/class/drm", "/sys/bus/i2c",  "/sys/bus/gpio"};
    bool is_ours = strcmp(path, "/dev") == 0;
    for (size_t i = 0; i < sizeof prefixes / sizeof prefixes[0]; i++)
        is_ours |= strncmp(path, prefixes[i], strlen(prefixes[i])) == 0;
    if (!is_ours)
        return path;
    /* With no folder named, nothing is found: a test must never reach a real bus. */
    const char *root = getenv("STANDIN");
    snprintf(buffer, PATH_MAX, "%s%s", root ? root : "/nonexistent", path);
    return buffer;
}

static int number_after(const char *path, const char *prefix)
{
    if (strncmp(path, prefix, strlen(prefix)) != 0)
        return -1;
    char *end;
    unsigned long number = strtoul(path + strlen(prefix), &end, 10);
    return *end || number >= MAX_SOCKETS ? -1 : (int)number;
}

int gpio_chip_number(const char *path)
{
    return number_after(path, "/dev/gpiochip");
}

struct device *device_of(int fd)
{
    return fd >= 0 && fd < MAX_FD && devices[fd].kind ? &devices[fd] : NULL;
}

int device_claim(int fd, struct device device)
{
    if (fd >= MAX_FD)
        abort();
    devices[fd] = device;
    return fd;
}

int device_open(const char *path, int flags, mode_t mode)
{
    char buffer[PATH_MAX];
    int bus = number_after(path, "/dev/i2c-");
    int number = bus >= 0 ? bus : gpio_chip_number(path);
    path = redirect(path, buffer);
    if (number < 0 || faccessat(AT_FDCWD, path, F_OK, 0) != 0)
        return openat(AT_FDCWD, path, flags, mode);
    struct socket *socket = socket_of(number);
    if (socket->quirks.is_denied) {
        errno = EACCES;
        return -1;
    }
    socket->shared->witness.adapter_opens += bus >= 0;
    int fd = openat(AT_FDCWD, path, flags, mode);
    return fd < 0 ? fd
                  : device_claim(fd, (struct device){.kind = bus >= 0 ? ADAPTER : GPIO_CHIP,
                                                     .socket = socket});
}
