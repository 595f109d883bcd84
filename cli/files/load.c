/* SPDX-License-Identifier: MIT */
#include "files/load.h"

#include "files/choices.h"
#include "files/placeholders.h"
#include "output/backup_list.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#define GZIP_ONLY (16 + MAX_WBITS)

bool is_raw(const struct options *options)
{
    return has(options, &option_raw, RANGE_OPTIONS);
}

static enum ddcprog_status image_checked(struct run *run, const char *file,
                                         enum ddcprog_status status)
{
    if (!status)
        return DDCPROG_OK;
    problem_from(run->problem, file, ddcprog_image_error(run->image));
    return DDCPROG_BAD_INPUT;
}

/* RFC 1952: two marks, the method, and flags of which three are reserved. */
static bool is_gzip(const void *bytes, size_t size)
{
    return size > 3 && memcmp(bytes, "\x1f\x8b\x08", 3) == 0 && ((const uint8_t *)bytes)[3] < 0x20;
}

/* Members that follow each other are one file, and zeros may pad it. Returns zlib's last status. */
static int inflate_members(z_stream *stream)
{
    int status = inflate(stream, Z_FINISH);
    while (status == Z_STREAM_END && stream->avail_in) {
        if (*stream->next_in) {
            inflateReset(stream);
            status = inflate(stream, Z_FINISH);
        } else {
            stream->next_in++;
            stream->avail_in--;
        }
    }
    return status;
}

/* Stops one byte past the limit, however much more there is. Untouched pages cost no memory. */
static enum ddcprog_status unpack(const char *name, struct file_data *data, struct problem *problem)
{
    char *unpacked = allocated(malloc(MAX_FILE_SIZE + 1));
    z_stream stream = {.next_in = (Bytef *)data->bytes,
                       .avail_in = (uInt)data->size,
                       .next_out = (Bytef *)unpacked,
                       .avail_out = MAX_FILE_SIZE + 1};
    int status = inflateInit2(&stream, GZIP_ONLY);
    status = status ? status : inflate_members(&stream);
    inflateEnd(&stream);
    free(data->bytes);
    *data = (struct file_data){unpacked, MAX_FILE_SIZE + 1 - stream.avail_out};
    if (status == Z_STREAM_END && data->size && stream.avail_out && !is_gzip(unpacked, data->size))
        return DDCPROG_OK;
    bool is_empty = !data->size;
    free(allocated(status == Z_MEM_ERROR ? NULL : unpacked));
    *data = (struct file_data){0};
    if (!stream.avail_out)
        return BAD_INPUT(problem, BAD_FORM,
                         "unpack it with zcat, and cut out the part that you want",
                         "%s is larger than the limit of 16 MiB once unpacked", name);
    if (status == Z_STREAM_END)
        return BAD_INPUT(problem, BAD_FORM,
                         "unpack it with zcat, and check that this is the right file", "%s is %s",
                         name, is_empty ? "empty once unpacked" : "gzipped twice");
    return BAD_INPUT(problem, BAD_FORM, "fetch it again; zcat shows as much as can be unpacked",
                     "%s is a gzip file that is %s", name,
                     status == Z_BUF_ERROR ? "cut short" : "damaged");
}

enum ddcprog_status read_dump_file(const char *path, struct file_data *data,
                                   struct problem *problem)
{
    enum ddcprog_status status = read_file(path, data, problem);
    return status || !is_gzip(data->bytes, data->size) ? status
                                                       : unpack(input_name(path), data, problem);
}

static void note_embedded(void *context, const struct ddcprog_dump *dump,
                          struct ddcprog_image *image)
{
    (void)image;
    *(bool *)context |= dump->offset >= 0;
}

static bool is_firmware(struct run *run, const struct file_data *data)
{
    bool has_embedded = false;
    ddcprog_image_parse_each(run->other, data->bytes, data->size, 0, note_embedded, &has_embedded);
    return has_embedded;
}

