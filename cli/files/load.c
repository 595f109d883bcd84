/* SPDX-License-Identifier: MIT */
#include "files/load.h"

#include "files/backup_list.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#define CHOICES_IN_HINT 16
#define GZIP_ONLY (16 + MAX_WBITS)

struct choices {
    bool is_raw;
    FILE *hint;
    json_t *loaded, *refused;
};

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

static const char *soundness(struct ddcprog_image *image)
{
    if (ddcprog_image_edid(image)->contents != DDCPROG_CONTENTS_EDID)
        return "not an EDID";
    return ddcprog_image_check(image) ? "not sound" : "sound";
}

static void describe_choice(FILE *hint, const struct ddcprog_dump *dump,
                            struct ddcprog_image *image)
{
    fprintf(hint, " --pick %zu (", dump->pick);
    if (dump->is_refused) {
        fprintf(hint, "line %u, cannot be loaded);", dump->line);
        return;
    }
    const struct ddcprog_edid *edid = ddcprog_image_edid(image);
    if (edid->contents == DDCPROG_CONTENTS_EDID)
        fprintf(hint, "%s %04X%s%s, serial %u, ", edid->maker, edid->product,
                edid->name[0] ? " " : "", edid->name, edid->serial);
    fprintf(hint, "line %u, %zu bytes, %s);", dump->line, ddcprog_image_size(image),
            soundness(image));
}

/* Soundness is that of what the pick would load, which is without its padding. */
static void add_choice(void *context, const struct ddcprog_dump *dump, struct ddcprog_image *image)
{
    struct choices *choices = context;
    if (!dump->is_refused && !choices->is_raw)
        ddcprog_image_trim(image);
    if (dump->pick <= CHOICES_IN_HINT)
        describe_choice(choices->hint, dump, image);
    if (dump->is_refused) {
        json_array_append_new(choices->refused,
                              json_pack("{sI sI so}", "pick", (json_int_t)dump->pick, "line",
                                        (json_int_t)dump->line, "message",
                                        json_text(ddcprog_image_error(image)->message)));
        return;
    }
    bool is_sound = !ddcprog_image_check(image);
    const struct ddcprog_edid *edid = ddcprog_image_edid(image);
    json_array_append_new(
        choices->loaded,
        json_pack("{sI so si so sI so sI sI sb sI}", "pick", (json_int_t)dump->pick, "maker",
                  json_text(edid->maker), "product", edid->product, "name", json_text(edid->name),
                  "serial", (json_int_t)edid->serial, "serial_text", json_text(edid->serial_text),
                  "line", (json_int_t)dump->line, "size", (json_int_t)ddcprog_image_size(image),
                  "sound", is_sound, "copies", (json_int_t)dump->copies));
}

static void list_choices(struct run *run, const struct file_data *data, unsigned flags,
                         size_t count)
{
    struct choices choices = {
        .is_raw = flags & DDCPROG_PARSE_RAW,
        .hint = allocated(fmemopen(run->problem->hint, sizeof run->problem->hint, "w")),
        .loaded = json_array(),
        .refused = json_array()};
    fputs("choose one:", choices.hint);
    ddcprog_image_parse_each(run->other, data->bytes, data->size, flags, add_choice, &choices);
    fprintf(choices.hint, " %zu in all%s", count,
            count > CHOICES_IN_HINT ? ", which --json lists" : "");
    fclose(choices.hint);
    report_set(run->report, "choices", choices.loaded);
    report_set(run->report, "refused_choices", choices.refused);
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

enum ddcprog_status image_load_from(struct run *run, const struct file_data *data)
{
    const struct options *options = run->options;
    const char *name = input_name(options->file);
    unsigned flags = is_raw(options) ? DDCPROG_PARSE_RAW : 0;
    size_t count = 0;
    enum ddcprog_status status =
        image_checked(run, name,
                      ddcprog_image_parse(run->image, data->bytes, data->size, flags,
                                          option_number(options, &option_pick), &count));
    if (run->problem->cause == DDCPROG_CAUSE_SEVERAL_EDIDS)
        list_choices(run, data, flags, count);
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

/* A backup is the part's own bytes, even where they happen to be text or gzip. */
static bool load_raw_backup(struct run *run)
{
    const char *path = run->options->file;
    struct ddcprog_image *saved =
        is_raw(run->options) && path && is_named_as_backup(path) ? load_backup(path) : NULL;
    if (!saved)
        return false;
    ddcprog_image_copy(run->image, saved);
    ddcprog_image_free(saved);
    return true;
}

enum ddcprog_status image_load(struct run *run)
{
    if (load_raw_backup(run))
        return DDCPROG_OK;
    struct file_data data;
    enum ddcprog_status status = read_dump_file(run->options->file, &data, run->problem);
    if (status)
        return status;
    status = image_load_from(run, &data);
    free(data.bytes);
    return status;
}

enum ddcprog_status image_require_sound(struct run *run)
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
