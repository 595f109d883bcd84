/* SPDX-License-Identifier: MIT */
#include "files/save.h"

#include "run/question.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

static enum ddcprog_format choose_format(const struct options *options, const char *path,
                                         FILE *stream)
{
    static const struct {
        const char *extension;
        enum ddcprog_format format;
    } known[] = {
        {".hex", DDCPROG_FORMAT_HEX},   {".txt", DDCPROG_FORMAT_HEX},
        {".ihex", DDCPROG_FORMAT_IHEX}, {".ihx", DDCPROG_FORMAT_IHEX},
        {".srec", DDCPROG_FORMAT_SREC}, {".s19", DDCPROG_FORMAT_SREC},
        {".mot", DDCPROG_FORMAT_SREC},  {".c", DDCPROG_FORMAT_C},
        {".h", DDCPROG_FORMAT_C},
    };
    if (has(options, &option_format))
        return (enum ddcprog_format)option_number(options, &option_format);
    const char *extension = path ? strrchr(path, '.') : NULL;
    for (size_t i = 0; extension && i < COUNT_OF(known); i++) {
        if (strcasecmp(extension, known[i].extension) == 0)
            return known[i].format;
    }
    return isatty(fileno(stream)) ? DDCPROG_FORMAT_HEX : DDCPROG_FORMAT_BIN;
}

/* An earlier dump may be the only copy of what a part once held. */
static bool may_replace(const struct run *run, const struct output *output, const char *text,
                        size_t size)
{
    struct stat status;
    if (!run->device || !may_ask(run->options) || !output->final_path ||
        stat(output->final_path, &status) != 0 || !status.st_size)
        return true;
    struct file_data held;
    struct problem ignored;
    bool is_same = !read_file(output->final_path, &held, &ignored) && held.size == size &&
                   memcmp(held.bytes, text, size) == 0;
    free(held.bytes);
    return is_same || user_agrees_to("Replace the different contents of", output->name);
}

static enum ddcprog_status write_formatted(struct run *run, const char *path)
{
    struct output output;
    enum ddcprog_status status = output_open(&output, path, run->problem);
    if (status)
        return status;
    enum ddcprog_format format = choose_format(run->options, path, output.stream);
    if (format == DDCPROG_FORMAT_BIN && isatty(fileno(output.stream))) {
        output_discard(&output);
        return BAD_INPUT(run->problem, USAGE, "name a file with -o, or use -f hex",
                         "binary data is not written to a terminal");
    }
    size_t size = ddcprog_image_format(run->image, format, NULL, 0);
    char *text = allocated(malloc(size + 1));
    ddcprog_image_format(run->image, format, text, size);
    bool is_agreed = may_replace(run, &output, text, size);
    fwrite(text, 1, size, output.stream);
    free(text);
    if (is_agreed)
        return output_commit(&output, run->problem);
    output_discard(&output);
    problem_set(run->problem, DDCPROG_CAUSE_CANCELLED, "name another file, or use -y",
                "cancelled; %s was left as it is", path);
    return DDCPROG_REFUSED;
}

enum ddcprog_status image_save(struct run *run, const char *path)
{
    size_t size = ddcprog_image_size(run->image);
    report_set(run->report, "size", json_integer((json_int_t)size));
    report_set(run->report, "data", json_hex(ddcprog_image_data(run->image), size));
    report_set(run->report, "file", json_text(is_standard_stream(path) ? NULL : path));
    if (is_standard_stream(path) && has(run->options, &option_json))
        return DDCPROG_OK;
    return write_formatted(run, path);
}

enum ddcprog_status image_report_saved(struct run *run, const char *verb, const char *path)
{
    size_t size = ddcprog_image_size(run->image);
    bool has_file = !is_standard_stream(path);
    return report_done(run->report, "%s %zu byte%s%s%s", verb, size, plural(size),
                       has_file ? " into " : "", has_file ? path : "");
}
