/* SPDX-License-Identifier: MIT */
/* What shows only when a list of serials is seen whole. */
#ifndef CLI_LIST_CHECKS_H
#define CLI_LIST_CHECKS_H

#include "batch/serials/serial_list.h"

enum ddcprog_status list_check_unique(struct serial_list *list, const char *name,
                                      struct problem *problem);

/* Refuses what reads as a title, a note or a sum among the others, and sets `odd_one`. */
enum ddcprog_status list_check_alike(struct serial_list *list, const char *name,
                                     struct problem *problem);

#endif
