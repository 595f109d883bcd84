/* SPDX-License-Identifier: MIT */
#include "store/record.h"

#include "files/files.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define FIRST_LINE "ddcprog-unfinished 2\n"
#define LONGEST_TEXT (4 * DDCPROG_MAX_SIZE + 64)

static bool read_regular(const char *path, off_t limit, struct file_data *data)
{
    struct stat status;
    struct problem ignored;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) && status.st_size <= limit &&
           !read_file(path, data, &ignored);
}

struct ddcprog_image *load_backup(const char *path)
{
    struct file_data data;
    if (!read_regular(path, DDCPROG_MAX_SIZE, &data))
        return NULL;
    struct ddcprog_image *image = allocated(ddcprog_image_new());
    ddcprog_image_set(image, data.bytes, data.size);
    free(data.bytes);
    return image;
}

static const char digits[] = "0123456789abcdef";

/* Reads a line of `word` and hex, and moves `text` past it. NULL if that is not what comes. */
static struct ddcprog_image *parse_image(const char **text, const char *word)
{
    if (strncmp(*text, word, strlen(word)) != 0)
        return NULL;
    const char *hex = *text + strlen(word);
    size_t length = strspn(hex, digits);
    if (hex[length] != '\n' || !length || length % 2 || length / 2 > DDCPROG_MAX_SIZE)
        return NULL;
    uint8_t bytes[DDCPROG_MAX_SIZE];
    for (size_t i = 0; i < length / 2; i++)
        bytes[i] = (uint8_t)((strchr(digits, hex[2 * i]) - digits) << 4 |
                             (strchr(digits, hex[2 * i + 1]) - digits));
    struct ddcprog_image *image = allocated(ddcprog_image_new());
    ddcprog_image_set(image, bytes, length / 2);
    *text = hex + length + 1;
    return image;
}

static void load_images(struct record *record)
{
    struct file_data data;
    if (!read_regular(record->path, LONGEST_TEXT, &data))
        return;
    char *copy = allocated(strndup(data.bytes, data.size));
    const char *text = copy;
    record->found = parse_image(&text, FIRST_LINE "found ");
    record->intended = parse_image(&text, "intended ");
    if (!record->found || !record->intended)
        record_free(record);
    free(copy);
    free(data.bytes);
}

bool is_same_image(const struct ddcprog_image *one, const struct ddcprog_image *other)
{
    size_t size = ddcprog_image_size(one);
    return size == ddcprog_image_size(other) &&
           memcmp(ddcprog_image_data(one), ddcprog_image_data(other), size) == 0;
}

void record_load(struct record *record, const char *folder, const char *key)
{
    *record = (struct record){0};
    if (!folder[0])
        return;
    snprintf(record->path, sizeof record->path, "%s/unfinished-v2-%s", folder, key);
    snprintf(record->link, sizeof record->link, "%s/unfinished-v1-%s", folder, key);
    load_images(record);
    ssize_t length = readlink(record->link, record->backup, sizeof record->backup - 1);
    struct ddcprog_image *saved = length > 0 ? load_backup(record->backup) : NULL;
    if (!saved) {
        record->backup[0] = '\0';
    } else if (record->found && is_same_image(saved, record->found)) {
        ddcprog_image_free(saved);
    } else { /* the link is from release 1.0, which leaves any other record as it is */
        record_free(record);
        record->found = saved;
    }
}

static void print_image(FILE *file, const char *word, const struct ddcprog_image *image)
{
    fputs(word, file);
    for (size_t at = 0; at < ddcprog_image_size(image); at++) {
        fputc(digits[ddcprog_image_data(image)[at] >> 4], file);
        fputc(digits[ddcprog_image_data(image)[at] & 15], file);
    }
    fputc('\n', file);
}

/* Synced only beside a backup: for a blank part, a sync would cost more than it could save. */
void record_store(struct record *record, const struct ddcprog_image *found,
                  const struct ddcprog_image *intended, const char *backup)
{
    record_remove(record);
    FILE *file = fopen(record->path, "wxe");
    if (!file)
        return;
    print_image(file, FIRST_LINE "found ", found);
    print_image(file, "intended ", intended);
    if (backup[0] && fflush(file) == 0)
        fsync(fileno(file));
    fclose(file);
    if (backup[0] && symlink(backup, record->link) == 0)
        sync_folder_of(record->link);
}

bool has_torn_byte(const struct ddcprog_image *now, const struct ddcprog_image *found,
                   const struct ddcprog_image *intended)
{
    size_t size = ddcprog_image_size(now);
    if (size > ddcprog_image_size(found) || size > ddcprog_image_size(intended))
        return true;
    for (size_t at = 0; at < size; at++) {
        uint8_t value = ddcprog_image_data(now)[at];
        if (value != ddcprog_image_data(found)[at] && value != ddcprog_image_data(intended)[at])
            return true;
    }
    return false;
}

bool record_fits_unit(const struct record *record, const struct ddcprog_image *now)
{
    return record->intended &&
           (!has_torn_byte(now, record->found, record->intended) ||
            ddcprog_image_kinship(now, record->found, record->intended) == DDCPROG_KIN_SAME_UNIT ||
            ddcprog_image_kinship(now, record->intended, record->found) == DDCPROG_KIN_SAME_UNIT);
}

void record_remove(const struct record *record)
{
    unlink(record->link);
    unlink(record->path);
}

void record_free(struct record *record)
{
    ddcprog_image_free(record->found);
    ddcprog_image_free(record->intended);
    record->found = record->intended = NULL;
}
