/* SPDX-License-Identifier: MIT */
#include "repair/references.h"

#include "files/load.h"
#include "repair/options.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* In a folder, a larger file is an index or a picture, and would only cost memory. */
#define MAX_FOLDER_ENTRY_SIZE (1 << 20)
#define PROGRESS_STEP 100

struct search {
    struct ddcprog_mender *mender;
    struct ddcprog_image *image;
    struct problem *problem; /* why the last file or dump was of no use */
    const char *name;
    bool shows_progress;
    size_t files, unread, dumps_of_model;
};

static void offer_dump(void *context, const struct ddcprog_dump *dump, struct ddcprog_image *image)
{
    struct search *search = context;
    if (dump->is_refused)
        problem_from(search->problem, search->name, ddcprog_image_error(image));
    else if (ddcprog_mender_offer(search->mender, image, search->name))
        problem_from(search->problem, search->name, ddcprog_mender_error(search->mender));
    else
        search->dumps_of_model++;
    /* A reference that was skipped might have contradicted a proof. */
    if (search->problem->cause == DDCPROG_CAUSE_NO_MEMORY)
        allocated(NULL);
}

static void offer_file(struct search *search, const char *path)
{
    struct file_data data;
    search->name = input_name(path);
    if (read_dump_file(path, &data, search->problem)) {
        search->unread += search->problem->cause == DDCPROG_CAUSE_FILE;
        return;
    }
    if (ddcprog_image_parse_each(search->image, data.bytes, data.size, 0, offer_dump, search))
        problem_from(search->problem, search->name, ddcprog_image_error(search->image));
    free(data.bytes);
}

static void offer_folder_entry(struct search *search, const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return;
    if (status.st_size > MAX_FOLDER_ENTRY_SIZE)
        search->unread++;
    else
        offer_file(search, path);
    if (++search->files % PROGRESS_STEP == 0 && search->shows_progress) {
        fprintf(stderr, "\rsearching %zu files, %zu of this model", search->files,
                search->dumps_of_model);
        fflush(stderr);
    }
}

static bool is_folder(const struct dirent *entry, const char *path)
{
    struct stat status;
    return entry->d_type == DT_UNKNOWN ? lstat(path, &status) == 0 && S_ISDIR(status.st_mode)
                                       : entry->d_type == DT_DIR;
}

/* Hidden entries, such as .git, and links to folders are left out. `path` holds PATH_MAX. */
/* NOLINTNEXTLINE(misc-no-recursion): no deeper than PATH_MAX allows */
static bool offer_folder(struct search *search, char *path)
{
    DIR *folder = opendir(path);
    if (!folder)
        return false;
    size_t length = strlen(path);
    const char *slash = path[length - 1] == '/' ? "" : "/";
    for (const struct dirent *entry; (entry = readdir(folder));) {
        if (entry->d_name[0] == '.')
            continue;
        size_t room = PATH_MAX - length;
        if ((size_t)snprintf(path + length, room, "%s%s", slash, entry->d_name) >= room)
            search->unread++;
        else if (is_folder(entry, path))
            search->unread += !offer_folder(search, path);
        else
            offer_folder_entry(search, path);
    }
    path[length] = '\0';
    closedir(folder);
    return true;
}

static void search_folder(struct run *run, struct search *search, const char *like)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s", like);
    search->shows_progress =
        isatty(STDERR_FILENO) && !has(run->options, &option_quiet, &option_json);
    if (!offer_folder(search, path)) {
        problem_set(run->problem, DDCPROG_CAUSE_FILE, "check its permissions", "cannot read %s: %s",
                    like, strerror(errno));
        return;
    }
    if (search->shows_progress && search->files >= PROGRESS_STEP)
        fprintf(stderr, "\r%60s\r", "");
    report_note(run->report,
                "searched %zu file%s, and found %zu dump%s of this model and kind of input",
                search->files, plural(search->files), search->dumps_of_model,
                plural(search->dumps_of_model));
    if (search->unread)
        report_note(run->report, "left out %zu that could not be read or were over 1 MiB",
                    search->unread);
    problem_set(run->problem, DDCPROG_CAUSE_OTHER_MODEL,
                "look elsewhere for the maker and product that 'ddcprog info' shows",
                "%s holds no valid dump of this model and kind of input", like);
}

enum ddcprog_status offer_references(struct run *run, struct ddcprog_mender *mender)
{
    if (ddcprog_image_edid(run->image)->contents == DDCPROG_CONTENTS_BLANK)
        return BAD_INPUT(run->problem, BLANK,
                         "put a dump of the same model on the part with 'ddcprog write'; --serial, "
                         "--serial-text "
                         "and --date give it this unit's own",
                         "the contents are blank, so there is nothing to repair");
    const char *like = option_text(run->options, &option_like);
    struct search search = {
        .mender = mender, .image = allocated(ddcprog_image_new()), .problem = run->problem};
    struct stat status;
    if (!is_standard_stream(like) && stat(like, &status) == 0 && S_ISDIR(status.st_mode))
        search_folder(run, &search, like);
    else
        offer_file(&search, like);
    ddcprog_image_free(search.image);
    if (!search.dumps_of_model)
        return DDCPROG_BAD_INPUT;
    problem_clear(run->problem);
    return DDCPROG_OK;
}

void offer_quietly(struct ddcprog_mender *mender, const char *path)
{
    struct problem ignored;
    problem_clear(&ignored);
    struct search search = {
        .mender = mender, .image = allocated(ddcprog_image_new()), .problem = &ignored};
    offer_folder_entry(&search, path);
    ddcprog_image_free(search.image);
}
