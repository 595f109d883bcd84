/* SPDX-License-Identifier: MIT */
/* DDC1: the stream that a dual-mode part clocks out on VCLK. Nothing here touches SCL. */
#ifndef DDC_DDC1_H
#define DDC_DDC1_H

#include "base/detail.h"
#include "base/io.h"

#define DDC1_SYNC_CLOCKS ((size_t)9)
#define DDC1_PASS ((size_t)DDCPROG_BLOCK_SIZE * 9)

/* A 24LCS21A in its transition mode needs 128 clocks, and perhaps the sync clocks, to begin. */
#define DDC1_RECOVERY_CLOCKS ((size_t)128)
#define DDC1_LEAD_IN (DDC1_RECOVERY_CLOCKS + DDC1_SYNC_CLOCKS)
#define DDC1_CAPTURE (DDC1_LEAD_IN + 2 * DDC1_PASS)

/* Each try is slower than the last, until the slowest clock, which gets the remaining tries. */
#define DDC1_TRIES 4U
#define DDC1_MAX_SLOWDOWNS 2U

static inline unsigned ddc_ddc1_slowdowns(unsigned attempt)
{
    return attempt < DDC1_MAX_SLOWDOWNS ? attempt : DDC1_MAX_SLOWDOWNS;
}

/* How many samples are high before the first low one. */
size_t ddc_ddc1_opening_silence(const uint8_t *samples, size_t count);

/* Whether the header, the version and the checksum all hold. */
bool ddc_ddc1_is_valid_edid(const uint8_t *block);

/* Decodes the pass that starts at `first`, a sample a byte. False unless the next one agrees. */
bool ddc_ddc1_decode(const uint8_t *samples, size_t first, uint8_t *block);

/* Frames DDC1_CAPTURE samples that began anywhere. DDCPROG_DDC1_NOT_READ if no two passes agree. */
enum ddcprog_ddc1_start ddc_ddc1_frame(const uint8_t *samples, uint8_t *block);

/* The same after a power cycle, where the start is known unless an EDID shows otherwise. */
enum ddcprog_ddc1_start ddc_ddc1_frame_from_power_up(const uint8_t *samples, uint8_t *block);

/* For the hint of a silent stream. hid-mcp2221 there takes a pin's direction for its level. */
#define DDC1_MCP2221_NOTE                                                                          \
    "an MCP2221's GPIO inputs always read high on Linux 6.1 (kernel bug 216736)"

struct ddc_ddc1_settings {
    uint32_t speed_hz;     /* the fastest VCLK allowed, or 0 for the datasheets' shortest period */
    bool start_is_unknown; /* the part is not known to begin at 00h after power-up */
};

/* The lines that a stream is clocked out on. */
struct ddc_ddc1_port {
    const struct ddc_pins *pins;
    const struct ddc_clock *clock;
    bool wp_rests_high;
    /* Told how far each capture has come, unless NULL. */
    void (*progress)(void *context, enum ddcprog_phase phase, size_t done, size_t total);
    void *context;
    struct ddc_ddc1_settings settings;
    unsigned slowdowns; /* each lengthens the period; any gives the supply more time to rise */
};

/* Captures a block, cycling the power first where that is wired. Leaves VCLK low and SDA free. */
enum ddcprog_status ddc_ddc1_read(const struct ddc_ddc1_port *port, uint8_t *block,
                                  enum ddcprog_ddc1_start *start, struct ddc_detail *error);

/* The steps of that. Each leaves VCLK low, and returns 0 or a negative errno. */

/* Switches the part off and on. Needs the power pin. */
int ddc_ddc1_cycle_power(const struct ddc_ddc1_port *port);

/* Gives exactly `count` clocks, and stores SDA's level after each. SDA may be left low. */
int ddc_ddc1_capture(const struct ddc_ddc1_port *port, uint8_t *samples, size_t count);

/* Clocks until the part lets go of SDA, or else cycles its power. Or returns DDC_SDA_STUCK. */
int ddc_ddc1_free_sda(const struct ddc_ddc1_port *port);

/* Describes a failure of one of these steps, and returns DDCPROG_UNREACHABLE. */
enum ddcprog_status ddc_ddc1_line_failed(int result, struct ddc_detail *error);

/* How long a supply gets to rise before the first signal. */
#define DDC_POWER_UP_NS 5000000U

#endif
