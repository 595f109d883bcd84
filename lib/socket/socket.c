/* SPDX-License-Identifier: MIT */
/* Opens and closes a socket. */
#include "socket/socket.h"

#include "base/util.h"
#include "eeprom/part_names.h"
#include "eeprom/polling.h"
#include "host/clock.h"
#include "host/mux.h"
#include "image/edid.h"
#include "socket/connector.h"
#include "socket/description.h"

#include <stdlib.h>
#include <string.h>

#define DEFAULT_SIMULATED_PART "24LCS21A"

struct ddcprog_socket *ddcprog_socket_new(void)
{
    struct ddcprog_socket *socket = calloc(1, sizeof *socket);
    if (socket)
        ddc_detail_clear(&socket->device.error);
    return socket;
}

void ddcprog_socket_free(struct ddcprog_socket *socket)
{
    if (socket)
        ddcprog_socket_close(socket);
    free(socket);
}

const struct ddcprog_detail *ddcprog_socket_error(const struct ddcprog_socket *socket)
{
    return &socket->device.error.view;
}

const struct ddcprog_socket_info *ddcprog_socket_info(const struct ddcprog_socket *socket)
{
    return socket->kind == SOCKET_CLOSED ? NULL : &socket->info;
}

const struct ddcprog_result *ddcprog_socket_result(const struct ddcprog_socket *socket)
{
    return &socket->device.result;
}

const struct ddcprog_detail *ddcprog_socket_finding(const struct ddcprog_socket *socket,
                                                    size_t index)
{
    return ddc_findings_at(&socket->device.findings, index);
}

static enum ddcprog_status choose_part(struct ddc_device *device)
{
    const char *name = device->options.part;
    device->part = name ? ddcprog_part_find(name) : &ddc_unnamed_part;
    if (!device->part)
        return ddc_explain_unknown_part(name, &device->error);
    device->ddc1.start_is_unknown =
        name && (ddc_part_row(device->part)->unconfirmed & UNCONFIRMED_START);
    return DDCPROG_OK;
}

static enum ddcprog_status begin_opening(struct ddcprog_socket *socket,
                                         const struct ddcprog_socket_options *options)
{
    struct ddc_device *device = &socket->device;
    if (socket->kind != SOCKET_CLOSED)
        return FAIL(&device->error, BAD_INPUT, USAGE, "the socket is already open\nclose it first");
    /* A new handle is zero already, and clearing it would touch pages that it may never use. */
    if (socket->was_used)
        memset(socket, 0, sizeof *socket);
    socket->was_used = true;
    ddc_detail_clear(&device->error);
    enum ddcprog_status status =
        ddc_adopt_struct(&device->options, sizeof device->options, options, &device->error);
    if (!status)
        status = choose_part(device);
    if (status)
        return status;
    ddc_describe_bus(-1, NULL, &socket->entry);
    device->about = &socket->entry.view;
    device->clock = ddc_host_clock();
    device->page = device->part->page_size;
    device->longest_read = BLOCK;
    device->wp_protects_high = device->part->wp == DDCPROG_WP_HIGH;
    return DDCPROG_OK;
}

static enum ddcprog_status start_trace(struct ddcprog_socket *socket)
{
    struct ddc_device *device = &socket->device;
    const char *path = device->options.trace_path;
    if (!socket->is_bitbanged && !ddc_wired(&device->pins, DDCPROG_PIN_SDA))
        return FAIL(&device->error, BAD_INPUT, USAGE,
                    "an adapter's pins cannot be traced\ntrace a gpio or sim: socket");
    int result = ddc_trace_open(&socket->trace, path, &device->pins, &device->clock);
    if (result)
        return FAIL(&device->error, BAD_INPUT, FILE,
                    "cannot write the trace %s: %s\nname a file that you can write", path,
                    strerror(-result));
    return DDCPROG_OK;
}

static enum ddcprog_status finish_opening(struct ddcprog_socket *socket, uint32_t address,
                                          uint32_t speed_hz, enum ddcprog_status status)
{
    struct ddc_device *device = &socket->device;
    device->address = address ? (uint8_t)address : DDC_DEFAULT_ADDRESS;
    device->ddc1.speed_hz = speed_hz;
    socket->is_bitbanged = !device->bus.transfer;
    if (socket->is_bitbanged)
        device->bus = ddc_bitbang_init(&socket->bitbang, &device->pins, &device->clock,
                                       speed_hz ? speed_hz : DDC_STANDARD_HZ);
    if (!status && device->options.trace_path)
        status = start_trace(socket);
    socket->info = (struct ddcprog_socket_info){
        device->about, ddc_is_named(device) ? device->part : NULL, device->pins.wired,
        device->address, socket->recovery.socket_id};
    device->options.part = device->options.trace_path = NULL; /* the caller may free them */
    if (status)
        ddcprog_socket_close(socket);
    return status;
}

