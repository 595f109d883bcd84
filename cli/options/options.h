/* SPDX-License-Identifier: MIT */
/* The command line, parsed. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "base/problem.h"

#define MAX_SOCKETS 32

/* In the order of the table in options.c. */
enum option_id {
    OPTION_DEVICE,
    OPTION_PART,
    OPTION_FORCE,
    OPTION_TRACE,
    OPTION_OUTPUT,
    OPTION_FORMAT,
    OPTION_PICK,
    OPTION_RAW,
    OPTION_OFFSET,
    OPTION_LENGTH,
    OPTION_DDC1,
    OPTION_BLANK,
    OPTION_LOCK,
    OPTION_FUSE_ONLY,
    OPTION_DRY_RUN,
    OPTION_BACKUP,
    OPTION_NO_BACKUP,
    OPTION_WRITE_TEST,
    OPTION_FIX_CHECKSUM,
    OPTION_DROP_BAD_EXTENSIONS,
    OPTION_SERIAL,
    OPTION_SERIAL_TEXT,
    OPTION_DATE,
    OPTION_LEDGER,
    OPTION_SERIAL_START,
    OPTION_SERIAL_END,
    OPTION_SERIAL_FORMAT,
    OPTION_SERIALS,
    OPTION_COUNT,
    OPTION_ONCE,
    OPTION_CHECK_DDC1,
    OPTION_SUMMARY,
    OPTION_LIKE,
    OPTION_MAKER,
    OPTION_PRODUCT,
    OPTION_NAME,
    OPTION_SCREEN_SIZE,
    OPTION_MODE,
    OPTION_PHYSICAL_ADDRESS,
    OPTION_AUDIO,
    OPTION_FIT,
    OPTION_ANALOG,
    OPTION_JOB,
    OPTION_SCANNER,
    OPTION_LABEL,
    OPTION_LABEL_TEXT,
    OPTION_LABEL_NUMBER,
    OPTION_LABEL_DATE,
    OPTION_REWORK,
    OPTION_ORDER,
    OPTION_OPERATOR,
    OPTION_STATION,
    OPTION_SERIAL_COMMAND,
    OPTION_ON_UNIT,
    OPTION_EVENTS,
    OPTION_RESULT,
    OPTION_SINCE,
    OPTION_PROBE,
    OPTION_YES,
    OPTION_JSON,
    OPTION_QUIET,
    OPTION_VERBOSE,
    OPTION_HELP,
    OPTION_VERSION,
    OPTION_END,
};

/* A set of options. */
_Static_assert(OPTION_END <= 64, "a set has a bit for each option");
#define OPT_BIT(id) (UINT64_C(1) << (id))
#define OPT(name) OPT_BIT(OPTION_##name)
#define OPTS_GENERAL (OPT(YES) | OPT(JSON) | OPT(QUIET) | OPT(VERBOSE) | OPT(HELP) | OPT(VERSION))
#define OPTS_SOCKET (OPT(DEVICE) | OPT(PART) | OPT(FORCE) | OPT(TRACE))
#define OPTS_FILE (OPT(PICK) | OPT(RAW))
#define OPTS_RANGE (OPT(OFFSET) | OPT(LENGTH))
#define OPTS_BACKUP (OPT(BACKUP) | OPT(NO_BACKUP))
#define OPTS_STAMP (OPT(SERIAL) | OPT(SERIAL_TEXT) | OPT(DATE))
#define OPTS_FIELDS                                                                                \
    (OPT(MAKER) | OPT(PRODUCT) | OPT(NAME) | OPT(SCREEN_SIZE) | OPT(MODE) |                        \
     OPT(PHYSICAL_ADDRESS) | OPT(AUDIO) | OPT(FIT) | OPTS_STAMP)

struct options {
    const char *command;
    const char *file;
    uint64_t given;
    const char *text[OPTION_END]; /* each option's argument, or NULL */
    uint32_t number[OPTION_END];  /* the same, where it is a number; else 0 */
    const char *devices[MAX_SOCKETS];
    size_t device_count;
    enum ddcprog_format format;
    unsigned year, week;
};

static inline bool has(const struct options *options, uint64_t any_of)
{
    return options->given & any_of;
}

/* Options may stand before the command or after it. --json is noted even if parsing fails. */
enum ddcprog_status options_parse(struct options *options, int argc, char **argv,
                                  struct problem *problem);

/* By its long name, in any letter case. OPTION_END if there is none. */
enum option_id option_find(const char *name);
const char *option_name(enum option_id id);
bool option_is_switch(enum option_id id);

/* Takes one option as the command line would. `text` is borrowed, and is NULL for a switch. */
enum ddcprog_status options_set(struct options *options, enum option_id id, const char *text,
                                struct problem *problem);
void options_unset(struct options *options, uint64_t these);

/* Refuses options outside `allowed`, and those that contradict or lack another. */
enum ddcprog_status options_check(const struct options *options, uint64_t allowed,
                                  struct problem *problem);

/* `about` is in argp's form: what goes before the options, \v, and what goes after. */
void options_help(const char *name, const char *arguments, const char *about, uint64_t shown);

#endif
