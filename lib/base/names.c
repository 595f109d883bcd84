/* SPDX-License-Identifier: MIT */
/* The stable names of the release, the statuses and the causes. */
#include <ddcprog.h>

/* The switches have no default, so a new value does not compile until it has a name. */
#pragma GCC diagnostic error "-Wswitch"

const char *ddcprog_version(void)
{
    return DDCPROG_RELEASE;
}

/* clang-format off */
const char *ddcprog_status_name(enum ddcprog_status status)
{
    switch (status) {
    case DDCPROG_OK: return "ok";
    case DDCPROG_DIFFERS: return "differs";
    case DDCPROG_BAD_INPUT: return "bad-input";
    case DDCPROG_UNREACHABLE: return "unreachable";
    case DDCPROG_PROTECTED: return "protected";
    case DDCPROG_RESTORED: return "restored";
    case DDCPROG_DAMAGED: return "damaged";
    case DDCPROG_REFUSED: return "refused";
    case DDCPROG_UNLOCKED: return "unlocked";
    }
    return "unknown";
}

/* NOLINTNEXTLINE(readability-function-size): it is a table */
const char *ddcprog_cause_name(enum ddcprog_cause cause)
{
    switch (cause) {
    case DDCPROG_CAUSE_NONE: return "none";
    case DDCPROG_CAUSE_USAGE: return "usage";
    case DDCPROG_CAUSE_NO_MEMORY: return "no-memory";
    case DDCPROG_CAUSE_FILE: return "file";
    case DDCPROG_CAUSE_BAD_FORM: return "bad-form";
    case DDCPROG_CAUSE_SEVERAL_EDIDS: return "several-edids";
    case DDCPROG_CAUSE_NO_BUS: return "no-bus";
    case DDCPROG_CAUSE_NO_LINE: return "no-line";
    case DDCPROG_CAUSE_NO_PERMISSION: return "no-permission";
    case DDCPROG_CAUSE_IN_USE: return "in-use";
    case DDCPROG_CAUSE_STUCK_LINE: return "stuck-line";
    case DDCPROG_CAUSE_NO_ANSWER: return "no-answer";
    case DDCPROG_CAUSE_UNSUPPORTED: return "unsupported";
    case DDCPROG_CAUSE_SILENT: return "silent";
    case DDCPROG_CAUSE_READS_VARY: return "reads-vary";
    case DDCPROG_CAUSE_READS_GARBLED: return "reads-garbled";
    case DDCPROG_CAUSE_UNSAFE_BUS: return "unsafe-bus";
    case DDCPROG_CAUSE_DRIVER_BOUND: return "driver-bound";
    case DDCPROG_CAUSE_SPD: return "spd";
    case DDCPROG_CAUSE_FOREIGN: return "foreign";
    case DDCPROG_CAUSE_TOO_SMALL: return "too-small";
    case DDCPROG_CAUSE_NO_FUSE: return "no-fuse";
    case DDCPROG_CAUSE_CANCELLED: return "cancelled";
    case DDCPROG_CAUSE_BLANK: return "blank";
    case DDCPROG_CAUSE_SHORT: return "short";
    case DDCPROG_CAUSE_BAD_HEADER: return "bad-header";
    case DDCPROG_CAUSE_BAD_CHECKSUM: return "bad-checksum";
    case DDCPROG_CAUSE_BAD_VERSION: return "bad-version";
    case DDCPROG_CAUSE_EXTENSION_MISSING: return "extension-missing";
    case DDCPROG_CAUSE_EXTENSION_MIRROR: return "extension-mirror";
    case DDCPROG_CAUSE_TRAILING_DATA: return "trailing-data";
    case DDCPROG_CAUSE_KERNEL_COPY: return "kernel-copy";
    case DDCPROG_CAUSE_MISMATCH: return "mismatch";
    case DDCPROG_CAUSE_DDC1_MISMATCH: return "ddc1-mismatch";
    case DDCPROG_CAUSE_PROTECTED: return "protected";
    case DDCPROG_CAUSE_WRITE_FAILED: return "write-failed";
    case DDCPROG_CAUSE_STILL_WRITABLE: return "still-writable";
    case DDCPROG_CAUSE_INTERMITTENT: return "intermittent";
    case DDCPROG_CAUSE_SOUND: return "sound";
    case DDCPROG_CAUSE_WRITABLE: return "writable";
    case DDCPROG_CAUSE_PART_CHANGED: return "part-changed";
    case DDCPROG_CAUSE_SHARED_BUS: return "shared-bus";
    case DDCPROG_CAUSE_WIRING: return "wiring";
    case DDCPROG_CAUSE_WRONG_PART: return "wrong-part";
    case DDCPROG_CAUSE_OTHER_TEMPLATE: return "other-template";
    case DDCPROG_CAUSE_DUPLICATE: return "duplicate";
    case DDCPROG_CAUSE_UNKNOWN_UNIT: return "unknown-unit";
    case DDCPROG_CAUSE_OTHER_INPUT: return "other-input";
    case DDCPROG_CAUSE_BAD_LABEL: return "bad-label";
    case DDCPROG_CAUSE_COMMAND_FAILED: return "command-failed";
    case DDCPROG_CAUSE_BROKEN_OFF: return "broken-off";
    case DDCPROG_CAUSE_SLIPPED: return "slipped";
    case DDCPROG_CAUSE_IDENTITY_LOST: return "identity-lost";
    case DDCPROG_CAUSE_IMPOSSIBLE: return "impossible";
    case DDCPROG_CAUSE_CTA_OVERRUN: return "cta-overrun";
    case DDCPROG_CAUSE_OTHER_MODEL: return "other-model";
    case DDCPROG_CAUSE_UNPROVED: return "unproved";
    case DDCPROG_CAUSE_BACKUP: return "backup";
    }
    return "unknown";
}
/* clang-format on */
