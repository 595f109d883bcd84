/* SPDX-License-Identifier: MIT */
#include "options/options.h"

#include "base/text.h"

#include <argp.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>

#define LONG_ONLY 0x100

/* An argument called N is a number. */
static const struct {
    const char *name;
    char letter;
    const char *argument;
    const char *help;
} table[OPTION_END] = {
    {"device", 'd', "SOCKET",
     "where the part is: 3, /dev/i2c-3, HDMI-A-1, gpio or sim:FILE, then any ,KEY=VALUE (default: "
     "$DDCPROG_DEVICE)"},
    {"part", 'p', "NAME", "the part, as in 'ddcprog parts'"},
    {"force", 0, NULL, "override the guards on the target"},
    {"trace", 0, "FILE", "record the pins of a gpio or sim: socket as VCD"},
    {"output", 'o', "FILE", "write the data to FILE; - is standard output"},
    {"format", 'f', "FORM", "bin, hex, ihex, srec or c (default: by extension)"},
    {"pick", 0, "N", "take the Nth EDID of a file that holds several"},
    {"raw", 0, NULL, "take the bytes as they are, sound EDID or not"},
    {"offset", 0, "N", "start at byte N; implies --raw"},
    {"length", 0, "N", "take N bytes; implies --raw"},
    {"ddc1", 0, NULL, "read the VCLK-clocked stream, not I2C"},
    {"blank", 0, NULL, "expect FFh throughout, in place of FILE"},
    {"lock", 0, NULL, "then lock the part, and prove it"},
    {"fuse-only", 0, NULL, "lock without the proof, for a part that gets its WP strap later"},
    {"dry-run", 0, NULL, "say what would be written, and stop"},
    {"backup", 0, "FILE", "save the earlier contents here, not under $XDG_STATE_HOME/ddcprog"},
    {"no-backup", 0, NULL, "do not save the earlier contents"},
    {"write-test", 0, NULL, "also try some writes, and put every byte back"},
    {"fix-checksum", 0, NULL, "recompute bad checksums, which hides whatever damage caused them"},
    {"drop-bad-extensions", 0, NULL, "end the EDID before its first bad or missing extension"},
    {"serial", 0, "N", "the 32-bit serial number"},
    {"serial-text", 0, "TEXT", "the serial descriptor: up to 13 ASCII characters"},
    {"date", 0, "DATE", "set the date of manufacture: today or YYYY-Www"},
    {"ledger", 0, "FILE", "the SQLite record of every unit; required"},
    {"serial-start", 0, "N", "number the units from N, or on from the highest issued"},
    {"serial-end", 0, "N", "the last number that this station may issue"},
    {"serial-format", 0, "FORMAT", "also set the serial text from the number, as in AB%06u"},
    {"serials", 0, "FILE",
     "take serials from a list or CSV; - is a pipe, or on a terminal a scanner"},
    {"count", 0, "N", "stop after N good units; with --order, N over all its runs"},
    {"once", 0, NULL, "do what is in the sockets now, and stop"},
    {"check-ddc1", 0, NULL, "inspect the DDC1 stream before 7Fh is written; needs a power line"},
    {"summary", 0, NULL, "give the yield, and failures by cause and by socket"},
    {"like", 0, "REF", "mend from a dump of the same model, or from a folder of dumps"},
    {"maker", 0, "CODE", "set the maker: three letters, such as LEN"},
    {"product", 0, "N", "set the product code, such as 0x40A3"},
    {"name", 0, "TEXT", "set the monitor's name: up to 13 ASCII characters"},
    {"screen-size", 0, "WxH", "set the size in millimetres, such as 310x174"},
    {"mode", 0, "MODELINE", "set the preferred mode, from a modeline as cvt prints it"},
    {"physical-address", 0, "A.B.C.D", "set the HDMI input's CEC address"},
    {"audio", 0, "on|off", "set basic audio in the CTA block"},
    {"fit", 0, "N", "drop the last extensions until the EDID fits N bytes"},
    {"analog", 0, NULL, "make an EDID for VGA"},
    {"job", 0, "FILE", "take the options, inputs and bays from a job file"},
    {"scanner", 0, "FILE", "take each serial from a live scanner; - is standard input"},
    {"label", 0, "REGEX", "the whole of each scan or listed serial must match this"},
    {"label-text", 0, "FORM", "build the serial text from the label's groups, as in \\1"},
    {"label-number", 0, "FORM", "build the serial number from the label's groups"},
    {"label-date", 0, "FORM", "build the date from the label's groups, as in 20\\2-W\\3"},
    {"rework", 0, NULL, "bring a known unit to this template, under its own serial"},
    {"order", 0, "NAME", "the order that the units belong to"},
    {"operator", 0, "NAME", "who runs the line, for the record"},
    {"station", 0, "NAME", "where the line runs, for the record (default: the host's name)"},
    {"serial-command", 0, "CMD", "a shell command that prints the next serial"},
    {"on-unit", 0, "CMD", "a shell command that gets each finished unit's JSON on standard input"},
    {"events", 0, NULL, "with --json, also print each change of a bay's state"},
    {"result", 0, "WORD", "only rows that are passed, failed, interrupted or already-done"},
    {"since", 0, "TIME", "only rows from this date or time on, in UTC, as in 2026-02-14"},
    {"probe", 0, NULL, "also read each display bus, and say what it holds"},
    {"yes", 'y', NULL, "never ask"},
    {"json", 0, NULL, "print the outcome as JSON"},
    {"quiet", 'q', NULL, "say only what went wrong"},
    {"verbose", 'v', NULL, "say more"},
    {"help", 'h', NULL, "show this help"},
    {"version", 'V', NULL, "show the version"},
};

