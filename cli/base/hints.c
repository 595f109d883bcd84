/* SPDX-License-Identifier: MIT */
#include "base/hints.h"

#include <string.h>

/* No command's text may contain the words that it replaces. */
static const struct step {
    const char *words, *command;
} steps[] = {
    {"repair it from a dump of the same model",
     "give 'ddcprog repair --like' a dump of the same model"},
    {"a repair restores it", "'ddcprog repair' restores it"},
    {"drop the bad extensions", "use 'ddcprog repair --drop-bad-extensions'"},
    {"with a recomputed checksum", "with 'ddcprog repair --fix-checksum'"},
    {"only in a raw repair", "only with --raw"},
    {"in the list of buses", "with 'ddcprog list'"},
    {"name the bus by its number: reading each display bus",
     "give -d the bus's number: 'ddcprog list --probe'"},
    {"force the job", "use --force"},
    {"give the part's name", "name the part with -p"},
    {"read the part to see what it is", "look at it with 'ddcprog read'"},
    {"a self-test tries it", "'ddcprog selftest' tries it"},
    {"set only the fuse", "use --fuse-only"},
    {"give it to edid-decode", "use 'ddcprog read | edid-decode --check'"},
    {"repair it from the reference", "run 'ddcprog repair' with --like"},
    {"a diagnosis of the part", "'ddcprog diagnose'"},
    {"allow the unread blocks to be dropped",
     "add --drop-bad-extensions --force to drop the rest unseen"},
    {"a check of the reference", "'ddcprog info'"},
    {"writing the reference", "'ddcprog write' with the reference"},
    {"this unit's serial number, serial text and date",
     "this unit's --serial, --serial-text and --date"},
    {"cut the file to length", "run ddcprog convert --length"},
    {"take the file from offset", "run ddcprog convert --offset"},
    {NULL, NULL},
};

void name_commands_in_hint(char *hint, size_t capacity)
{
    for (const struct step *step = steps; step->words; step++) {
        char *found = strstr(hint, step->words);
        size_t old_size = strlen(step->words);
        size_t new_size = strlen(step->command);
        if (!found || strlen(hint) - old_size + new_size >= capacity)
            continue;
        memmove(found + new_size, found + old_size, strlen(found + old_size) + 1);
        memcpy(found, step->command, new_size);
    }
}
