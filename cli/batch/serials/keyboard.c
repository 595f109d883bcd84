/* SPDX-License-Identifier: MIT */
#include "batch/serials/keyboard.h"

#include <unistd.h>

/* A serial port has no foreground, and is nobody's. */
static bool is_ours(int fd)
{
    pid_t foreground = tcgetpgrp(fd);
    return foreground < 0 || foreground == getpgrp();
}

void keyboard_take(struct keyboard *keyboard, int fd, bool is_by_key, bool echoes)
{
    struct termios mode;
    if (!is_ours(fd) || tcgetattr(fd, &mode) != 0)
        return;
    if (!keyboard->is_changed)
        *keyboard = (struct keyboard){fd, true, mode};
    if (!echoes)
        mode.c_lflag &= ~(tcflag_t)ECHO;
    if (is_by_key) {
        mode.c_lflag &= ~(tcflag_t)ICANON;
        mode.c_cc[VMIN] = 1;
        mode.c_cc[VTIME] = 0;
    }
    tcsetattr(fd, TCSANOW, &mode);
}

void keyboard_restore(struct keyboard *keyboard)
{
    if (keyboard->is_changed && is_ours(keyboard->fd))
        tcsetattr(keyboard->fd, TCSANOW, &keyboard->earlier);
    keyboard->is_changed = false;
}
