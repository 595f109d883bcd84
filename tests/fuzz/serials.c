/* SPDX-License-Identifier: MIT */
/* What a factory hands to batch: a list of serials, a label and its forms, a format and a job file.
 */
#include "batch/config/job_file.h"
#include "batch/serials/serial_format.h"
#include "batch/serials/serial_list.h"
#include "fuzz.h"

static struct problem problem;

static void require_fit(const struct serial *serial)
{
    size_t length = strlen(serial->text);
    REQUIRE(serial_is_given(serial) && length <= DDCPROG_TEXT_MAX);
    for (size_t i = 0; i < length; i++)
        REQUIRE(serial->text[i] >= ' ' && serial->text[i] <= '~');
    REQUIRE(!length || serial->text[length - 1] != ' ');
}

/* A list that loads holds only distinct labels that fit, in the order of the file. */
static void try_list(const uint8_t *data, size_t size, const char *pattern)
{
    struct label_rules rules = {.pattern = pattern};
    struct file_data file = {text_of(data, size), size};
    struct serial_list list = {0};
    REQUIRE(label_rules_compile(&rules, &problem) == DDCPROG_OK);
    size_t count = serial_list_parse(&list, &file, "list", &rules, &problem) ? 0 : list.count;
    for (size_t i = 0; i < count; i++) {
        struct serial serial;
        REQUIRE(label_read(&rules, serial_list_at(&list, i), &serial, &problem) == DDCPROG_OK);
        require_fit(&serial);
        for (size_t earlier = 0; earlier < i; earlier++)
            REQUIRE(list.items[earlier].line < list.items[i].line &&
                    strcmp(serial_list_at(&list, earlier), serial.label) != 0);
    }
    serial_list_free(&list);
    label_rules_free(&rules);
    free(file.bytes);
}

/* The lines are a label and three forms. The pattern is fixed, since libc's is not ours to test. */
static void try_label(const uint8_t *data, size_t size)
{
    char *text = text_of(data, size);
    char *rest = text;
    const char *label = strsep(&rest, "\n");
    struct label_rules rules = {.pattern = "([A-Z]*)([0-9]{2})?([0-9]{2})?-?(.*)"};
    rules.text_form = strsep(&rest, "\n");
    rules.number_form = strsep(&rest, "\n");
    rules.date_form = strsep(&rest, "\n");
    struct serial serial;
    if (!label_rules_compile(&rules, &problem) && !label_read(&rules, label, &serial, &problem))
        require_fit(&serial);
    label_rules_free(&rules);
    free(text);
}

static void try_job(const uint8_t *data, size_t size)
{
    struct file_data file = {text_of(data, size), size};
    struct job_file job = {0};
    job_file_parse(&job, &file, &problem);
    for (size_t i = 0; i < job.count; i++)
        REQUIRE(job.entries[i].line > (i ? job.entries[i - 1].line : 0) &&
                !strpbrk(job.entries[i].value, "\r\n"));
    job_file_free(&job);
    free(file.bytes);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *format = text_of(data, size);
    char text[DDCPROG_TEXT_MAX + 1];
    if (serial_format(format, size * 0x10001, text, &problem) == DDCPROG_OK)
        REQUIRE(text[0] && strlen(text) <= DDCPROG_TEXT_MAX);
    free(format);
    try_list(data, size, size % 2 ? ".*" : NULL);
    try_label(data, size);
    try_job(data, size);
    return 0;
}
