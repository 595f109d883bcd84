/* SPDX-License-Identifier: MIT */
/* Changes the mode of a terminal or a serial port for the length of a run. */
#ifndef CLI_TERMINAL_H
#define CLI_TERMINAL_H

#include <stdbool.h>
#include <termios.h>

enum terminal_change {
    TERMINAL_NO_ECHO = 1,
    TERMINAL_BY_KEY = 2,          /* each key is read at once, without waiting for Enter */
    TERMINAL_NO_FLOW_CONTROL = 4, /* Ctrl-S does not stop the output */
};

struct terminal {
    int fd;
    unsigned changes; /* that are in force */
    struct termios earlier;
};

/* Does nothing unless `fd` is a terminal that this process may change. */
void terminal_change(struct terminal *terminal, int fd, unsigned changes);

/* Undoes those changes alone, since a pager may share the terminal. */
void terminal_restore(struct terminal *terminal);

#endif
