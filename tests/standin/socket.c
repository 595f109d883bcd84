/* SPDX-License-Identifier: MIT */
/* A socket: its options, the model in it, the witness, and the faults that hit the process. */
#include "standin.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define BETWEEN_PROCESSES 1000000000U
#define QUIRK(name, field)                                                                         \
    {                                                                                              \
        name, offsetof(struct quirks, field)                                                       \
    }

static struct socket sockets[MAX_SOCKETS];
static pthread_mutex_t table_mutex = PTHREAD_MUTEX_INITIALIZER;

/* Sockets behind one multiplexer share a wire. */
static struct {
    pthread_mutex_t mutex;
    uint64_t free_at;
} wires[MAX_SOCKETS];

static const struct {
    const char *key;
    size_t offset;
} quirk_keys[] = {
    QUIRK("smbus", smbus),
    QUIRK("nack-errno", nack_errno),
    QUIRK("hides-nack", hides_nack),
    QUIRK("stops-between", stops_between),
    QUIRK("splits-writes", splits_writes),
    QUIRK("refuses-rdwr", refuses_rdwr),
    QUIRK("refuses-writes", refuses_writes),
    QUIRK("truncates-writes", truncates_writes),
    QUIRK("drops-segment", drops_segment),
    QUIRK("latency-us", latency_us),
    QUIRK("max-read", max_read),
    QUIRK("max-write", max_write),
    QUIRK("max-messages", max_messages),
    QUIRK("garbles", garbles),
    QUIRK("has-driver", has_driver),
    QUIRK("is-denied", is_denied),
    QUIRK("khz", khz),
    QUIRK("wire", wire),
    QUIRK("low-lines", low_lines),
    QUIRK("inverted-lines", inverted_lines),
    QUIRK("swaps-vclk-wp", swaps_vclk_wp),
    QUIRK("stretch-us", stretch_us),
    QUIRK("reads-latch", reads_latch),
    QUIRK("contact-at", contact_at),
    QUIRK("signal", signal),
    QUIRK("signal-at", signal_at),
    QUIRK("signal-cycle", signal_cycle),
    QUIRK("cuts-power", cuts_power),
    QUIRK("error-at", error_at),
    QUIRK("hang-at", hang_at),
    QUIRK("hang-ms", hang_ms),
};

static void give_up(const char *what)
{
    fprintf(stderr, "stand-in: bad set-up: %s\n", what);
    abort();
}

static void take_option(struct socket *socket, const char *key, const char *value)
{
    for (size_t i = 0; i < sizeof quirk_keys / sizeof quirk_keys[0]; i++) {
        if (strcmp(key, quirk_keys[i].key) == 0) {
            *(uint32_t *)((char *)&socket->quirks + quirk_keys[i].offset) = strtoul(value, NULL, 0);
            return;
        }
    }
    if (strcmp(key, "part") == 0)
        socket->model = ddc_chip_model(value);
    else if (ddc_board_key(&socket->setup, key, value))
        give_up(key);
}

static void read_options(struct socket *socket)
{
    char path[PATH_MAX];
    char key[32];
    char value[32];
    snprintf(path, sizeof path, "%s/socket%u.conf", getenv("STANDIN"), socket->number);
    FILE *file = fopen(path, "r");
    if (!file)
        give_up(path);
    ddc_board_defaults(&socket->setup);
    socket->quirks = (struct quirks){.khz = 100, .wire = socket->number};
    while (fscanf(file, " %31[^=]=%31s", key, value) == 2)
        take_option(socket, key, value);
    fclose(file);
    socket->setup.behaviour.fast_mode = socket->quirks.khz > 100;
    if (!socket->model)
        give_up("part");
}

/* The part keeps its state from one process to the next, but gets this one's straps and faults. */
static void reconnect(struct socket *socket)
{
    struct shared *shared = socket->shared;
    struct board fresh;
    ddc_board_init(&fresh, socket->model, &socket->setup);
    struct chip chip = shared->board.chip;
    chip.behaviour = socket->setup.behaviour;
    chip.wp = socket->setup.wp ? fresh.chip.wp : chip.wp;
    chip.vclk = socket->setup.vclk ? fresh.chip.vclk : chip.vclk;
    chip.busy_until = chip.output_valid = 0;
    chip.edges = (struct chip_edges){0};
    fresh.chip = chip;
    shared->board = fresh;
    shared->now = is_real_time() ? 0 : BETWEEN_PROCESSES;
    ddc_board_set(&shared->board, DDCPROG_PIN_POWER, true, 1);
}

static void map_state(struct socket *socket)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/socket%u.state", getenv("STANDIN"), socket->number);
    int fd = openat(AT_FDCWD, path, O_RDWR);
    socket->shared = mmap(NULL, sizeof *socket->shared, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    if (socket->shared == MAP_FAILED || lseek(fd, 0, SEEK_END) < (off_t)sizeof *socket->shared)
        give_up(path);
    close(fd);
}

struct socket *socket_of(unsigned number)
{
    struct socket *socket = &sockets[number];
    pthread_mutex_lock(&table_mutex);
    if (!socket->shared) {
        socket->number = number;
        read_options(socket);
        map_state(socket);
    }
    pthread_mutex_unlock(&table_mutex);
    return socket;
}

