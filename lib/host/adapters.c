/* SPDX-License-Identifier: MIT */
#include "host/adapters.h"

#include "base/util.h"

#define NVIDIA_HINT                                                                                \
    "NVIDIA's driver may need 'options "                                                           \
    "nvidia NVreg_RegistryDwords=RMUseSwI2c=0x01;RMI2cSpeed=100' in "                              \
    "/etc/modprobe.d/nvidia-i2c.conf, and a reboot"
#define NVIDIA_TRAITS                                                                              \
    .may_be_internal = true, .drops_segment = true, .failure_hint = NVIDIA_HINT,                   \
    .noise_hint = NVIDIA_HINT

#define MCP2221_HINT                                                                               \
    "the MCP2221's driver runs at 400 kHz, which the Microchip parts allow only from 4.5 V: "      \
    "power the part from 5 V, with 1 kOhm pull-ups and short wires"

/* The first match counts. data/60-ddcprog.rules lists the dangerous ones too. */
static const struct ddc_known_adapter adapters[] = {
    {"SMBus stub driver", .kind = DDCPROG_BUS_OTHER},
    {"SMBus", .kind = DDCPROG_BUS_PC_SMBUS},
    {"SiS96x SMBus", .kind = DDCPROG_BUS_PC_SMBUS},
    {"AMD ASF adapter", .kind = DDCPROG_BUS_PC_SMBUS},
    /* A Power Mac's system buses, which carry its memory modules. */
    {"smu", .kind = DDCPROG_BUS_PC_SMBUS},
    {"mac-io", .kind = DDCPROG_BUS_PC_SMBUS},
    {"u4", .kind = DDCPROG_BUS_PC_SMBUS},

    {"AMDGPU SMU", .kind = DDCPROG_BUS_GPU_INTERNAL},
    {"AMDGPU DM i2c OEM bus", .kind = DDCPROG_BUS_GPU_INTERNAL},
    {"AMDGPU i2c bit bus OEM", .kind = DDCPROG_BUS_GPU_INTERNAL},
    {"AMDGPU i2c hw bus OEM", .kind = DDCPROG_BUS_GPU_INTERNAL},
    {"NVIDIA GPU I2C adapter", .kind = DDCPROG_BUS_GPU_INTERNAL},
    {"soc:i2cdsi", .kind = DDCPROG_BUS_GPU_INTERNAL},

    {"AMDGPU DM i2c hw bus", .kind = DDCPROG_BUS_DISPLAY},
    {"AMDGPU DM aux hw bus", .kind = DDCPROG_BUS_DISPLAY},
    {"AUX ", .kind = DDCPROG_BUS_DISPLAY},
    {"i915 gmbus", .kind = DDCPROG_BUS_DISPLAY},
    {"DPMST", .kind = DDCPROG_BUS_DISPLAY,
     .failure_hint = "a dock may not pass every transfer on, so try a port of the computer itself"},
    /* These make a write of each byte, and the second would meet a part that is busy. */
    {"DesignWare HDMI QP", .kind = DDCPROG_BUS_DISPLAY, .longest_write = 1, .logs_nacks = true},
    {"DesignWare HDMI", .kind = DDCPROG_BUS_DISPLAY, .longest_write = 1},
    {"Inno HDMI", .kind = DDCPROG_BUS_DISPLAY, .cannot_write = true},
    {"mediatek-hdmi-ddc-v2", .kind = DDCPROG_BUS_DISPLAY},
    /* It sends the first byte of a write and reports success, which would pass for protection. */
    {"mediatek-hdmi-ddc", .kind = DDCPROG_BUS_DISPLAY, .cannot_write = true},
    {"NVIDIA i2c adapter", .kind = DDCPROG_BUS_DISPLAY, NVIDIA_TRAITS},
    {"NVIDIA SOC i2c adapter", .kind = DDCPROG_BUS_DISPLAY, NVIDIA_TRAITS},
    {"nvkm-", .kind = DDCPROG_BUS_DISPLAY, .may_be_internal = true},

    {"MCP2221 usb-i2c bridge", .kind = DDCPROG_BUS_OTHER, .failure_hint = MCP2221_HINT,
     .noise_hint = MCP2221_HINT},
    /*
     * Its driver cancels a transfer after asking ten times for the status, which a whole block can
     * outlast. For revision 1 it refuses every combined transfer, and logs an error each time.
     */
    {"CP2112 SMBus Bridge", .kind = DDCPROG_BUS_OTHER, .longest_read = 64, .may_not_combine = true},
    {"FT260 usb-i2c bridge", .kind = DDCPROG_BUS_OTHER, .logs_nacks = true},
    {"CH341 I2C USB bus", .kind = DDCPROG_BUS_OTHER, .drops_segment = true},

    {"", .kind = DDCPROG_BUS_OTHER},
};

const struct ddc_known_adapter *ddc_known_adapter(const char *name)
{
    const struct ddc_known_adapter *row = adapters;
    while (!ddc_starts_with(name, row->prefix))
        row++;
    return row;
}
