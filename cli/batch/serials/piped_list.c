/* SPDX-License-Identifier: MIT */
#include "batch/serials/piped_list.h"

#include "batch/config/encoding.h"

#include <poll.h>
#include <string.h>
#include <unistd.h>

/* Returns whether anything was learnt: more input, or its end. */
static bool fill(struct piped_list *list, int stop_fd, int timeout_ms)
{
    struct pollfd waits[] = {{STDIN_FILENO, POLLIN, 0}, {stop_fd, POLLIN, 0}};
    if (poll(waits, 2, timeout_ms) <= 0 || waits[1].revents)
        return false;
    char *room = list->pending + list->length;
    ssize_t got = read(STDIN_FILENO, room, PIPED_MAX - list->length);
    list->has_ended = got <= 0;
    list->length += got > 0 ? (size_t)got : 0;
    /* A NUL would cut the text short unseen; DEL gets it refused. */
    for (ssize_t i = 0; i < got; i++) {
        if (!room[i])
            room[i] = '\x7f';
    }
    return true;
}

static void drop(struct piped_list *list, size_t count)
{
    list->length -= count;
    memmove(list->pending, list->pending + count, list->length);
}

static size_t line_length(const struct piped_list *list)
{
    size_t length = 0;
    while (length < list->length && !strchr("\r\n", list->pending[length]))
        length++;
    return length;
}

static void drop_filler(struct piped_list *list)
{
    if (list->is_in_long_line) {
        drop(list, line_length(list));
        list->is_in_long_line = !list->length;
    }
    if (list->length >= 3 && memcmp(list->pending, UTF8_MARK, 3) == 0)
        drop(list, 3);
    while (list->length && strchr(" \t\r\n", list->pending[0]))
        drop(list, 1);
}

bool piped_list_next(struct piped_list *list, int stop_fd, char *text)
{
    size_t length;
    for (;;) {
        drop_filler(list);
        length = line_length(list);
        if (length < list->length || length == PIPED_MAX || list->has_ended)
            break;
        if (!fill(list, stop_fd, -1))
            return false;
    }
    memcpy(text, list->pending, length);
    drop(list, length);
    list->is_in_long_line = length == PIPED_MAX;
    while (length && !list->is_in_long_line && strchr(" \t", text[length - 1]))
        length--;
    text[length] = '\0';
    return length != 0;
}

bool piped_list_is_spent(struct piped_list *list)
{
    drop_filler(list);
    if (!list->length && !list->has_ended)
        fill(list, -1, 0);
    return !list->length && list->has_ended;
}
