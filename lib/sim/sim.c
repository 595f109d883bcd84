/* SPDX-License-Identifier: MIT */
#include "sim/sim.h"

#include "base/util.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* After its file goes, the socket is empty for this many looks: long enough to be no bounce. */
#define EMPTY_CLAIMS 12

static enum ddcprog_status file_error(const struct ddc_sim *sim, int number,
                                      struct ddc_detail *error)
{
    return FAIL(error, BAD_INPUT, FILE,
                "cannot keep a simulated part in %s: %s\nname a file that you can write", sim->path,
                strerror(number));
}

static enum ddcprog_status open_file(struct ddc_sim *sim, struct ddc_detail *error)
{
    sim->fd = open(sim->path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOCTTY | O_NONBLOCK, 0666);
    if (sim->fd < 0)
        return file_error(sim, errno, error);
    struct stat status;
    if (fstat(sim->fd, &status) != 0 || !S_ISREG(status.st_mode)) {
        ddc_sim_close(sim);
        return FAIL(error, BAD_INPUT, FILE,
                    "%s is not a regular file\nname a new file after sim:", sim->path);
    }
    sim->stored[0] = '\0';
    return DDCPROG_OK;
}

enum ddcprog_status ddc_sim_open(struct ddc_sim *sim, const char *path, const char *model,
                                 const struct board_setup *setup, struct ddc_detail *error)
{
    sim->setup = *setup;
    sim->blank_model = setup->model ? setup->model : ddc_chip_model(model);
    sim->fd = -1;
    if (!sim->blank_model)
        return FAIL(error, BAD_INPUT, USAGE,
                    "the simulator has no model of the %s\nadd model= and the name of a part that "
                    "behaves like it",
                    model);
    sim->now = MS(1000);
    snprintf(sim->path, sizeof sim->path, "%s", path);
    ddc_board_init(&sim->board, sim->blank_model, setup);
    return open_file(sim, error);
}

void ddc_sim_close(struct ddc_sim *sim)
{
    if (sim->fd >= 0)
        close(sim->fd);
    sim->fd = -1;
}

static bool was_moved(const struct ddc_sim *sim)
{
    struct stat held;
    struct stat named;
    return fstat(sim->fd, &held) != 0 || stat(sim->path, &named) != 0 ||
           held.st_ino != named.st_ino || held.st_dev != named.st_dev;
}

bool ddc_sim_was_changed(const struct ddc_sim *sim)
{
    char text[SIM_TEXT_MAX];
    if (sim->fd < 0)
        return false;
    ssize_t length = pread(sim->fd, text, sizeof text, 0);
    return was_moved(sim) || length != (ssize_t)strlen(sim->stored) ||
           memcmp(text, sim->stored, (size_t)length) != 0;
}

enum ddcprog_status ddc_sim_follow_file(struct ddc_sim *sim, struct ddc_detail *error)
{
    if (sim->fd < 0 && sim->empty_claims == 0)
        return open_file(sim, error);
    if (sim->fd < 0) {
        sim->empty_claims--;
        return DDCPROG_OK;
    }
    if (was_moved(sim)) {
        ddc_sim_close(sim);
        sim->board.present = false;
        sim->empty_claims = EMPTY_CLAIMS;
    }
    return DDCPROG_OK;
}

/* One write of constant length, so that a killed process leaves the old text or the new. */
void ddc_sim_save(struct ddc_sim *sim)
{
    char text[SIM_TEXT_MAX + 1];
    size_t length = ddc_store_format(&sim->board.chip, text);
    text[length] = '\0';
    if (sim->fd < 0 || strcmp(text, sim->stored) == 0)
        return;
    errno = ENOSPC;
    bool saved = pwrite(sim->fd, text, length, 0) == (ssize_t)length &&
                 (strlen(sim->stored) <= length || ftruncate(sim->fd, (off_t)length) == 0);
    sim->save_error = saved ? 0 : errno;
    if (saved)
        memcpy(sim->stored, text, length + 1);
}

enum ddcprog_status ddc_sim_load(struct ddc_sim *sim, struct ddc_detail *error)
{
    if (sim->fd < 0)
        return DDCPROG_OK;
    char text[SIM_TEXT_MAX + 1];
    ssize_t length = pread(sim->fd, text, SIM_TEXT_MAX, 0);
    if (length < 0)
        return file_error(sim, errno, error);
    text[length] = '\0';
    if (length == 0) {
        ddc_board_init(&sim->board, sim->blank_model, &sim->setup);
        sim->stored[0] = '\0';
        ddc_sim_save(sim);
        return sim->save_error ? file_error(sim, sim->save_error, error) : DDCPROG_OK;
    }
    if (text[0] && strcmp(text, sim->stored) == 0)
        return DDCPROG_OK;
    const char *problem = ddc_store_parse(text, &sim->setup, &sim->board);
    if (problem)
        return FAIL(error, BAD_INPUT, BAD_FORM,
                    "%s %s, and was left alone\nname a new file after sim: to get a blank part",
                    sim->path, problem);
    memcpy(sim->stored, text, (size_t)length + 1);
    return DDCPROG_OK;
}

static int set_pin(void *context, enum ddcprog_pin pin, bool high)
{
    struct ddc_sim *sim = context;
    uint32_t write_cycles = sim->board.chip.write_cycles;
    ddc_board_set(&sim->board, pin, high, sim->now);
    if (sim->board.chip.write_cycles != write_cycles)
        ddc_sim_save(sim);
    return -sim->save_error;
}

static int get_pin(void *context, enum ddcprog_pin pin)
{
    struct ddc_sim *sim = context;
    return ddc_board_get(&sim->board, pin, sim->now);
}

struct ddc_pins ddc_sim_pins(struct ddc_sim *sim)
{
    const struct board_setup *setup = &sim->setup;
    unsigned wired = PIN(SCL) | PIN(SDA) | (setup->vclk ? 0 : PIN(VCLK)) |
                     (setup->wp ? 0 : PIN(WP)) | (setup->power ? 0 : PIN(POWER));
    return (struct ddc_pins){sim, wired, set_pin, get_pin};
}

static uint64_t virtual_now(void *context)
{
    return ((struct ddc_sim *)context)->now;
}

static void virtual_wait(void *context, uint64_t duration)
{
    ((struct ddc_sim *)context)->now += duration;
}

struct ddc_clock ddc_sim_clock(struct ddc_sim *sim)
{
    return (struct ddc_clock){sim, virtual_now, virtual_wait};
}
