/* SPDX-License-Identifier: MIT */
/* Any file loads or is refused with a reason, and what loads survives everything done to images. */
#include "fuzz.h"

#include <ddcprog.h>

static void require_round_trip(const struct ddcprog_image *image, enum ddcprog_format format)
{
    struct ddcprog_image *again = ddcprog_image_new();
    size_t length = ddcprog_image_format(image, format, NULL, 0);
    size_t size = ddcprog_image_size(image);
    char *text = malloc(length + 1);
    ddcprog_image_format(image, format, text, length);
    REQUIRE(ddcprog_image_parse(again, text, length, DDCPROG_PARSE_RAW, 0, NULL) == DDCPROG_OK);
    REQUIRE(ddcprog_image_size(again) == size &&
            memcmp(ddcprog_image_data(again), ddcprog_image_data(image), size) == 0);
    free(text);
    ddcprog_image_free(again);
}

static void exercise(struct ddcprog_image *image, size_t choice)
{
    REQUIRE(ddcprog_image_size(image) > 0);
    /* Bare hex has no offsets to confirm an odd length, so it may be refused. */
    require_round_trip(image, DDCPROG_FORMAT_IHEX + choice % 3);
    REQUIRE(strlen(ddcprog_image_edid(image)->name) <= DDCPROG_TEXT_MAX);
    REQUIRE(ddcprog_image_field(image, choice));
    ddcprog_image_trim(image);
    bool is_valid = ddcprog_image_repair(image, choice / 4 % 4) == DDCPROG_OK;
    ddcprog_image_stamp_text(image, "AB12");
    REQUIRE(!is_valid || ddcprog_image_repair(image, 0) == DDCPROG_OK);
}

struct walk {
    const uint8_t *data;
    size_t size, count;
    unsigned flags;
};

/* Dumps come in order, and a pick gives what the single pass gave. One pick is sample enough. */
static void require_same_pick(void *context, const struct ddcprog_dump *dump,
                              struct ddcprog_image *image)
{
    struct walk *walk = context;
    REQUIRE(dump->pick == ++walk->count && dump->copies > 0 && dump->line <= walk->size + 1);
    REQUIRE(!dump->is_unknown ||
            (dump->is_refused && memchr(dump->is_unknown, true, ddcprog_image_size(image))));
    REQUIRE(dump->offset < 0 || (!walk->flags && !dump->is_refused && !dump->line));
    if (dump->pick != 2)
        return;
    struct ddcprog_image *picked = ddcprog_image_new();
    bool is_refused = ddcprog_image_parse(picked, walk->data, walk->size, walk->flags, dump->pick,
                                          NULL) != DDCPROG_OK;
    size_t size = ddcprog_image_size(picked);
    REQUIRE(is_refused == dump->is_refused && (dump->line > 0 || dump->offset >= 0));
    REQUIRE(is_refused ||
            (size == ddcprog_image_size(image) &&
             memcmp(ddcprog_image_data(picked), ddcprog_image_data(image), size) == 0));
    ddcprog_image_free(picked);
}

static void require_utf8_to_fit(const uint8_t *data, size_t size)
{
    size_t length = ddcprog_text_to_utf8(data, size, NULL, 0);
    char *text = malloc(length + !length);
    REQUIRE(length <= 2 * size && ddcprog_text_to_utf8(data, size, text, length) == length);
    free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct ddcprog_image *image = ddcprog_image_new();
    for (unsigned flags = 0; flags <= DDCPROG_PARSE_RAW; flags++) {
        if (ddcprog_image_parse(image, data, size, flags, size % 2, NULL) == DDCPROG_OK)
            exercise(image, size);
        else
            REQUIRE(ddcprog_image_error(image)->message[0] && ddcprog_image_error(image)->hint[0]);
    }
    struct walk walk = {data, size, 0, size % 2 ? DDCPROG_PARSE_RAW : 0};
    require_utf8_to_fit(data, size);
    bool has_dumps =
        !ddcprog_image_parse_each(image, data, size, walk.flags, require_same_pick, &walk);
    REQUIRE(has_dumps == (walk.count > 0));
    ddcprog_image_free(image);
    return 0;
}
