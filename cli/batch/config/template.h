/* SPDX-License-Identifier: MIT */
/* The image that every part of one input is made from. */
#ifndef CLI_TEMPLATE_H
#define CLI_TEMPLATE_H

#include "batch/config/serial.h"
#include "batch/config/setup.h"
#include "run/run.h"

struct template
{
    const struct input_setup *input;
    struct ddcprog_image *image; /* with its fields set */
    struct ddcprog_edid edid;
    char hash[17];
    bool takes_unit_date;
};

/* Loads one for each input. They need templates_free() after a failure too. */
enum ddcprog_status templates_load(struct template *templates, const struct setup *setup,
                                   const struct run *run);
void templates_free(struct template *templates, size_t count);

/* Gives a new unit the date that --date means at this moment, unless its label gave one. */
void templates_date_unit(const struct setup *setup, struct serial *serial);

enum ddcprog_status template_stamp(const struct template *template, const struct serial *serial,
                                   struct ddcprog_image *image, struct problem *problem);

#endif