struct parser {
    struct options *options;
    struct problem *problem;
    int next; /* the first word that has not been understood */
};

enum option_id option_find(const char *name)
{
    enum option_id id = 0;
    while (id < OPTION_END && strcasecmp(name, table[id].name) != 0)
        id++;
    return id;
}

const char *option_name(enum option_id id)
{
    return table[id].name;
}

bool option_is_switch(enum option_id id)
{
    return !table[id].argument;
}

static enum ddcprog_status point_to_help(const struct options *options, struct problem *problem)
{
    if (options->command)
        problem_hint(problem, "'ddcprog %s --help' lists its options", options->command);
    else
        problem_hint(problem, "'ddcprog --help' lists the commands and their common options");
    return DDCPROG_BAD_INPUT;
}

static int key_of(size_t id)
{
    return table[id].letter ? table[id].letter : LONG_ONLY + (int)id;
}

/* `list` must hold OPTION_END + 1 zeroed entries. */
static void list_options(struct argp_option *list, uint64_t wanted)
{
    for (size_t id = 0; id < OPTION_END; id++) {
        if (wanted & OPT_BIT(id))
            *list++ = (struct argp_option){table[id].name, key_of(id), table[id].argument, 0,
                                           table[id].help, (int)id + 1};
    }
}

static enum ddcprog_status parse_format(struct parser *parser, const char *text)
{
    static const char *const names[] = {"bin", "hex", "ihex", "srec", "c"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        parser->options->format = (enum ddcprog_format)i;
        if (strcasecmp(text, names[i]) == 0)
            return DDCPROG_OK;
    }
    return BAD_INPUT(parser->problem, USAGE, "use bin, hex, ihex, srec or c",
                     "there is no format '%s'", text);
}

