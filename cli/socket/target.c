/* SPDX-License-Identifier: MIT */
#include "socket/target.h"

#include "socket/signals.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

const char *target_device(const struct options *options)
{
    const char *device = has(options, &option_device) ? option_text(options, &option_device)
                                                      : getenv("DDCPROG_DEVICE");
    return device && device[0] ? device : NULL;
}

bool simulated_part_path(const char *device, char *path)
{
    if (!device || strncmp(device, "sim:", 4) != 0)
        return false;
    snprintf(path, PATH_MAX, "%.*s", (int)strcspn(device + 4, ","), device + 4);
    return true;
}

enum ddcprog_status check_spared(const struct run *run, const char *output, const char *input)
{
    if (is_standard_stream(output) || !input || !is_same_file(output, input))
        return DDCPROG_OK;
    return BAD_INPUT(run->problem, USAGE, "write to another file",
                     "writing %s would destroy what this command reads", output);
}

enum ddcprog_status check_outputs_spare_inputs(const struct run *run, bool file_is_output)
{
    const struct options *options = run->options;
    char path[PATH_MAX];
    const char *part = simulated_part_path(target_device(options), path) ? path : NULL;
    const char *input = file_is_output ? NULL : options->file;
    bool may_replace_input = strcmp(options->command, "convert") == 0 ||
                             strcmp(options->command, "repair") == 0 ||
                             strcmp(options->command, "edit") == 0;
    const char *const pairs[][2] = {
        {option_text(options, &option_output), part},
        {option_text(options, &option_output), may_replace_input ? NULL : input},
        {file_is_output ? options->file : NULL, part},
        {option_text(options, &option_trace), part},
        {option_text(options, &option_trace), input},
    };
    enum ddcprog_status status = DDCPROG_OK;
    for (size_t i = 0; i < COUNT_OF(pairs) && !status; i++)
        status = check_spared(run, pairs[i][0], pairs[i][1]);
    return status;
}

static void show_progress(void *context, enum ddcprog_phase phase, size_t done, size_t total)
{
    static const char *const verbs[] = {"reading", "writing", "verifying", "restoring", "locking"};
    struct run *run = context;
    fprintf(stderr, "\r%-9s %3zu%%", (size_t)phase < COUNT_OF(verbs) ? verbs[phase] : "working",
            total ? done * 100 / total : 0);
    fflush(stderr);
    run->shows_progress = true;
}

void target_clear_progress(struct run *run)
{
    if (run->shows_progress)
        fprintf(stderr, "\r%14s\r", "");
    fflush(stderr);
    run->shows_progress = false;
}

enum ddcprog_status target_checked(struct run *run, enum ddcprog_status status)
{
    target_clear_progress(run);
    if (status)
        problem_from(run->problem, NULL, ddcprog_socket_error(run->socket));
    return status;
}

enum ddcprog_status target_open(struct run *run)
{
    const struct options *options = run->options;
    const char *device = target_device(options);
    if (!device)
        return BAD_INPUT(run->problem, USAGE,
                         "add -d or set DDCPROG_DEVICE: 'ddcprog list' shows the buses, and "
                         "-d sim:part.sim needs no hardware",
                         "no socket was named");
    bool is_watched = isatty(STDERR_FILENO) && !has(options, &option_quiet, &option_json);
    const struct ddcprog_socket_options wanted = {
        .struct_size = sizeof wanted,
        .part = option_text(options, &option_part),
        .trace_path = option_text(options, &option_trace),
        .progress = is_watched ? show_progress : NULL,
        .context = run,
        .force = has(options, &option_force),
    };
    enum ddcprog_status status =
        target_checked(run, ddcprog_socket_open(run->socket, device, &wanted));
    if (status)
        return status;
    run->device = device;
    const struct ddcprog_socket_info *info = ddcprog_socket_info(run->socket);
    report_set(run->report, "socket", json_text(device));
    report_set(run->report, "part", json_text(info->part ? info->part->name : NULL));
    if (info->bus->number >= 0)
        report_verbose(run->report, "using /dev/i2c-%d (%s)", info->bus->number,
                       info->bus->adapter);
    report_verbose(run->report, "address 0x%02x, %s", info->address,
                   info->part ? info->part->name : "no part named: 8-byte pages, 10 ms");
    return DDCPROG_OK;
}