/* An EDID that is picked from a firmware image is saved alone, not put back into the image. */
static enum ddcprog_status check_pick_from_firmware(struct run *run, const struct file_data *data)
{
    const struct options *options = run->options;
    const char *output = option_text(options, &option_output);
    bool is_in_place = !is_standard_stream(output) && is_same_file(options->file, output);
    if (!has(options, &option_pick) || !(is_raw(options) || is_in_place) || !is_firmware(run, data))
        return DDCPROG_OK;
    if (!is_raw(options))
        return BAD_INPUT(run->problem, USAGE, "write to another file; it will hold the EDID alone",
                         "writing %s would destroy the data around the EDID", output);
    report_warning(run->report, "--raw, --offset and --length take the bytes of the whole file, "
                                "not of an EDID inside it; to get that, use --pick without them");
    return DDCPROG_OK;
}

static enum ddcprog_status parse(struct run *run, const struct file_data *data, unsigned flags)
{
    size_t pick = option_number(run->options, &option_pick);
    enum ddcprog_status status =
        image_checked(run, input_name(run->options->file),
                      ddcprog_image_parse(run->image, data->bytes, data->size, flags, pick, NULL));
    if (status && run->problem->cause == DDCPROG_CAUSE_SEVERAL_EDIDS)
        list_choices(run, data, flags);
    if (!status || flags || run->problem->cause != DDCPROG_CAUSE_BAD_FORM)
        return status;
    if (run->problem->line)
        return load_with_placeholders(run, data);
    problem_hint(run->problem,
                 "%s; ddcprog-convert(1) describes the forms, and --raw and --pick for a dump that "
                 "is no EDID",
                 ddcprog_image_error(run->image)->hint);
    return status;
}

enum ddcprog_status image_load_from(struct run *run, const struct file_data *data)
{
    const char *name = input_name(run->options->file);
    unsigned flags = is_raw(run->options) ? DDCPROG_PARSE_RAW : 0;
    enum ddcprog_status status = parse(run, data, flags);
    if (!status)
        status = check_pick_from_firmware(run, data);
    if (status || flags)
        return status;
    if (ddcprog_image_size(run->image) < DDCPROG_BLOCK_SIZE)
        return image_checked(run, name, ddcprog_image_check(run->image));
    size_t dropped = ddcprog_image_trim(run->image);
    if (dropped)
        report_note(run->report,
                    "dropped %zu bytes of padding or repeat after the EDID's %zu; --raw keeps them",
                    dropped, ddcprog_image_size(run->image));
    return status;
}

/* A backup is the part's own bytes, even where they happen to be text, gzip or firmware. */
static bool load_whole_backup(struct run *run)
{
    const char *path = run->options->file;
    struct ddcprog_image *saved = path && is_named_as_backup(path) ? load_backup(path) : NULL;
    if (!saved)
        return false;
    ddcprog_image_copy(run->image, saved);
    ddcprog_image_free(saved);
    return is_raw(run->options) ||
           (ddcprog_image_edid(run->image)->contents != DDCPROG_CONTENTS_EDID &&
            ddcprog_image_size(run->image) >= DDCPROG_BLOCK_SIZE &&
            !has(run->options, &option_pick));
}

enum ddcprog_status image_load(struct run *run)
{
    if (load_whole_backup(run))
        return DDCPROG_OK;
    struct file_data data;
    enum ddcprog_status status = read_dump_file(run->options->file, &data, run->problem);
    if (status)
        return status;
    status = image_load_from(run, &data);
    free(data.bytes);
    return status;
}

enum ddcprog_status image_require_valid(struct run *run)
{
    if (is_raw(run->options) || !ddcprog_image_check(run->image))
        return DDCPROG_OK;
    const struct ddcprog_detail *fault = ddcprog_image_error(run->image);
    problem_from(run->problem, input_name(run->options->file), fault);
    bool is_edid = ddcprog_image_edid(run->image)->contents == DDCPROG_CONTENTS_EDID;
    problem_hint(run->problem, "%s; 'ddcprog write --raw' takes a file as it is",
                 is_edid ? fault->hint : "check that this is the right file");
    return DDCPROG_BAD_INPUT;
}

enum ddcprog_status image_cut(struct run *run, size_t offset)
{
    size_t size = ddcprog_image_size(run->image);
    size_t length = option_number(run->options, &option_length);
    if (offset >= size || length > size - offset)
        return BAD_INPUT(run->problem, USAGE, "ask for a range within it",
                         "%s holds only %zu bytes", input_name(run->options->file), size);
    return ddcprog_image_set(run->image, ddcprog_image_data(run->image) + offset,
                             length ? length : size - offset);
}
