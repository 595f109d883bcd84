/* SPDX-License-Identifier: MIT */
/* The mode of a terminal that is typed at, by a person or a scanner. */
#ifndef CLI_KEYBOARD_H
#define CLI_KEYBOARD_H

#include <stdbool.h>
#include <termios.h>

struct keyboard {
    int fd;
    bool is_changed;
    struct termios earlier;
};

/* Does nothing unless `fd` is a terminal that this process may change. */
void keyboard_take(struct keyboard *keyboard, int fd, bool is_by_key, bool echoes);
void keyboard_restore(struct keyboard *keyboard);

#endif