static enum ddcprog_status check_wp_polarity(struct ddc_device *device)
{
    if (!ddc_is_named(device))
        return FAIL(&device->error, BAD_INPUT, USAGE,
                    "wp= needs the part's name, since the pin's polarity differs by part\ngive the "
                    "part's name");
    if (device->part->wp == DDCPROG_WP_NONE)
        return FAIL(&device->error, BAD_INPUT, USAGE, "the %s has no WP pin\nleave wp= out",
                    device->part->name);
    return DDCPROG_OK;
}

static enum ddcprog_status assign_lines(struct ddcprog_socket *socket,
                                        const struct ddc_description *parsed)
{
    struct ddc_device *device = &socket->device;
    enum ddcprog_status status =
        parsed->lines[DDCPROG_PIN_WP] ? check_wp_polarity(device) : DDCPROG_OK;
    for (enum ddcprog_pin pin = 0; pin < DDC_PIN_COUNT && !status; pin++) {
        if (parsed->lines[pin])
            status = ddc_gpio_assign(&socket->gpio, pin, parsed->lines[pin], parsed->inverted[pin],
                                     &device->error);
    }
    device->pins = ddc_gpio_pins(&socket->gpio);
    return status;
}

static void apply_known_adapter(struct ddcprog_socket *socket, bool has_own_page)
{
    struct ddc_device *device = &socket->device;
    const struct ddc_bus_entry *entry = &socket->entry;
    const struct ddc_known_adapter *known = entry->known;
    device->bus = ddc_i2cdev_init(&socket->adapter, entry->view.number, known);
    device->adapter.leads_to_monitor =
        entry->view.kind == DDCPROG_BUS_DISPLAY && (entry->connector[0] || !known->may_be_internal);
    device->adapter.cannot_write = known->cannot_write;
    device->adapter.logs_nacks = known->logs_nacks;
    device->adapter.failure_hint = known->failure_hint;
    device->adapter.noise_hint = known->noise_hint;
    if (known->longest_read)
        device->longest_read = known->longest_read;
    if (known->longest_write && !has_own_page)
        device->page = min_size(device->page, known->longest_write);
}

static enum ddcprog_status open_adapter(struct ddcprog_socket *socket,
                                        const struct ddc_description *parsed)
{
    struct ddc_device *device = &socket->device;
    struct ddc_connectors connectors;
    ddc_scan_connectors(&connectors);
    int number = (int)parsed->number;
    /* The lines come first, so that a mistake in them is refused before any bus is read. */
    enum ddcprog_status status = assign_lines(socket, parsed);
    if (!status && parsed->bus == BUS_CONNECTOR)
        status = ddc_resolve_connector(&connectors, parsed->name, device->options.force, &number,
                                       &device->hazard, &device->error);
    if (status)
        return status;
    socket->kind = SOCKET_ADAPTER;
    ddc_describe_bus(number, &connectors, &socket->entry);
    apply_known_adapter(socket, parsed->page != 0);
    ddc_check_muxes(number, &device->hazard);
    return DDCPROG_OK;
}

static enum ddcprog_status open_sim(struct ddcprog_socket *socket,
                                    const struct ddc_description *parsed)
{
    struct ddc_device *device = &socket->device;
    socket->kind = SOCKET_SIM;
    const char *model =
        ddc_is_named(device) ? ddc_part_row(device->part)->simulated_as : DEFAULT_SIMULATED_PART;
    enum ddcprog_status status =
        ddc_sim_open(&socket->sim, parsed->name, model, &parsed->board, &device->error);
    device->pins = ddc_sim_pins(&socket->sim);
    device->clock = ddc_sim_clock(&socket->sim);
    return status;
}

