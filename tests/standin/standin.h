/* SPDX-License-Identifier: MIT */
/*
 * A preloaded stand-in for /dev/i2c-N, /dev/gpiochipN and their part of sysfs, wired to the model.
 *
 * $STANDIN names a folder. Its dev/ and sys/ replace the real ones for these devices. Bus N and
 * GPIO chip N both lead to socket N, whose KEY=VALUE options are in socketN.conf and whose state is
 * mapped from socketN.state. Time is virtual unless $STANDIN_REAL_TIME is set.
 */
#ifndef STANDIN_H
#define STANDIN_H

#include "sim/board.h"

#include <limits.h>
#include <pthread.h>
#include <sys/types.h>

#define MAX_SOCKETS 40
#define LINE_COUNT 8
#define HELD_LINE 7
#define MAX_SNAPSHOTS 8
#define SNAPSHOT_SIZE 512

/* What the tests set and see. tests/rig.py has the same layout. */
struct witness {
    uint32_t is_loaded; /* cleared to insert a new part, from `fuse` and `memory` */
    uint32_t is_absent; /* 2 is a contact that bounces */
    uint32_t fuse, write_cycles, violations, transfers;
    uint32_t vclk, wp, scl_falls, vclk_rises, vclk_span_us;
    uint32_t adapter_opens, line_requests, push_pull_requests;
    uint32_t segment_messages, empty_messages, adapter_settings, unselected_messages;
    uint32_t fuse_writes, shared_fuse_writes;
    uint32_t segment, holds_sda, torn_cycles, page_writes, nacks;
    uint32_t transfer_span_us; /* from the start of the first transfer to the end of the last */
    uint8_t memory[CHIP_MAX_SIZE];
    uint8_t before_fuse[MAX_SNAPSHOTS][SNAPSHOT_SIZE]; /* the memory, at each write to 7Fh */
};

struct shared {
    struct witness witness;
    uint64_t now;
    struct board board;
};

struct quirks {
    uint32_t smbus; /* 1: no I2C_RDWR, but I2C block calls; 2: byte calls alone */
    uint32_t nack_errno, hides_nack, stops_between, splits_writes, refuses_rdwr;
    uint32_t refuses_writes;   /* EINVAL for 1: any write of data; 2: one with a segment */
    uint32_t truncates_writes; /* only the first byte of a write is sent */
    uint32_t drops_segment;    /* leaves the message to 0x30 out of 1: any transfer; 2: a write */
    uint32_t latency_us;       /* added to each transfer, as by a USB bridge */
    uint32_t max_read, max_write, max_messages;
    uint32_t garbles; /* 1: four bytes repeat; 2: the last byte is wrong */
    uint32_t has_driver, is_denied, khz, wire;
    uint32_t low_lines, inverted_lines, stretch_us, reads_latch;
    uint32_t swaps_vclk_wp; /* the line named VCLK goes to the WP pin, and the reverse */
    uint32_t contact_at;    /* the part makes contact only after this many transfers */
    uint32_t signal, signal_at, signal_cycle, cuts_power, error_at, hang_at, hang_ms;
};

struct socket {
    struct shared *shared;
    const struct chip_model *model;
    uint64_t first_vclk_rise, first_transfer, scl_free_at;
    struct board_setup setup;
    struct quirks quirks;
    unsigned number;
    uint32_t cycles_here; /* write cycles in this process */
};

struct device {
    enum { NOT_OURS, ADAPTER, GPIO_CHIP, GPIO_LINE } kind;
    struct socket *socket;
    unsigned long address; /* 0 until I2C_SLAVE */
    unsigned line;
    bool is_output, latch;
};

/* time.c */
bool is_real_time(void);
uint64_t time_now(void);
void time_reach(uint64_t moment);

/* socket.c. Pins move only between socket_enter() and socket_leave(), at socket->shared->now. */
struct socket *socket_of(unsigned number);
void socket_enter(struct socket *socket);
void socket_leave(struct socket *socket);
void socket_set(struct socket *socket, enum ddcprog_pin pin, bool high);
bool socket_get(struct socket *socket, enum ddcprog_pin pin);

/* devices.c */
const char *redirect(const char *path, char *buffer);
int gpio_chip_number(const char *path);
int device_open(const char *path, int flags, mode_t mode);
struct device *device_of(int fd);
int device_claim(int fd, struct device device);

/* adapter.c and gpio.c. These return a count or a negative errno. */
int adapter_ioctl(struct device *device, unsigned long request, void *argument);
int adapter_plain(struct device *device, bool is_read, void *data, size_t size);
int gpio_ioctl(struct device *device, unsigned long request, void *argument);

#endif