static enum ddcprog_status parse_date(struct parser *parser, const char *text)
{
    char date[16];
    snprintf(date, sizeof date, "%s", text);
    if (strcasecmp(text, "today") == 0) {
        time_t now = time(NULL);
        struct tm local;
        strftime(date, sizeof date, "%G-W%V", localtime_r(&now, &local));
    }
    bool has_shape = strspn(date, "0123456789") == 4 && strncasecmp(date + 4, "-W", 2) == 0;
    date[4] = '\0';
    if (has_shape && strspn(date + 6, "0123456789") <= 2 && !strchr(date + 6, 'x') &&
        parse_number(date, &parser->options->year) &&
        parse_number(date + 6, &parser->options->week) && parser->options->week)
        return DDCPROG_OK;
    return BAD_INPUT(parser->problem, USAGE, "give 'today', or a year and week as in 2026-W07",
                     "'%s' is not a date", text);
}

static enum ddcprog_status parse_count(struct parser *parser, size_t id, const char *text)
{
    uint64_t from_one = OPT(PICK) | OPT(LENGTH) | OPT(COUNT) | OPT(SERIAL_START) | OPT(SERIAL_END);
    uint32_t least = (OPT_BIT(id) & from_one) != 0;
    uint32_t *number = &parser->options->number[id];
    if (parse_number(text, number) && *number >= least)
        return DDCPROG_OK;
    return BAD_INPUT(parser->problem, USAGE, "write it in decimal, or in hex after 0x",
                     "--%s needs a number from %u to %u, not '%s'", table[id].name, least,
                     UINT32_MAX, text);
}

static enum ddcprog_status take_device(struct parser *parser, const char *text)
{
    struct options *options = parser->options;
    if (options->device_count == MAX_SOCKETS)
        return BAD_INPUT(parser->problem, USAGE, "run a second batch on the same ledger",
                         "there are more than %d sockets", MAX_SOCKETS);
    options->devices[options->device_count++] = text;
    return DDCPROG_OK;
}

static enum ddcprog_status take_option(struct parser *parser, size_t id, const char *text)
{
    parser->options->given |= OPT_BIT(id);
    parser->options->text[id] = text;
    if (!text)
        return DDCPROG_OK;
    if (!text[0])
        return BAD_INPUT(parser->problem, USAGE, "give it a value, or leave it out",
                         "--%s is empty", table[id].name);
    if (id == OPTION_DEVICE)
        return take_device(parser, text);
    if (id == OPTION_FORMAT)
        return parse_format(parser, text);
    if (id == OPTION_DATE)
        return parse_date(parser, text);
    return strcmp(table[id].argument, "N") == 0 ? parse_count(parser, id, text) : DDCPROG_OK;
}

enum ddcprog_status options_set(struct options *options, enum option_id id, const char *text,
                                struct problem *problem)
{
    return take_option(&(struct parser){options, problem, 0}, id, text);
}

void options_unset(struct options *options, uint64_t these)
{
    options->given &= ~these;
    for (size_t id = 0; id < OPTION_END; id++) {
        if (these & OPT_BIT(id)) {
            options->text[id] = NULL;
            options->number[id] = 0;
        }
    }
    if (these & OPT(DEVICE))
        options->device_count = 0;
}

static enum ddcprog_status take_word(struct parser *parser, const char *word)
{
    struct options *options = parser->options;
    if (options->file)
        return BAD_INPUT(parser->problem, USAGE,
                         "a command takes one file; name the output with -o",
                         "'%s' is one argument too many", word);
    *(options->command ? &options->file : &options->command) = word;
    return DDCPROG_OK;
}

static error_t take_key(int key, char *text, struct argp_state *state)
{
    struct parser *parser = state->input;
    size_t id = 0;
    while (id < OPTION_END && key_of(id) != key)
        id++;
    if (id == OPTION_END && key != ARGP_KEY_ARG)
        return ARGP_ERR_UNKNOWN;
    parser->next = state->next;
    return (id == OPTION_END ? take_word(parser, text) : take_option(parser, id, text)) ? EINVAL
                                                                                        : 0;
}