/* The names of stored backups and journals hold these ids, so they must never change. */
static void identify(struct ddcprog_socket *socket, const char *description,
                     const struct ddc_description *parsed)
{
    char *id = socket->recovery.socket_id;
    uint8_t address = socket->device.address;
    if (parsed->bus == BUS_SIM) {
        char *real = realpath(parsed->name, NULL);
        const char *path = real ? real : parsed->name;
        ddc_make_socket_id(id, "sim", path, strlen(path), address);
        free(real);
    } else if (parsed->bus == BUS_GPIO) {
        const char *comma = strstr(description, ",sda=");
        const char *sda = comma ? comma + 1 : "";
        ddc_make_socket_id(id, "gpio", sda, strcspn(sda, ","), address);
    } else {
        ddc_append(id, SOCKET_ID_MAX, "i2c-%d-%02x", socket->device.about->number, address);
    }
}

enum ddcprog_status ddcprog_socket_open(struct ddcprog_socket *socket, const char *description,
                                        const struct ddcprog_socket_options *options)
{
    struct ddc_description parsed;
    enum ddcprog_status status = begin_opening(socket, options);
    if (!status)
        status = ddc_parse_description(description, &parsed, &socket->device.error);
    if (status)
        return status;
    if (parsed.page > socket->device.page)
        return FAIL(&socket->device.error, BAD_INPUT, USAGE,
                    "page=%u is more than the %zu bytes of this part's pages\nleave it out, or "
                    "name a part with larger pages",
                    parsed.page, socket->device.page);
    socket->device.page = parsed.page ? parsed.page : socket->device.page;
    if (parsed.bus == BUS_SIM) {
        status = open_sim(socket, &parsed);
    } else if (parsed.bus == BUS_GPIO) {
        socket->kind = SOCKET_GPIO;
        status = assign_lines(socket, &parsed);
    } else {
        status = open_adapter(socket, &parsed);
    }
    status = finish_opening(socket, parsed.address, parsed.speed_hz, status);
    if (!status)
        identify(socket, description, &parsed);
    return status;
}

static const char *backend_problem(const struct ddcprog_backend *backend)
{
    if (backend->wired_pins && (!backend->set_pin || !backend->get_pin))
        return "wired_pins needs set_pin and get_pin";
    if (!backend->now_ns != !backend->wait_ns)
        return "now_ns and wait_ns go together";
    if (backend->speed_hz > DDC_FAST_HZ)
        return "speed_hz is over 400000";
    if (backend->address > 0x77 || (backend->address & ~7) == DDC_SEGMENT_ADDRESS)
        return "the address is not one that a part can have";
    return NULL;
}

enum ddcprog_status ddcprog_socket_attach(struct ddcprog_socket *socket,
                                          const struct ddcprog_backend *backend,
                                          const struct ddcprog_socket_options *options)
{
    struct ddc_device *device = &socket->device;
    struct ddcprog_backend own;
    enum ddcprog_status status = begin_opening(socket, options);
    if (!status)
        status = ddc_adopt_struct(&own, sizeof own, backend, &device->error);
    if (status)
        return status;
    if (backend_problem(&own))
        return FAIL(&device->error, BAD_INPUT, USAGE, "the backend is not valid: %s",
                    backend_problem(&own));
    socket->kind = SOCKET_ATTACHED;
    device->bus = (struct ddc_bus){own.context, own.transfer, false};
    device->pins = (struct ddc_pins){own.context, own.wired_pins, own.set_pin, own.get_pin};
    if (own.now_ns)
        device->clock = (struct ddc_clock){own.context, own.now_ns, own.wait_ns};
    if (own.wired_pins & PIN(WP))
        status = check_wp_polarity(device);
    const char *name = device->options.name;
    status = finish_opening(socket, own.address, own.speed_hz, status);
    if (name)
        ddc_make_socket_id(socket->recovery.socket_id, "attached", name, strlen(name),
                           device->address);
    return status;
}

enum ddcprog_status ddcprog_socket_close(struct ddcprog_socket *socket)
{
    if (socket->kind != SOCKET_CLOSED)
        ddc_wait_for_cycle(&socket->device);
    while (socket->claims)
        ddcprog_socket_release(socket);
    if (socket->kind == SOCKET_ADAPTER)
        ddc_i2cdev_close(&socket->adapter);
    if (socket->kind == SOCKET_SIM)
        ddc_sim_close(&socket->sim);
    ddc_gpio_close(&socket->gpio);
    socket->kind = SOCKET_CLOSED;
    int result = ddc_trace_close(&socket->trace);
    if (result)
        return FAIL(&socket->device.error, BAD_INPUT, FILE,
                    "the trace could not be written: %s\nfree some space", strerror(-result));
    return DDCPROG_OK;
}
