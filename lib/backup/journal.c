/* SPDX-License-Identifier: MIT */
#include "backup/journal.h"

#include "backup/backup.h"
#include "backup/state_folder.h"
#include "base/util.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define FIRST_LINE "ddcprog-unfinished 2\n"

/* Version 1 is a link to the backup. Version 2 adds a file with both images beside it. */
struct paths {
    char link[PATH_MAX], file[PATH_MAX];
};

static void find_paths(struct paths *paths, const char *folder, const char *name)
{
    snprintf(paths->link, sizeof paths->link, "%s/unfinished-v1-%s", folder, name);
    snprintf(paths->file, sizeof paths->file, "%s/unfinished-v2-%s", folder, name);
}

void ddc_journal_set(struct ddc_journal *journal, const struct ddcprog_image *found,
                     const struct ddcprog_image *intended)
{
    ddcprog_image_copy(&journal->found, found);
    ddcprog_image_copy(&journal->intended, intended ? intended : found);
    journal->is_version_1 = !intended;
}

/* Reads `heading`, and then hex to the end of the line. */
static bool read_image(FILE *file, const char *heading, struct ddcprog_image *image)
{
    for (; *heading; heading++) {
        if (fgetc(file) != *heading)
            return false;
    }
    image->size = 0;
    for (int digit; (digit = fgetc(file)) != '\n';) {
        int high = hex_value((char)digit);
        int low = hex_value((char)fgetc(file));
        if (high < 0 || low < 0 || image->size == DDCPROG_MAX_SIZE)
            return false;
        image->data[image->size++] = (uint8_t)(high << 4 | low);
    }
    return image->size != 0;
}

void ddc_journal_load(struct ddc_journal *journal, const char *folder, const char *name)
{
    struct paths paths;
    find_paths(&paths, folder, name);
    FILE *file = fopen(paths.file, "re");
    if (!file || !read_image(file, FIRST_LINE "found ", &journal->found) ||
        !read_image(file, "intended ", &journal->intended))
        journal->found.size = 0;
    if (file)
        fclose(file);
    journal->is_version_1 = false;
    ssize_t length = readlink(paths.link, journal->backup, sizeof journal->backup - 1);
    journal->backup[length > 0 ? length : 0] = '\0';
    if (length <= 0 || (journal->found.size && ddc_file_holds(journal->backup, &journal->found)))
        return;
    /* Release 1.0 writes only the link, and leaves a file of version 2 as it is. */
    size_t size = ddc_read_file(journal->backup, journal->found.data, DDCPROG_MAX_SIZE);
    if (size) {
        journal->found.size = size;
        ddc_journal_set(journal, &journal->found, NULL);
    } else {
        journal->backup[0] = '\0';
    }
}

void ddc_journal_remove(const char *folder, const char *name)
{
    struct paths paths;
    find_paths(&paths, folder, name);
    unlink(paths.link);
    unlink(paths.file);
}

static void print_image(FILE *file, const char *heading, const struct ddcprog_image *image)
{
    fputs(heading, file);
    for (size_t at = 0; at < image->size; at++)
        fprintf(file, "%02x", image->data[at]);
    fputc('\n', file);
}

/* Synced only beside a backup: for a blank part, a sync would cost more than it could save. */
void ddc_journal_store(const char *folder, const char *name, const struct ddcprog_image *found,
                       const struct ddcprog_image *intended, const char *backup)
{
    struct paths paths;
    find_paths(&paths, folder, name);
    ddc_journal_remove(folder, name);
    FILE *file = intended ? fopen(paths.file, "wxe") : NULL;
    if (file) {
        print_image(file, FIRST_LINE "found ", found);
        print_image(file, "intended ", intended);
        if (backup[0] && fflush(file) == 0)
            fsync(fileno(file));
        fclose(file);
    }
    if (backup[0] && symlink(backup, paths.link) == 0)
        ddc_sync_folder_of(paths.link);
}