static void insert_part(struct socket *socket)
{
    struct shared *shared = socket->shared;
    ddc_board_init(&shared->board, socket->model, &socket->setup);
    memcpy(shared->board.chip.memory, shared->witness.memory, CHIP_MAX_SIZE);
    shared->board.chip.fuse = shared->witness.fuse;
    ddc_board_settle(&shared->board);
    shared->witness.is_loaded = 1;
}

void socket_enter(struct socket *socket)
{
    static bool is_connected[MAX_SOCKETS];
    struct shared *shared = socket->shared;
    pthread_mutex_lock(&wires[socket->quirks.wire].mutex);
    if (!shared->witness.is_loaded)
        insert_part(socket);
    else if (!is_connected[socket->number])
        reconnect(socket);
    is_connected[socket->number] = true;
    uint32_t absence = shared->witness.is_absent;
    bool is_present = absence == 2 ? shared->board.transfers / 3 % 2 : !absence;
    is_present &= shared->board.transfers >= socket->quirks.contact_at;
    if (!socket->setup.pull_at && shared->board.present != is_present) {
        shared->board.present = is_present;
        ddc_board_set(&shared->board, DDCPROG_PIN_POWER, shared->board.present, shared->now);
    }
    uint64_t now = time_now();
    uint64_t free_at = wires[socket->quirks.wire].free_at;
    now = now > free_at ? now : free_at;
    shared->now = now > shared->now ? now : shared->now;
}

static void update_witness(struct socket *socket, bool with_memory)
{
    struct witness *witness = &socket->shared->witness;
    const struct board *board = &socket->shared->board;
    if (!witness->is_loaded)
        return;
    witness->fuse = board->chip.fuse;
    witness->write_cycles = board->chip.write_cycles;
    witness->violations = board->chip.violations;
    witness->transfers = board->transfers;
    witness->vclk = board->chip.vclk;
    witness->wp = board->chip.wp;
    witness->segment = board->chip.segment;
    witness->holds_sda = !board->chip.output;
    if (with_memory)
        memcpy(witness->memory, board->chip.memory, CHIP_MAX_SIZE);
}

void socket_leave(struct socket *socket)
{
    uint64_t end = socket->shared->now;
    update_witness(socket, false);
    wires[socket->quirks.wire].free_at = end;
    pthread_mutex_unlock(&wires[socket->quirks.wire].mutex);
    time_reach(end);
}

static void send_signal(struct socket *socket)
{
    struct shared *shared = socket->shared;
    if (socket->quirks.cuts_power)
        ddc_board_set(&shared->board, DDCPROG_PIN_POWER, false, shared->now);
    update_witness(socket, true);
    kill(getpid(), (int)socket->quirks.signal);
}

static void write_cycle_began(struct socket *socket)
{
    struct witness *witness = &socket->shared->witness;
    const struct chip *chip = &socket->shared->board.chip;
    uint32_t place = DDCPROG_FUSE_OFFSET - chip->last_page;
    witness->page_writes += (chip->last_loaded & (chip->last_loaded - 1)) != 0;
    if (place < chip->model.page && (chip->last_loaded >> place & 1)) {
        memcpy(witness->before_fuse[witness->fuse_writes++ % MAX_SNAPSHOTS], witness->memory,
               SNAPSHOT_SIZE);
        witness->shared_fuse_writes += chip->last_loaded != 1U << place;
    }
    update_witness(socket, true);
    if (++socket->cycles_here == socket->quirks.signal_cycle)
        send_signal(socket);
}

static void transfer_began(struct socket *socket)
{
    uint32_t transfer = socket->shared->board.transfers;
    if (transfer == socket->quirks.signal_at)
        send_signal(socket);
    if (transfer == socket->quirks.hang_at)
        poll(NULL, 0, socket->quirks.hang_ms ? (int)socket->quirks.hang_ms : -1);
}

static void count_edge(struct socket *socket, enum ddcprog_pin pin, bool high)
{
    struct shared *shared = socket->shared;
    shared->witness.scl_falls += pin == DDCPROG_PIN_SCL && !high && shared->board.chip.scl;
    if (pin != DDCPROG_PIN_VCLK || !high || shared->board.chip.vclk)
        return;
    if (!shared->witness.vclk_rises++)
        socket->first_vclk_rise = shared->now;
    shared->witness.vclk_span_us = (uint32_t)((shared->now - socket->first_vclk_rise) / 1000);
}

void socket_set(struct socket *socket, enum ddcprog_pin pin, bool high)
{
    struct board *board = &socket->shared->board;
    uint32_t cycles = board->chip.write_cycles;
    uint32_t transfers = board->transfers;
    bool was_powered = board->chip.powered;
    count_edge(socket, pin, high);
    socket->shared->witness.torn_cycles +=
        pin == DDCPROG_PIN_POWER && !high && !socket->setup.power &&
        socket->shared->now < board->chip.busy_until && board->chip.edges.write_stop;
    ddc_board_set(board, pin, high, socket->shared->now);
    if (board->chip.write_cycles != cycles)
        write_cycle_began(socket);
    if (board->chip.powered != was_powered)
        update_witness(socket, true);
    if (board->transfers != transfers)
        transfer_began(socket);
}

bool socket_get(struct socket *socket, enum ddcprog_pin pin)
{
    return ddc_board_get(&socket->shared->board, pin, socket->shared->now);
}