static enum ddcprog_status read_stream(struct run *run, struct ddcprog_image *into)
{
    static const char *const starts[] = {"not-read", "power-up", "found", "assumed"};
    size_t offset = option_number(run->options, &option_offset);
    size_t length = option_number(run->options, &option_length);
    if (offset >= DDCPROG_BLOCK_SIZE || length > DDCPROG_BLOCK_SIZE - offset)
        return BAD_INPUT(run->problem, USAGE, "read the rest over I2C",
                         "DDC1 carries only the first %d bytes", DDCPROG_BLOCK_SIZE);
    /* A capture that is cut off would leave the part holding SDA. */
    signals_hold();
    enum ddcprog_status status = target_checked(run, ddcprog_read_ddc1(run->socket, into));
    signals_release();
    if (status)
        return status;
    enum ddcprog_ddc1_start start = ddcprog_socket_result(run->socket)->ddc1_start;
    report_set(run->report, "ddc1_start", json_string(starts[start]));
    static const uint8_t zeros[DDCPROG_BLOCK_SIZE];
    if (memcmp(ddcprog_image_data(into), zeros, sizeof zeros) == 0)
        report_warning(run->report,
                       "the stream holds only zeros, which is also how any part reads if the "
                       "pull-up on SDA is missing or far too weak; read it over I2C to be sure");
    else if (start == DDCPROG_DDC1_ASSUMED)
        report_warning(run->report,
                       "the stream holds no valid EDID, so its start is assumed and the image may "
                       "be rotated%s",
                       ddcprog_socket_info(run->socket)->wired_pins &
                               DDCPROG_PIN_BIT(DDCPROG_PIN_POWER)
                           ? ""
                           : "; a power= line makes the start exact");
    return ddcprog_image_set(into, ddcprog_image_data(into) + offset,
                             length ? length : DDCPROG_BLOCK_SIZE - offset);
}

static enum ddcprog_status read_part(struct run *run, struct ddcprog_image *into,
                                     bool expects_blank)
{
    const struct options *options = run->options;
    if (has(options, &option_ddc1))
        return read_stream(run, into);
    enum ddcprog_status status = target_checked(
        run, has(options, RANGE_OPTIONS) || expects_blank
                 ? ddcprog_read_range(run->socket, option_number(options, &option_offset),
                                      option_number(options, &option_length), into)
                 : ddcprog_read(run->socket, into));
    if (!status && ddcprog_socket_result(run->socket)->reads_repeated)
        report_note(run->report, "some reads came back wrong and were repeated; 'ddcprog diagnose' "
                                 "tells the cable from the adapter");
    if (!status && ddcprog_socket_result(run->socket)->may_be_absent)
        report_warning(run->report, "every byte reads FFh, but this adapter hides a missing "
                                    "answer, so the socket may be empty");
    if (!status && !expects_blank)
        target_warn_if_blank_unproved(run, into);
    return status;
}

enum ddcprog_status target_read(struct run *run, struct ddcprog_image *into)
{
    return read_part(run, into, false);
}

enum ddcprog_status target_read_blank(struct run *run, struct ddcprog_image *into)
{
    return read_part(run, into, true);
}

size_t target_blank_reach(struct run *run, size_t end)
{
    const size_t segment = (size_t)2 * DDCPROG_BLOCK_SIZE;
    if (end <= segment || ddcprog_socket_info(run->socket)->bus->number < 0)
        return end;
    report_warning(run->report,
                   "what lies past the first 256 bytes is not sure to be blank: an adapter that "
                   "loses the segment pointer would show those bytes again in its place");
    return segment;
}

void target_warn_if_blank_unproved(struct run *run, const struct ddcprog_image *image)
{
    size_t size = ddcprog_image_size(image);
    for (size_t at = 0; at < size; at++) {
        if (ddcprog_image_data(image)[at] != 0xff)
            return;
    }
    target_blank_reach(run, option_number(run->options, &option_offset) + size);
}

enum ddcprog_status target_close(struct run *run, enum ddcprog_status status)
{
    if (!run->device || !ddcprog_socket_close(run->socket))
        return status;
    if (!status && !run->report->changed_part)
        return target_checked(run, DDCPROG_BAD_INPUT);
    report_warning(run->report, "%s", ddcprog_socket_error(run->socket)->message);
    return status;
}
