/* SPDX-License-Identifier: MIT */
#include "jobs/stream.h"

#include "eeprom/polling.h"
#include "eeprom/protect.h"
#include "jobs/steps.h"

#include <string.h>

struct ddc_ddc1_port ddc_begin_stream(struct ddc_device *device)
{
    ddc_wait_for_cycle(device);
    return (struct ddc_ddc1_port){.pins = &device->pins,
                                  .clock = &device->clock,
                                  .wp_rests_high = device->wp_protects_high,
                                  .progress = device->options.progress,
                                  .context = device->options.context,
                                  .settings = device->ddc1};
}

enum ddcprog_status ddc_check_stream(struct ddc_job *job)
{
    struct ddc_device *device = job->device;
    uint8_t streamed[BLOCK];
    ddc_disable_writes(device);
    const struct ddc_ddc1_port port = ddc_begin_stream(device);
    enum ddcprog_status status =
        ddc_ddc1_read(&port, streamed, &device->result.ddc1_start, &device->error);
    if (!status && memcmp(streamed, job->now.data, BLOCK) != 0)
        status = FAIL(&device->error, UNREACHABLE, DDC1_MISMATCH,
                      "the DDC1 stream differs from what I2C reads\ncheck the VCLK contact, or "
                      "reject the part");
    /* Leave DDC1 before VCLK rises, or the part would clock out a bit that may hide the START. */
    status = status ? status : ddc_step_read_page(job, 0, job->now.data);
    return status ? status : ddc_enable_writes(device);
}
