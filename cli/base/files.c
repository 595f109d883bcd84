/* SPDX-License-Identifier: MIT */
#include "base/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Most images are smaller than this, and the heap has room for them without a new mapping. */
#define SMALL_FILE ((size_t)2048)

bool is_standard_stream(const char *path)
{
    return !path || strcmp(path, "-") == 0;
}

const char *input_name(const char *path)
{
    return is_standard_stream(path) ? "standard input" : path;
}

/* Reads until the file ends or `capacity` is full. Returns 0 or an errno. */
static int read_up_to(int fd, struct file_data *data, size_t capacity)
{
    data->bytes = allocated(realloc(data->bytes, capacity));
    while (data->size < capacity) {
        ssize_t got = read(fd, data->bytes + data->size, capacity - data->size);
        if (got <= 0)
            return got ? errno : 0;
        data->size += (size_t)got;
    }
    return 0;
}

/* Stops one byte past the limit, so an endless file ends too. Untouched pages cost no memory. */
static int read_all(int fd, struct file_data *data)
{
    int number = read_up_to(fd, data, SMALL_FILE);
    return number || data->size < SMALL_FILE ? number : read_up_to(fd, data, MAX_FILE_SIZE + 1);
}

enum ddcprog_status read_file(const char *path, struct file_data *data, struct problem *problem)
{
    *data = (struct file_data){0};
    const char *name = input_name(path);
    int fd = is_standard_stream(path) ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_NOCTTY);
    int number = fd < 0 ? errno : read_all(fd, data);
    if (fd >= 0)
        close(fd);
    if (!number && data->size && data->size <= MAX_FILE_SIZE)
        return DDCPROG_OK;
    free(data->bytes);
    data->bytes = NULL;
    if (number)
        return BAD_INPUT(problem, FILE, "check the name and its permissions", "cannot read %s: %s",
                         name, strerror(number));
    return BAD_INPUT(problem, BAD_FORM, "check that this is the right file", "%s is %s", name,
                     data->size ? "larger than the limit of 16 MiB" : "empty");
}

static enum ddcprog_status cannot_write(struct output *output, int number, struct problem *problem)
{
    output_discard(output);
    const char *hint = "name a file that you can write, in a folder that exists";
    if (number == ENOSPC || number == EDQUOT || number == EFBIG)
        hint = "free some space, or write elsewhere";
    if (number == EPIPE)
        hint = "the program that was reading it has ended";
    return BAD_INPUT(problem, FILE, hint, "cannot write %s: %s", output->name, strerror(number));
}

static mode_t default_mode(void)
{
    mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
}

/* A link is followed, so that it stays a link. */
static FILE *open_beside(struct output *output, const char *path, mode_t mode)
{
    char *real = realpath(path, NULL);
    output->final_path = real ? real : allocated(strdup(path));
    const char *slash = strrchr(output->final_path, '/');
    int folder_length = slash ? (int)(slash + 1 - output->final_path) : 0;
    char *temporary = NULL;
    if (asprintf(&temporary, "%.*s.ddcprog-XXXXXX", folder_length, output->final_path) < 0)
        return NULL;
    int fd = mkstemp(temporary);
    if (fd < 0) {
        free(temporary);
        return NULL;
    }
    output->temporary_path = temporary;
    fchmod(fd, mode);
    return allocated(fdopen(fd, "w"));
}

enum ddcprog_status output_open(struct output *output, const char *path, struct problem *problem)
{
    *output = (struct output){.stream = stdout, .name = "standard output"};
    if (is_standard_stream(path) || is_same_file(path, "/dev/stdout"))
        return DDCPROG_OK;
    output->name = path;
    struct stat status;
    if (stat(path, &status) != 0)
        output->stream = open_beside(output, path, default_mode());
    else if (!S_ISREG(status.st_mode))
        output->stream = fopen(path, "w");
    else
        output->stream =
            access(path, W_OK) ? NULL : open_beside(output, path, status.st_mode & 0777);
    return output->stream ? DDCPROG_OK : cannot_write(output, errno, problem);
}

enum ddcprog_status output_commit(struct output *output, struct problem *problem)
{
    if (fflush(output->stream) != 0 || ferror(output->stream))
        return cannot_write(output, errno ? errno : EIO, problem);
    if (output->temporary_path && (fsync(fileno(output->stream)) != 0 ||
                                   rename(output->temporary_path, output->final_path) != 0))
        return cannot_write(output, errno, problem);
    free(output->temporary_path);
    output->temporary_path = NULL;
    output_discard(output);
    return DDCPROG_OK;
}

void output_discard(struct output *output)
{
    if (output->stream && output->stream != stdout)
        fclose(output->stream);
    if (output->temporary_path)
        unlink(output->temporary_path);
    free(output->temporary_path);
    free(output->final_path);
    *output = (struct output){.stream = stdout, .name = output->name};
}

bool is_same_file(const char *one, const char *other)
{
    struct stat first;
    struct stat second;
    return stat(one, &first) == 0 && stat(other, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}
