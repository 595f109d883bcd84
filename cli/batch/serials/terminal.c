/* SPDX-License-Identifier: MIT */
#include "batch/serials/terminal.h"

#include <unistd.h>

/* A serial port has no foreground, and is nobody's. */
static bool is_ours(int fd)
{
    pid_t foreground = tcgetpgrp(fd);
    return foreground < 0 || foreground == getpgrp();
}

static tcflag_t local_flags(unsigned changes)
{
    return (changes & TERMINAL_NO_ECHO ? ECHO : 0U) | (changes & TERMINAL_BY_KEY ? ICANON : 0U);
}

static tcflag_t input_flags(unsigned changes)
{
    return changes & TERMINAL_NO_FLOW_CONTROL ? IXON : 0U;
}

void terminal_change(struct terminal *terminal, int fd, unsigned changes)
{
    struct termios mode;
    if (!changes || !is_ours(fd) || tcgetattr(fd, &mode) != 0)
        return;
    if (!terminal->changes)
        *terminal = (struct terminal){fd, changes, mode};
    mode.c_lflag &= ~local_flags(changes);
    mode.c_iflag &= ~input_flags(changes);
    if (changes & TERMINAL_BY_KEY) {
        mode.c_cc[VMIN] = 1;
        mode.c_cc[VTIME] = 0;
    }
    tcsetattr(fd, TCSANOW, &mode);
}

void terminal_restore(struct terminal *terminal)
{
    const struct termios *earlier = &terminal->earlier;
    unsigned changes = terminal->changes;
    struct termios mode;
    terminal->changes = 0;
    if (!changes || !is_ours(terminal->fd) || tcgetattr(terminal->fd, &mode) != 0)
        return;
    mode.c_lflag |= earlier->c_lflag & local_flags(changes);
    mode.c_iflag |= earlier->c_iflag & input_flags(changes);
    if (changes & TERMINAL_BY_KEY) {
        mode.c_cc[VMIN] = earlier->c_cc[VMIN];
        mode.c_cc[VTIME] = earlier->c_cc[VTIME];
    }
    tcsetattr(terminal->fd, TCSANOW, &mode);
}
