/* SPDX-License-Identifier: MIT */
#include "files/choices.h"

#define CHOICES_IN_HINT 16

struct choices {
    bool is_raw, is_json, has_embedded;
    size_t count;
    FILE *hint;
    json_t *loaded, *refused;
};

static const char *validity(struct ddcprog_image *image)
{
    if (ddcprog_image_edid(image)->contents != DDCPROG_CONTENTS_EDID)
        return "not an EDID";
    return ddcprog_image_check(image) ? "invalid" : "valid";
}

static void add_to_hint(FILE *hint, const struct ddcprog_dump *dump, struct ddcprog_image *image)
{
    fprintf(hint, " --pick %zu (", dump->pick);
    if (dump->is_refused) {
        fprintf(hint, "line %u, %s);", dump->line,
                dump->is_unknown ? "has XX for some bytes" : "cannot be loaded");
        return;
    }
    const struct ddcprog_edid *edid = ddcprog_image_edid(image);
    if (edid->contents == DDCPROG_CONTENTS_EDID)
        fprintf(hint, "%s %04X%s%s, serial %u, ", edid->maker, edid->product,
                edid->name[0] ? " " : "", edid->name, edid->serial);
    if (dump->offset >= 0)
        fprintf(hint, "offset 0x%llx", (unsigned long long)dump->offset);
    else
        fprintf(hint, "line %u", dump->line);
    fprintf(hint, ", %zu bytes, %s);", ddcprog_image_size(image), validity(image));
}

static json_t *refused_choice(const struct ddcprog_dump *dump, const struct ddcprog_image *image)
{
    return json_pack("{sI sI so}", "pick", (json_int_t)dump->pick, "line", (json_int_t)dump->line,
                     "message", json_text(ddcprog_image_error(image)->message));
}

static json_t *loaded_choice(const struct ddcprog_dump *dump, struct ddcprog_image *image)
{
    bool is_valid = !ddcprog_image_check(image);
    const struct ddcprog_edid *edid = ddcprog_image_edid(image);
    return json_pack("{sI so si so sI so sI so sI sb sI}", "pick", (json_int_t)dump->pick, "maker",
                     json_text(edid->maker), "product", edid->product, "name",
                     json_text(edid->name), "serial", (json_int_t)edid->serial, "serial_text",
                     json_text(edid->serial_text), "line", (json_int_t)dump->line, "offset",
                     dump->offset < 0 ? json_null() : json_integer(dump->offset), "size",
                     (json_int_t)ddcprog_image_size(image), "sound", is_valid, "copies",
                     (json_int_t)dump->copies);
}

/* Each is described as the pick would load it, which is without its padding. */
static void add_choice(void *context, const struct ddcprog_dump *dump, struct ddcprog_image *image)
{
    struct choices *choices = context;
    choices->count++;
    choices->has_embedded |= dump->offset >= 0;
    if (!dump->is_refused && !choices->is_raw)
        ddcprog_image_trim(image);
    if (dump->pick <= CHOICES_IN_HINT)
        add_to_hint(choices->hint, dump, image);
    if (choices->is_json && dump->is_refused)
        json_array_append_new(choices->refused, refused_choice(dump, image));
    else if (choices->is_json)
        json_array_append_new(choices->loaded, loaded_choice(dump, image));
}

void list_choices(struct run *run, const struct file_data *data, unsigned flags)
{
    struct choices choices = {
        .is_raw = flags & DDCPROG_PARSE_RAW,
        .is_json = has(run->options, &option_json),
        .hint = allocated(fmemopen(run->problem->hint, sizeof run->problem->hint, "w")),
        .loaded = json_array(),
        .refused = json_array()};
    fputs("choose one:", choices.hint);
    ddcprog_image_parse_each(run->other, data->bytes, data->size, flags, add_choice, &choices);
    fprintf(choices.hint, " %zu in all%s%s", choices.count,
            choices.count > CHOICES_IN_HINT ? ", which --json lists" : "",
            choices.has_embedded ? "; --raw takes the whole file as it is" : "");
    fclose(choices.hint);
    report_set(run->report, "choices", choices.loaded);
    report_set(run->report, "refused_choices", choices.refused);
}
