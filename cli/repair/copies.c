/* SPDX-License-Identifier: MIT */
#include "repair/copies.h"

#include "output/backup_list.h"
#include "repair/references.h"
#include "run/findings.h"

#include <stdlib.h>
#include <string.h>

const char *extent_words(const struct ddcprog_image *image)
{
    return ddcprog_image_is_cut_off(image) ? " as far as it could be read" : "";
}

/* Whether the kernel holds a valid EDID that starts as run->image does. `path` holds PATH_MAX. */
static bool find_whole_copy(struct run *run, char *path)
{
    const char *connector = run->device ? ddcprog_socket_info(run->socket)->bus->connector : "";
    size_t size = ddcprog_image_size(run->image);
    struct file_data data;
    struct problem ignored;
    snprintf(path, PATH_MAX, "/sys/class/drm/%s/edid", connector);
    if (!connector[0] || read_file(path, &data, &ignored))
        return false;
    struct ddcprog_image *copy = allocated(ddcprog_image_new());
    bool is_whole = data.size > size && !memcmp(data.bytes, ddcprog_image_data(run->image), size) &&
                    !ddcprog_image_set(copy, data.bytes, data.size) && !ddcprog_image_check(copy);
    ddcprog_image_free(copy);
    free(data.bytes);
    return is_whole;
}

void warn_if_cut_off(struct run *run, const char *consequence)
{
    if (!ddcprog_image_is_cut_off(run->image))
        return;
    char path[PATH_MAX];
    bool has_copy = find_whole_copy(run, path);
    report_warning(run->report,
                   "only %zu of the EDID's %zu bytes could be read, so the rest is unknown and %s; "
                   "use another adapter%s%s",
                   ddcprog_image_size(run->image), ddcprog_image_edid(run->image)->declared_size,
                   consequence, has_copy ? ", or the kernel's whole copy in " : "",
                   has_copy ? path : "");
}

void point_to_whole_copy(struct run *run)
{
    char path[PATH_MAX];
    char hint[PATH_MAX + 16];
    if (!ddcprog_image_is_cut_off(run->image) || !find_whole_copy(run, path))
        return;
    snprintf(hint, sizeof hint, "it is in %s", path);
    report_finding(
        run->report,
        &(struct ddcprog_detail){
            .cause = DDCPROG_CAUSE_KERNEL_COPY,
            .offset = -1,
            .message = "the kernel's cached copy agrees with what could be read, and is whole",
            .hint = hint});
}

void point_to_backup(struct run *run)
{
    struct backup_list list;
    struct problem ignored;
    if (!ddcprog_image_check(run->image) || backup_list_read(&list, &ignored))
        return;
    struct ddcprog_mender *mender = allocated(ddcprog_mender_new(run->image));
    for (size_t i = 0; i < list.count; i++)
        offer_quietly(mender, list.entries[i].path);
    const struct ddcprog_mend *block;
    for (size_t i = 0; (block = ddcprog_mender_block(mender, i)); i++) {
        if (block->proof == DDCPROG_PROOF_HOLDS)
            break;
    }
    if (block) {
        char hint[2 * PATH_MAX];
        char *word = shell_word(block->reference);
        snprintf(hint, sizeof hint, "run 'ddcprog repair' with --like %s", word);
        free(word);
        report_finding(run->report,
                       &(struct ddcprog_detail){.cause = DDCPROG_CAUSE_BACKUP,
                                                .offset = -1,
                                                .message = "a backup of this model proves a repair",
                                                .hint = hint});
    }
    ddcprog_mender_free(mender);
    backup_list_free(&list);
}
