/* SPDX-License-Identifier: MIT */
/* --serial-format: a small part of printf's notation, parsed here and never handed to printf. */
#ifndef CLI_SERIAL_FORMAT_H
#define CLI_SERIAL_FORMAT_H

#include "base/problem.h"

/* Spells `number` into `text`, which holds DDCPROG_TEXT_MAX + 1. Nothing is ever cut short. */
enum ddcprog_status serial_format(const char *format, uint32_t number, char *text,
                                  struct problem *problem);

/* Whether `number` has more digits than the width that the format gives. */
bool serial_outgrows_format(const char *format, uint32_t number);

#endif