static void explain_word(const char *word, struct problem *problem)
{
    for (size_t id = 0; id < OPTION_END; id++) {
        bool is_named = strncmp(word, "--", 2) == 0 ? strcmp(word + 2, table[id].name) == 0
                                                    : word[1] == table[id].letter;
        if (is_named && table[id].argument) {
            problem_set(problem, DDCPROG_CAUSE_USAGE, "", "%s needs a value", word);
            return;
        }
    }
    problem_set(problem, DDCPROG_CAUSE_USAGE, "", "there is no option '%s'", word);
}

/* As the extension chooses the form of an image, so it does that of a log. */
static void imply_json(struct options *options)
{
    const char *output = options->text[OPTION_OUTPUT];
    const char *extension = output ? strrchr(output, '.') : NULL;
    if (extension && strcasecmp(extension, ".json") == 0 && options->command &&
        strcmp(options->command, "log") == 0)
        options->given |= OPT(JSON);
}

enum ddcprog_status options_parse(struct options *options, int argc, char **argv,
                                  struct problem *problem)
{
    struct argp_option list[OPTION_END + 1] = {0};
    list_options(list, UINT64_MAX);
    const struct argp argp = {.options = list, .parser = take_key};
    struct parser parser = {options, problem, 1};
    /* argp's own messages would not escape what they quote, nor come as JSON. */
    if (argp_parse(&argp, argc, argv, ARGP_SILENT | ARGP_IN_ORDER, NULL, &parser) == 0) {
        imply_json(options);
        return DDCPROG_OK;
    }
    if (!problem->cause) {
        explain_word(argv[parser.next < argc ? parser.next : argc - 1], problem);
        point_to_help(options, problem);
    }
    for (int i = 1; i < argc; i++)
        options->given |= strcmp(argv[i], "--json") == 0 ? OPT(JSON) : 0;
    return DDCPROG_BAD_INPUT;
}

static const char *first_name(uint64_t set)
{
    return table[__builtin_ctzll(set)].name;
}

enum ddcprog_status options_check(const struct options *options, uint64_t allowed,
                                  struct problem *problem)
{
    static const struct {
        uint64_t these, exclude;
    } rules[] = {
        {OPT(BACKUP), OPT(NO_BACKUP)},
        {OPT(BLANK), OPT(DDC1) | OPT(PICK) | OPTS_FIELDS},
        {OPT(SERIALS), OPT(SERIAL_START) | OPT(SCANNER) | OPT(SERIAL_COMMAND)},
        {OPT(SCANNER), OPT(SERIAL_START) | OPT(SERIAL_COMMAND)},
        {OPT(SERIAL_COMMAND), OPT(SERIAL_START)},
        {OPT(SERIAL), OPT(SERIAL_START) | OPT(LABEL_NUMBER)},
        {OPT(SERIAL_TEXT), OPT(SERIAL_FORMAT) | OPT(LABEL_TEXT)},
        {OPT(DATE), OPT(LABEL_DATE)},
    };
    uint64_t given = options->given;
    if (given & ~allowed) {
        problem_set(problem, DDCPROG_CAUSE_USAGE, "", "--%s does not apply to '%s'",
                    first_name(given & ~allowed), options->command);
        return point_to_help(options, problem);
    }
    for (size_t i = 0; i < COUNT_OF(rules); i++) {
        uint64_t these = given & rules[i].these;
        if (these && (given & rules[i].exclude))
            return BAD_INPUT(problem, USAGE, "leave one out", "--%s and --%s do not go together",
                             first_name(these), first_name(given & rules[i].exclude));
    }
    return DDCPROG_OK;
}

void options_help(const char *name, const char *arguments, const char *about, uint64_t shown)
{
    struct argp_option list[OPTION_END + 1] = {0};
    list_options(list, shown);
    const struct argp argp = {.options = list, .args_doc = arguments, .doc = about};
    argp_help(&argp, stdout, ARGP_HELP_SHORT_USAGE | ARGP_HELP_DOC | ARGP_HELP_LONG, (char *)name);
}
