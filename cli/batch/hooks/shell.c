/* SPDX-License-Identifier: MIT */
#include "batch/hooks/shell.h"

#include "base/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#define TICK_MS 5
#define LONGEST_TICK_US 100000

enum { OUTPUT, ERRORS, STREAMS };

struct child {
    pid_t id;
    int input; /* a file in memory, so that a command that never reads it holds nothing up */
    int pipes[STREAMS][2];
};

/* In a process group of its own, so that Ctrl-C spares it and a kill reaches its children. */
static int spawn(struct child *child, const struct shell_call *call)
{
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, child->input, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, child->pipes[OUTPUT][1], STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, child->pipes[ERRORS][1], STDERR_FILENO);
    if (call->folder[0])
        posix_spawn_file_actions_addchdir_np(&actions, call->folder);
    sigset_t signals;
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    sigemptyset(&signals);
    posix_spawnattr_setsigmask(&attributes, &signals);
    sigaddset(&signals, SIGPIPE);
    sigaddset(&signals, SIGXFSZ);
    posix_spawnattr_setsigdefault(&attributes, &signals);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK |
                                              POSIX_SPAWN_SETSIGDEF);
    char *const words[] = {"sh", "-c", (char *)call->command, NULL};
    int number = posix_spawn(&child->id, "/bin/sh", &actions, &attributes, words, environ);
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    return number;
}

/* Returns 0 or an errno. */
static int start(struct child *child, const struct shell_call *call)
{
    size_t size = strlen(call->input);
    /* A parent may have left SIGCHLD ignored, and then there would be no exit code to wait for. */
    signal(SIGCHLD, SIG_DFL);
    child->input = memfd_create("input", MFD_CLOEXEC);
    if (child->input < 0 || pwrite(child->input, call->input, size, 0) != (ssize_t)size ||
        pipe2(child->pipes[OUTPUT], O_CLOEXEC) != 0 || pipe2(child->pipes[ERRORS], O_CLOEXEC) != 0)
        return errno ? errno : ENOSPC;
    return spawn(child, call);
}

static void append_output(int fd, char *text)
{
    char piece[SHELL_OUTPUT_MAX];
    ssize_t got = read(fd, piece, sizeof piece);
    size_t length = strlen(text);
    for (ssize_t i = 0; i < got && length < SHELL_OUTPUT_MAX; i++)
        text[length++] = (char)(piece[i] ? piece[i] : '\x7f');
    text[length] = '\0';
}

static void read_pipes(const struct child *child, struct shell_call *call, int milliseconds)
{
    struct pollfd waits[] = {{child->pipes[OUTPUT][0], POLLIN, 0},
                             {child->pipes[ERRORS][0], POLLIN, 0},
                             {call->cancel_fd, POLLIN, 0}};
    poll(waits, COUNT_OF(waits), milliseconds);
    if (waits[OUTPUT].revents)
        append_output(waits[OUTPUT].fd, call->output);
    if (waits[ERRORS].revents)
        append_output(waits[ERRORS].fd, call->errors);
    call->was_cancelled = waits[STREAMS].revents != 0;
}

/* False if it had to be killed. Time for which this process was suspended does not count. */
static bool wait_for_exit(const struct child *child, struct shell_call *call, int *wait_status)
{
    uint64_t waited = 0;
    while (waitpid(child->id, wait_status, WNOHANG) == 0) {
        if (call->was_cancelled || waited > (uint64_t)call->patience_s * 1000000) {
            kill(-child->id, SIGKILL);
            waitpid(child->id, wait_status, 0);
            return false;
        }
        uint64_t before = now_us();
        read_pipes(child, call, TICK_MS);
        uint64_t tick = now_us() - before;
        waited += tick < LONGEST_TICK_US ? tick : LONGEST_TICK_US;
    }
    read_pipes(child, call, 0);
    call->was_cancelled = false;
    return true;
}

static enum ddcprog_status describe_exit(const struct shell_call *call, bool has_ended,
                                         int wait_status, struct problem *problem)
{
    char how[64];
    if (call->was_cancelled)
        snprintf(how, sizeof how, "was stopped");
    else if (!has_ended)
        snprintf(how, sizeof how, "did not end within %u s", call->patience_s);
    else if (WIFSIGNALED(wait_status))
        snprintf(how, sizeof how, "was ended by signal %d", WTERMSIG(wait_status));
    else if (WEXITSTATUS(wait_status))
        snprintf(how, sizeof how, "exited with %d", WEXITSTATUS(wait_status));
    else
        return DDCPROG_OK;
    int length = (int)strcspn(call->errors, "\r\n");
    return BAD_INPUT(problem, COMMAND_FAILED, "run it by hand to see what is wrong",
                     "the command of %s %s%s%.*s", call->option, how, length ? ": " : "", length,
                     call->errors);
}

enum ddcprog_status shell_run(struct shell_call *call, struct problem *problem)
{
    struct child child = {.input = -1, .pipes = {{-1, -1}, {-1, -1}}};
    int wait_status = 0;
    int number = start(&child, call);
    bool has_ended = !number && wait_for_exit(&child, call, &wait_status);
    const int fds[] = {child.input, child.pipes[OUTPUT][0], child.pipes[OUTPUT][1],
                       child.pipes[ERRORS][0], child.pipes[ERRORS][1]};
    for (size_t i = 0; i < COUNT_OF(fds); i++) {
        if (fds[i] >= 0)
            close(fds[i]);
    }
    if (number)
        return BAD_INPUT(problem, COMMAND_FAILED, "check the limits on processes and open files",
                         "cannot start the command of %s: %s", call->option, strerror(number));
    return describe_exit(call, has_ended, wait_status, problem);
}
