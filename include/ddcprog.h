/* SPDX-License-Identifier: MIT */
/*
 * libddcprog reads, writes, verifies and locks the EEPROMs that identify monitors.
 *
 * The main handles are an *image* (bytes in memory), a *socket* (where a part is) and a *bus list*.
 * These rules hold throughout:
 *
 * - A call that can fail returns an enum ddcprog_status. After any status but DDCPROG_OK, the
 *   handle that was the first argument says why: see ddcprog_image_error() and its like.
 * - The library never prints, never exits, installs no signal handler and has no mutable globals.
 *   It saves backups and blocks signals only where DDCPROG_JOB_RECOVERABLE asks for that.
 *   A handle belongs to one thread at a time; different handles are independent.
 * - Pointers must not be NULL unless their description allows it. The _free calls accept NULL.
 * - A struct that the library returns is borrowed from the handle, and holds until the next call
 *   that changes the handle. Later releases may append fields to it.
 * - A struct that the caller fills starts with struct_size. Zero the struct and set that field to
 *   its sizeof; zero is the default of every other field, in this release and in later ones.
 * - Enums may gain values. Existing values keep their numbers.
 */
#ifndef DDCPROG_H
#define DDCPROG_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#pragma GCC visibility push(default)

/** Bytes in an EDID block, and in the longest EDID. */
#define DDCPROG_BLOCK_SIZE 128
#define DDCPROG_MAX_SIZE 32768

/** The base block's checksum. On a part with a fuse, any write here sets the fuse for ever. */
#define DDCPROG_FUSE_OFFSET 0x7f

/** Characters in a text descriptor. */
#define DDCPROG_TEXT_MAX 13

/** The release of this header. */
#define DDCPROG_VERSION_MAJOR 1
#define DDCPROG_VERSION_MINOR 2
#define DDCPROG_VERSION_PATCH 0

/** For #if: whether this header is of release `major`.`minor` or later. Since 1.2. */
#define DDCPROG_VERSION_AT_LEAST(major, minor)                                                     \
    (DDCPROG_VERSION_MAJOR > (major) ||                                                            \
     (DDCPROG_VERSION_MAJOR == (major) && DDCPROG_VERSION_MINOR >= (minor)))

/** The release of the library in use, such as "1.2.0". */
const char *ddcprog_version(void);

/* ---- Outcomes ------------------------------------------------------------------------------ */

/** How a call ended. The values are the exit codes of ddcprog(1). */
enum ddcprog_status {
    DDCPROG_OK = 0,
    DDCPROG_DIFFERS = 1,     /**< a comparison found a difference, or a check a fault */
    DDCPROG_BAD_INPUT = 2,   /**< an argument or a file is unusable, or memory ran out */
    DDCPROG_UNREACHABLE = 3, /**< no bus, no permission, in use, no answer, or unsteady reads */
    DDCPROG_PROTECTED = 4,   /**< the part is write-protected; nothing changed */
    DDCPROG_RESTORED = 5,    /**< the write failed; the earlier contents are back */
    DDCPROG_DAMAGED = 6,     /**< the write failed; the part may hold neither image */
    DDCPROG_REFUSED = 7,     /**< a safety check stopped it; the contents are as before */
    DDCPROG_UNLOCKED = 8,    /**< after locking, the part is still writable */
};

/** What lies behind a status, or what a check found. */
enum ddcprog_cause {
    DDCPROG_CAUSE_NONE = 0,
    DDCPROG_CAUSE_USAGE, /**< an argument or a socket string is wrong */
    DDCPROG_CAUSE_NO_MEMORY,
    DDCPROG_CAUSE_FILE,          /**< a file cannot be read or written */
    DDCPROG_CAUSE_BAD_FORM,      /**< a file cannot be understood */
    DDCPROG_CAUSE_SEVERAL_EDIDS, /**< a file holds several EDIDs and none was picked */
    DDCPROG_CAUSE_NO_BUS,
    DDCPROG_CAUSE_NO_LINE, /**< no such GPIO line, or it cannot be driven */
    DDCPROG_CAUSE_NO_PERMISSION,
    DDCPROG_CAUSE_IN_USE,
    DDCPROG_CAUSE_STUCK_LINE, /**< SCL or SDA stays low: a short, or no pull-up */
    DDCPROG_CAUSE_NO_ANSWER,
    DDCPROG_CAUSE_UNSUPPORTED,   /**< the adapter cannot make the transfer */
    DDCPROG_CAUSE_SILENT,        /**< no DDC1 stream */
    DDCPROG_CAUSE_READS_VARY,    /**< the same byte reads differently from time to time */
    DDCPROG_CAUSE_READS_GARBLED, /**< long reads come back wrong, the same way each time */
    DDCPROG_CAUSE_UNSAFE_BUS,    /**< a PC's SMBus, or a bus inside a graphics card */
    DDCPROG_CAUSE_DRIVER_BOUND,
    DDCPROG_CAUSE_SPD,       /**< the contents look like a memory module's */
    DDCPROG_CAUSE_FOREIGN,   /**< the contents are no EDID */
    DDCPROG_CAUSE_TOO_SMALL, /**< the range lies beyond what the part holds */
    DDCPROG_CAUSE_NO_FUSE,
    DDCPROG_CAUSE_CANCELLED, /**< the before_write callback said no */
    DDCPROG_CAUSE_BLANK,
    DDCPROG_CAUSE_SHORT, /**< less than one block */
    DDCPROG_CAUSE_BAD_HEADER,
    DDCPROG_CAUSE_BAD_CHECKSUM,
    DDCPROG_CAUSE_BAD_VERSION,
    DDCPROG_CAUSE_EXTENSION_MISSING,
    DDCPROG_CAUSE_EXTENSION_MIRROR, /**< a declared block only repeats an earlier one */
    DDCPROG_CAUSE_TRAILING_DATA,    /**< bytes after the declared length */
    DDCPROG_CAUSE_KERNEL_COPY,      /**< the kernel's cached EDID differs from the part */
    DDCPROG_CAUSE_MISMATCH,
    DDCPROG_CAUSE_DDC1_MISMATCH,
    DDCPROG_CAUSE_PROTECTED,
    DDCPROG_CAUSE_WRITE_FAILED,
    DDCPROG_CAUSE_STILL_WRITABLE,
    DDCPROG_CAUSE_INTERMITTENT, /**< writes succeed only at times */
    DDCPROG_CAUSE_SOUND,        /**< the EDID is valid */
    DDCPROG_CAUSE_WRITABLE,
    DDCPROG_CAUSE_PART_CHANGED,   /**< the part is not the one that was read a moment ago */
    DDCPROG_CAUSE_SHARED_BUS,     /**< a multiplexer would let a write reach a second part */
    DDCPROG_CAUSE_WIRING,         /**< a wire of the fixture is dead or stuck */
    DDCPROG_CAUSE_WRONG_PART,     /**< the part does not behave as the one named */
    DDCPROG_CAUSE_OTHER_TEMPLATE, /**< in production: the unit was made from another template */
    DDCPROG_CAUSE_DUPLICATE,      /**< in production: another unit has this serial */
    DDCPROG_CAUSE_UNKNOWN_UNIT,   /**< in production: the part has a serial from elsewhere */
    DDCPROG_CAUSE_OTHER_INPUT,    /**< in production: another part of the unit failed */
    DDCPROG_CAUSE_BAD_LABEL,      /**< in production: a label does not fit */
    DDCPROG_CAUSE_COMMAND_FAILED, /**< in production: a factory's own command failed */
    /* Since 1.1: */
    DDCPROG_CAUSE_BROKEN_OFF,    /**< an EDID ends in FFh: a failed read, or a blank part */
    DDCPROG_CAUSE_SLIPPED,       /**< bytes are out of place, as after a read that slipped */
    DDCPROG_CAUSE_IDENTITY_LOST, /**< the maker and the product are wiped */
    DDCPROG_CAUSE_IMPOSSIBLE,    /**< a date or a timing that no monitor can have */
    DDCPROG_CAUSE_CTA_OVERRUN,   /**< CTA data blocks run past the offset of the timings */
    DDCPROG_CAUSE_OTHER_MODEL,   /**< a reference is not of this model */
    DDCPROG_CAUSE_UNPROVED,      /**< a repair or a lock is not proved */
    DDCPROG_CAUSE_BACKUP,        /**< a backup would prove a repair */
};

/**
 * An error, or one finding of a check. The strings are never NULL. They may quote a path or a
 * socket string as it was given, so escape them for wherever they go.
 */
struct ddcprog_detail {
    enum ddcprog_cause cause;
    bool is_fault;       /**< false for a finding that only informs */
    int32_t offset;      /**< the byte concerned, or -1 */
    uint32_t line;       /**< the line of a text file, from 1, or 0 */
    const char *message; /**< what happened, with the evidence */
    const char *hint;    /**< what to try next; may be empty */
};

/** Stable names for scripts and logs, such as "bad-input" and "no-answer". */
const char *ddcprog_status_name(enum ddcprog_status status);
const char *ddcprog_cause_name(enum ddcprog_cause cause);

/* ---- Parts --------------------------------------------------------------------------------- */

/** What a part's write-protect pin does. */
enum ddcprog_wp {
    DDCPROG_WP_NONE = 0,  /**< it has none */
    DDCPROG_WP_FUSED_LOW, /**< low protects 00h-7Fh, once 7Fh has been written */
    DDCPROG_WP_HIGH,      /**< high protects */
};

struct ddcprog_part {
    const char *name;
    const char *maker;
    size_t size;
    size_t page_size;
    uint32_t write_cycle_us; /**< the longest a write cycle may take */
    enum ddcprog_wp wp;
    bool has_ddc1;           /**< it streams on VCLK, and accepts writes only while VCLK is high */
    bool returns_to_ddc1;    /**< 128 VCLK pulses bring DDC1 back, until it has been addressed */
    bool has_full_datasheet; /**< the row comes from a whole datasheet, not excerpts. Since 1.2. */
};

/**
 * The table of parts, by index from 0 or by name in any letter case. NULL if there is none. Since
 * 1.2 a name may end in an ordering suffix, as "24LCS21A-I/SN" does.
 */
const struct ddcprog_part *ddcprog_part_at(size_t index);
const struct ddcprog_part *ddcprog_part_find(const char *name);

/* ---- Images -------------------------------------------------------------------------------- */

/** Up to DDCPROG_MAX_SIZE bytes, EDID or not. */
struct ddcprog_image;

/** An empty image, or NULL if memory ran out. */
struct ddcprog_image *ddcprog_image_new(void);
void ddcprog_image_free(struct ddcprog_image *image);
const struct ddcprog_detail *ddcprog_image_error(const struct ddcprog_image *image);

const uint8_t *ddcprog_image_data(const struct ddcprog_image *image);
size_t ddcprog_image_size(const struct ddcprog_image *image);

/** Whether two images have the same size and the same bytes. Since 1.2. */
bool ddcprog_image_equal(const struct ddcprog_image *one, const struct ddcprog_image *other);

/** Replaces the contents with a copy of `data`, which may point into the image itself. */
enum ddcprog_status ddcprog_image_set(struct ddcprog_image *image, const void *data, size_t size);

/**
 * An image is *cut off* if its source reached no further than its last byte, so that the rest of
 * the EDID is unknown, not missing. A read sets this where the adapter is the limit. A check then
 * finds no fault in the absent blocks, and no call drops them: that gives DDCPROG_REFUSED.
 * ddcprog_image_set() clears the mark, and ddcprog_image_copy() keeps it. Since 1.1.
 */
bool ddcprog_image_is_cut_off(const struct ddcprog_image *image);
void ddcprog_image_set_cut_off(struct ddcprog_image *image, bool is_cut_off);
void ddcprog_image_copy(struct ddcprog_image *to, const struct ddcprog_image *from);

/** For ddcprog_image_parse(): the file need not hold an EDID, or whole blocks. */
#define DDCPROG_PARSE_RAW 0x1U

/**
 * Loads the contents of a file, recognised by content: binary, Intel HEX, S-records, or a hex dump
 * or a list of numbers amid other text. The EDID need not be valid, and nothing is trimmed. Without
 * DDCPROG_PARSE_RAW, a gzipped file is refused, hex that is no EDID loads only if it is the file's
 * one dump, and the dumps of a firmware image are the valid EDIDs inside it.
 *
 * Identical copies count as one. `pick` chooses among different ones, from 1. With 0, several give
 * DDCPROG_CAUSE_SEVERAL_EDIDS, as even one does inside a firmware image. `count`, unless NULL,
 * receives how many there are.
 */
enum ddcprog_status ddcprog_image_parse(struct ddcprog_image *image, const void *file, size_t size,
                                        unsigned flags, size_t pick, size_t *count);

/** One of the different dumps in a file. Since 1.1. */
struct ddcprog_dump {
    size_t pick;     /**< its number for ddcprog_image_parse(), from 1 */
    uint32_t line;   /**< where it first appears, or 0 in a binary file */
    size_t copies;   /**< how many times the file gives it */
    bool is_refused; /**< it cannot be loaded, and the image's error says why */
    /* Since 1.2: */
    int64_t offset; /**< of an EDID inside a firmware image, where `line` is 0; otherwise -1 */
    /**
     * NULL, unless the dump is refused only because it gives some bytes as XX. The image then holds
     * it with 00h in their place, and this says for each of its bytes whether it is one of them.
     */
    const bool *is_unknown;
};

/**
 * Loads each dump of a file into `image` in turn, in one pass, and calls `visit` for it. A file
 * with no dump in it fails as in ddcprog_image_parse(). Since 1.1.
 */
enum ddcprog_status ddcprog_image_parse_each(
    struct ddcprog_image *image, const void *file, size_t size, unsigned flags,
    void (*visit)(void *context, const struct ddcprog_dump *dump, struct ddcprog_image *image),
    void *context);

/**
 * Converts a text file to UTF-8 without a byte-order mark, as ddcprog_image_parse() reads it: from
 * UTF-16 or UTF-32 where it is that, and otherwise byte for byte. Writes at most `capacity` bytes
 * of `out`, with no terminator, and returns the full length. Since 1.2.
 */
size_t ddcprog_text_to_utf8(const void *file, size_t size, char *out, size_t capacity);

enum ddcprog_format {
    DDCPROG_FORMAT_BIN = 0,
    DDCPROG_FORMAT_HEX,
    DDCPROG_FORMAT_IHEX,
    DDCPROG_FORMAT_SREC,
    DDCPROG_FORMAT_C,
};

/**
 * Spells the image out as a file, into at most `capacity` bytes of `out`, with no terminator.
 * Returns the full length, so a first call with NULL and 0 measures it. 0 for an unknown format.
 */
size_t ddcprog_image_format(const struct ddcprog_image *image, enum ddcprog_format format,
                            void *out, size_t capacity);

enum ddcprog_contents {
    DDCPROG_CONTENTS_FOREIGN = 0,
    DDCPROG_CONTENTS_BLANK, /**< all FFh, or all 00h */
    DDCPROG_CONTENTS_EDID,  /**< valid or damaged */
    DDCPROG_CONTENTS_SPD,
};

/** What an image says of itself. The identity fields mean something only for an EDID. */
struct ddcprog_edid {
    enum ddcprog_contents contents;
    size_t declared_size; /**< from byte 7Eh, or from the HDMI Forum count that overrides it */
    char maker[4];
    uint16_t product;
    uint32_t serial;
    char name[DDCPROG_TEXT_MAX + 1];        /**< as stored, so any bytes; empty if absent */
    char serial_text[DDCPROG_TEXT_MAX + 1]; /**< likewise */
    unsigned year;
    unsigned week; /**< 0 if not given */
    bool is_model_year;
    unsigned version;
    unsigned revision;
    unsigned width; /**< the preferred mode; 0 if there is none */
    unsigned height;
    uint32_t refresh_millihertz;
    bool interlaced;
};

const struct ddcprog_edid *ddcprog_image_edid(struct ddcprog_image *image);

/**
 * Checks the structure: header, version, checksums and extensions. Returns DDCPROG_OK, or
 * DDCPROG_DIFFERS with the first fault as the error. Implausible contents, such as an impossible
 * date, are faults in a block whose checksum is bad, and only inform in one whose checksum holds.
 */
enum ddcprog_status ddcprog_image_check(struct ddcprog_image *image);

/** The findings of the last check, repair or edit, by index from 0; NULL after the last. */
const struct ddcprog_detail *ddcprog_image_finding(const struct ddcprog_image *image, size_t index);

/** The name of the EDID field that holds the byte at `offset`, such as "serial number". */
const char *ddcprog_image_field(const struct ddcprog_image *image, size_t offset);

/** Drops padding or a repeat after an EDID's declared length. Returns how many bytes went. */
size_t ddcprog_image_trim(struct ddcprog_image *image);

/**
 * Stamping. Each call recomputes the checksum, so each refuses a damaged base block. On failure
 * the image is unchanged. The text is 1 to 13 printable ASCII characters; it replaces the serial
 * descriptor or takes a free slot. Week 0 means "not given".
 */
enum ddcprog_status ddcprog_image_stamp_serial(struct ddcprog_image *image, uint32_t serial);
enum ddcprog_status ddcprog_image_stamp_text(struct ddcprog_image *image, const char *serial_text);
enum ddcprog_status ddcprog_image_stamp_date(struct ddcprog_image *image, unsigned year,
                                             unsigned week);

/*
 * Editing, since 1.1. As in stamping, a call refuses to touch a damaged block, and on failure the
 * image is unchanged. A value that does not fit, or a field that has no place or no room in this
 * EDID, gives DDCPROG_BAD_INPUT.
 *
 * A call may add an extension block, so the image can grow. Each call replaces the findings with
 * notes: with DDCPROG_CAUSE_MISMATCH on what else had to change, such as the range limits, or was
 * lost; with DDCPROG_CAUSE_UNSUPPORTED where some sources will not do what was meant.
 * To combine calls, keep this order: drop_block, fit, input, mode, add_mode, audio, hdr, rgb_only,
 * and then the others.
 */

/** Three letters, in any case. These two also reach DisplayID's product identification. */
enum ddcprog_status ddcprog_image_edit_maker(struct ddcprog_image *image, const char *maker);
enum ddcprog_status ddcprog_image_edit_product(struct ddcprog_image *image, uint16_t product);

/** 1 to 13 printable ASCII characters. It replaces the name descriptor or takes a free slot. */
enum ddcprog_status ddcprog_image_edit_name(struct ddcprog_image *image, const char *name);

/** Sets the size in the base block, in every detailed timing and in DisplayID's parameters. */
enum ddcprog_status ddcprog_image_edit_screen_size(struct ddcprog_image *image, unsigned width_mm,
                                                   unsigned height_mm);

/**
 * Replaces the preferred mode. `mode` is an X modeline, with or without its keyword and name, or
 * since 1.2 a name such as "3840x2160@60" or "1920x1080i@50". A name gives the CTA-861 timing where
 * there is one, and otherwise CVT: with reduced blanking, unless the input is analog. The clock is
 * rounded to 10 kHz. The range limits and HDMI's highest rate are widened to take the mode in.
 */
enum ddcprog_status ddcprog_image_edit_mode(struct ddcprog_image *image, const char *mode);

/** Offers one more mode in the same way, and keeps the preferred one. Since 1.2. */
enum ddcprog_status ddcprog_image_add_mode(struct ddcprog_image *image, const char *mode);

/** The HDMI input's CEC address: 0x2100 is 2.1.0.0. */
enum ddcprog_status ddcprog_image_edit_physical_address(struct ddcprog_image *image,
                                                        uint16_t address);

/** On sets basic audio, and lists stereo LPCM if LPCM is not listed. Off removes every format. */
enum ddcprog_status ddcprog_image_edit_audio(struct ddcprog_image *image, bool is_on);

/**
 * Turns audio on with these formats and no others: a list such as "lpcm,ac3" from lpcm, ac3, dts,
 * eac3, truehd and dts-hd. LPCM is always listed, since CTA-861 requires it. Since 1.2.
 */
enum ddcprog_status ddcprog_image_edit_audio_formats(struct ddcprog_image *image,
                                                     const char *formats);

/** On offers HDR10: static metadata and BT.2020. Off withdraws every kind of HDR. Since 1.2. */
enum ddcprog_status ddcprog_image_edit_hdr(struct ddcprog_image *image, bool is_on);

/** Withdraws every YCbCr format. Since 1.2. */
enum ddcprog_status ddcprog_image_edit_rgb_only(struct ddcprog_image *image);

/** Sets the input type, digital or analog, and the bits whose meaning depends on it. Since 1.2. */
enum ddcprog_status ddcprog_image_edit_input(struct ddcprog_image *image, bool is_digital);

/**
 * Drops the last extensions until the EDID fits `size` bytes, and puts the counts and the block
 * map right. The map itself goes where that makes room for the only extension that is left. It
 * refuses to leave no mode.
 */
enum ddcprog_status ddcprog_image_fit(struct ddcprog_image *image, size_t size);

/** Drops the one extension with this block number, from 1, in the same way. Since 1.2. */
enum ddcprog_status ddcprog_image_drop_block(struct ddcprog_image *image, size_t block);

#define DDCPROG_CREATE_ANALOG 0x1U /**< for VGA */
#define DDCPROG_CREATE_HDMI 0x2U   /**< add a CTA block, with the address 1.0.0.0 and no audio */

/**
 * Replaces the contents with a new EDID for one mode, given as for ddcprog_image_edit_mode(). With
 * HDMI it offers 640x480 too. A mode that only DisplayID can hold comes with a smaller one.
 */
enum ddcprog_status ddcprog_image_create(struct ddcprog_image *image, const char *mode,
                                         unsigned flags);

/**
 * Recompute bad checksums, although that hides whatever damage caused them. Since 1.2, also correct
 * the offset of a CTA block's timings if its data blocks run past it and fit another.
 */
#define DDCPROG_REPAIR_FIX_CHECKSUM 0x1U
/** End the EDID before its first bad or missing extension. */
#define DDCPROG_REPAIR_DROP_BAD_EXTENSIONS 0x2U
/** Recompute the checksum even of a block that no monitor could have. Since 1.1. */
#define DDCPROG_REPAIR_RAW 0x4U

/**
 * Restores a damaged header, or the offset of a CTA block's timings, if the stored checksum then
 * holds, and does what `flags` add. Returns DDCPROG_OK if the EDID is now valid, or DDCPROG_DIFFERS
 * if faults remain; what could be repaired is repaired either way.
 */
enum ddcprog_status ddcprog_image_repair(struct ddcprog_image *image, unsigned flags);

/**
 * Puts the damaged reads of one EDID in a file to a vote, byte by byte. `reads` receives how many
 * took part. DDCPROG_DIFFERS if the file holds no such reads, or they do not settle it; the image
 * is then unchanged. The result may still be damaged: check it. Since 1.1.
 */
enum ddcprog_status ddcprog_image_vote(struct ddcprog_image *image, const void *file, size_t size,
                                       size_t *reads);

/**
 * Whether `image` could be what an interrupted write of `after` over `before` left behind: every
 * byte is from one or the other, except in one page, which a power loss may have corrupted.
 */
bool ddcprog_image_is_between(const struct ddcprog_image *image, const struct ddcprog_image *before,
                              const struct ddcprog_image *after);

/* ---- Repairing from other units of the model, since 1.1 ------------------------------------- */

/**
 * Repairs a unit's EDID from any number of *references*, in constant memory. A damaged block takes
 * the model's bytes from the nearest reference, and keeps the unit's serials, date and valid
 * extensions. That is *proved* if the checksum that the unit stores then holds, the change is in
 * three places at most, and no part of it satisfies the checksum alone. ddcprog-repair(1) has the
 * whole rule, and how often a proof is wrong.
 */
struct ddcprog_mender;

/** A mender for a copy of `unit`, or NULL if memory ran out. */
struct ddcprog_mender *ddcprog_mender_new(const struct ddcprog_image *unit);
void ddcprog_mender_free(struct ddcprog_mender *mender);
const struct ddcprog_detail *ddcprog_mender_error(const struct ddcprog_mender *mender);

/**
 * Considers a reference, which is not kept. DDCPROG_BAD_INPUT if it is damaged, of another model,
 * or analog where the unit is digital or the reverse; the mender can be used further. `name`, such
 * as a path, comes back in struct ddcprog_mend.
 */
enum ddcprog_status ddcprog_mender_offer(struct ddcprog_mender *mender,
                                         const struct ddcprog_image *reference, const char *name);

enum ddcprog_proof {
    DDCPROG_PROOF_NOT_NEEDED = 0, /**< the block needs no reference */
    DDCPROG_PROOF_HOLDS,
    DDCPROG_PROOF_FAILS,        /**< the nearest reference does not make the stored checksum hold */
    DDCPROG_PROOF_AMBIGUOUS,    /**< the checksum holds, but would for another change too */
    DDCPROG_PROOF_NO_REFERENCE, /**< none has a valid copy of this block */
};

struct ddcprog_mend {
    enum ddcprog_proof proof;
    const char *reference; /**< the name of the nearest; empty if none, or if several differ */
    size_t changes;        /**< how many of the model's bytes differ from that one's */
    bool loses_serial;     /**< the unit's serial is gone, and the result has none in its place */
    bool loses_date;       /**< likewise: the result has the reference's year, and no week */
    bool is_accepted; /**< the last ddcprog_image_repair_like() used it, with or without a proof */
};

/** What the references so far make of a block, by index from 0; NULL after the last. */
const struct ddcprog_mend *ddcprog_mender_block(struct ddcprog_mender *mender, size_t index);

/**
 * Puts the unit's EDID into `image`, with every proved block repaired, and returns as
 * ddcprog_image_repair() does. Here DDCPROG_REPAIR_FIX_CHECKSUM accepts the nearest reference's
 * bytes where there is no proof. The error is the image's.
 */
enum ddcprog_status ddcprog_image_repair_like(struct ddcprog_image *image,
                                              struct ddcprog_mender *mender, unsigned flags);

/** How contents relate to the record of a job that never finished. Since 1.1. */
enum ddcprog_kinship {
    DDCPROG_KIN_NONE = 0,  /**< that job cannot have left them */
    DDCPROG_KIN_POSSIBLE,  /**< it can have, but they may also be another unit's */
    DDCPROG_KIN_SAME_UNIT, /**< it can have, and they keep the identity that it found */
};

/**
 * Whether a job that `found` one image and `intended` another can have left `image`: every byte
 * is from one or the other, except in one page that the job had reason to write, which a power
 * loss may have corrupted. Since 1.1.
 */
enum ddcprog_kinship ddcprog_image_kinship(const struct ddcprog_image *image,
                                           const struct ddcprog_image *found,
                                           const struct ddcprog_image *intended);

/* ---- Buses --------------------------------------------------------------------------------- */

enum ddcprog_bus_kind {
    DDCPROG_BUS_OTHER = 0, /**< a bench adapter, GPIO lines, a simulated part, or unknown */
    DDCPROG_BUS_DISPLAY,
    DDCPROG_BUS_PC_SMBUS,     /**< memory modules live here: dangerous to write */
    DDCPROG_BUS_GPU_INTERNAL, /**< a graphics card's own EEPROM lives here: dangerous to write */
};

/** The strings are never NULL, and are empty where nothing is known. */
struct ddcprog_bus {
    int number; /**< N of /dev/i2c-N, or -1 */
    enum ddcprog_bus_kind kind;
    const char *adapter;
    const char *connector; /**< such as "card0-HDMI-A-1" */
    const char *monitor;   /**< the name in the kernel's cached EDID */
};

struct ddcprog_bus_list;

/** An empty list, or NULL if memory ran out. */
struct ddcprog_bus_list *ddcprog_bus_list_new(void);
void ddcprog_bus_list_free(struct ddcprog_bus_list *list);
const struct ddcprog_detail *ddcprog_bus_list_error(const struct ddcprog_bus_list *list);

/** Fills the list from sysfs, in order of number. No bus is opened. */
enum ddcprog_status ddcprog_bus_list_scan(struct ddcprog_bus_list *list);

/** By index from 0; NULL after the last. */
const struct ddcprog_bus *ddcprog_bus_list_at(const struct ddcprog_bus_list *list, size_t index);

/* ---- Sockets ------------------------------------------------------------------------------- */

struct ddcprog_socket;

enum ddcprog_pin {
    DDCPROG_PIN_SCL = 0,
    DDCPROG_PIN_SDA,
    DDCPROG_PIN_VCLK,
    DDCPROG_PIN_WP,
    DDCPROG_PIN_POWER,
};

#define DDCPROG_PIN_BIT(pin) (1U << (pin))

enum ddcprog_phase {
    DDCPROG_PHASE_READ = 0,
    DDCPROG_PHASE_WRITE,
    DDCPROG_PHASE_VERIFY,
    DDCPROG_PHASE_RESTORE,
    DDCPROG_PHASE_LOCK,
};

struct ddcprog_socket_options {
    size_t struct_size;
    /** A name from the table. NULL assumes 8-byte pages, 10 ms, perhaps a fuse, and any size. */
    const char *part;
    /** A VCD file to record the pins in, or NULL. Needs a socket whose SCL and SDA are pins. */
    const char *trace_path;
    /** Called as work goes on, unless NULL. It must not use the socket. */
    void (*progress)(void *context, enum ddcprog_phase phase, size_t done, size_t total);
    void *context;
    /** Skips the safety checks on the target: the kind of bus, a bound driver, and the contents. */
    bool force;
    /**
     * For ddcprog_socket_attach(): any text that tells this bus from your others. Without one, the
     * socket has no journal. Since 1.2.
     */
    const char *name;
};

/** One I2C message. This struct alone never grows, since it is passed in arrays. */
struct ddcprog_message {
    uint8_t address; /**< 7 bits */
    bool is_read;
    size_t size; /**< never 0 */
    uint8_t *data;
};

/** A caller's own bus, pins or both. Callbacks return a negative errno on failure. */
struct ddcprog_backend {
    size_t struct_size;
    void *context;
    /**
     * Sends the messages with repeated STARTs between them, and returns 0. After -EOPNOTSUPP the
     * library tries shorter ones. -ENXIO, -EREMOTEIO, -EIO and -ETIMEDOUT may mean that the part
     * withheld an acknowledge; any other errno is never taken for protection. If NULL, I2C is
     * bit-banged on the pins.
     */
    int (*transfer)(void *context, const struct ddcprog_message *messages, size_t count);
    /** Drives a pin and returns 0. For SCL and SDA, true means released. */
    int (*set_pin)(void *context, enum ddcprog_pin pin, bool high);
    /** Returns the level on SCL or SDA, 0 or 1. */
    int (*get_pin)(void *context, enum ddcprog_pin pin);
    /** A clock of the caller's, both or neither. The default is CLOCK_MONOTONIC. */
    uint64_t (*now_ns)(void *context);
    void (*wait_ns)(void *context, uint64_t duration);
    unsigned wired_pins; /**< DDCPROG_PIN_BIT() of each pin that set_pin and get_pin reach */
    uint32_t speed_hz;   /**< of bit-banged I2C and DDC1, up to 400000; 0 is the default */
    uint8_t address;     /**< of the part; 0 is 0x50 */
};

struct ddcprog_socket_info {
    const struct ddcprog_bus *bus;
    const struct ddcprog_part *part; /**< NULL if none was named */
    unsigned wired_pins;
    uint8_t address;
    /** The same for every spelling of one socket, as in the names of its backups. Since 1.2. */
    const char *id;
};

/** A closed socket, or NULL if memory ran out. ddcprog_socket_free() closes it if need be. */
struct ddcprog_socket *ddcprog_socket_new(void);
void ddcprog_socket_free(struct ddcprog_socket *socket);
const struct ddcprog_detail *ddcprog_socket_error(const struct ddcprog_socket *socket);

/**
 * Opens the socket that a string describes: BUS[,KEY=VALUE]..., as in ddcprog-sockets(7). Its
 * GPIO lines are checked now, but no pin moves and no adapter is opened until a call needs it. The
 * exception is a connector for which sysfs names no bus, or only an AUX bus, or two buses: display
 * buses of its card are then read at 0x50, each under its flock(2). `options` may be NULL.
 */
enum ddcprog_status ddcprog_socket_open(struct ddcprog_socket *socket, const char *description,
                                        const struct ddcprog_socket_options *options);

/** Opens a socket on the caller's own backend, which is copied. `options` may be NULL. */
enum ddcprog_status ddcprog_socket_attach(struct ddcprog_socket *socket,
                                          const struct ddcprog_backend *backend,
                                          const struct ddcprog_socket_options *options);

/** Waits out a write cycle, then releases the device and its lines. Fails only if the trace could
 * not be written. */
enum ddcprog_status ddcprog_socket_close(struct ddcprog_socket *socket);

/** What an open socket is; NULL while it is closed. */
const struct ddcprog_socket_info *ddcprog_socket_info(const struct ddcprog_socket *socket);

/**
 * Every call below takes flock(2) on the device for as long as it runs, waiting up to two seconds.
 * To keep others out across several I2C calls, claim the socket before and release it after.
 */
enum ddcprog_status ddcprog_socket_claim(struct ddcprog_socket *socket);
void ddcprog_socket_release(struct ddcprog_socket *socket);

enum ddcprog_lock_state {
    DDCPROG_LOCK_NOT_TRIED = 0,
    DDCPROG_LOCK_FUSE_ONLY, /**< 7Fh was written while writes succeeded; no proof was asked for */
    DDCPROG_LOCK_PROVED,    /**< writes succeeded in this job, and after 7Fh they were refused */
    DDCPROG_LOCK_REFUSING,  /**< writes were refused, but VCLK low would explain that too */
    DDCPROG_LOCK_OPEN,      /**< a write still succeeded */
};

enum ddcprog_ddc1_start {
    DDCPROG_DDC1_NOT_READ = 0,
    DDCPROG_DDC1_POWER_UP, /**< exact: the power was cycled */
    DDCPROG_DDC1_FOUND,    /**< from the EDID header and checksum */
    DDCPROG_DDC1_ASSUMED,  /**< a guess: the image may be rotated */
};

/** What the last call on a socket did, whether or not it succeeded. */
struct ddcprog_result {
    unsigned pages_written;  /**< pages sent the first time, and the lone write to 7Fh */
    unsigned retries;        /**< writes sent again because they were not stored */
    uint32_t write_cycle_us; /**< the shortest write cycle seen, or 0 */
    bool fuse_written;       /**< a write to 7Fh was stored, or was acknowledged and may be */
    bool reads_repeated;     /**< some read came back wrong and had to be repeated */
    enum ddcprog_lock_state lock;
    enum ddcprog_ddc1_start ddc1_start;
    size_t part_size;           /**< what the part appears to hold at least, or 0 if not seen */
    uint8_t addresses_answered; /**< ddcprog_diagnose(): bit N stands for address 0x50 + N */
    /* Since 1.1: */
    size_t reach;              /**< a job: how many bytes from offset 0 it covered */
    bool may_be_absent;        /**< all read FFh, as an empty socket does on this adapter */
    bool may_be_volatile;      /**< writes were stored with no write cycle, as into RAM */
    uint8_t addresses_unblank; /**< ddcprog_erase(): the other addresses that hold data */
    /* Since 1.2: */
    const char *backup;         /**< the path of the backup that this job saved, or NULL */
    const char *earlier_backup; /**< that of an unfinished job, maybe on this part, or NULL */
    /** This job repeats an unfinished one, but bytes that it does not write have changed since. */
    bool differs_from_journal;
    bool may_be_swapped; /**< ddcprog_selftest(): vclk and wp passed, as they would if swapped */
};

const struct ddcprog_result *ddcprog_socket_result(const struct ddcprog_socket *socket);

/* ---- GPIO lines beside a socket ------------------------------------------------------------ */

/** One GPIO line of a fixture that is no pin of the part: a button or a lamp. Since 1.1. */
struct ddcprog_gpio;

/** A closed handle, or NULL if memory ran out. Freeing it releases the line. */
struct ddcprog_gpio *ddcprog_gpio_new(void);
void ddcprog_gpio_free(struct ddcprog_gpio *gpio);
const struct ddcprog_detail *ddcprog_gpio_error(const struct ddcprog_gpio *gpio);

/**
 * Requests a line, named as in a socket string: "gpiochip0:5" or "GPIO5", and ":inverted" where
 * low is active. An output starts inactive. `purpose` is a word for error messages.
 */
enum ddcprog_status ddcprog_gpio_open(struct ddcprog_gpio *gpio, const char *line, bool is_output,
                                      const char *purpose);
enum ddcprog_status ddcprog_gpio_get(struct ddcprog_gpio *gpio, bool *is_active);
enum ddcprog_status ddcprog_gpio_set(struct ddcprog_gpio *gpio, bool is_active);

/* ---- Jobs: checked first, and proved by reading back --------------------------------------- */

/** Whether a part answers now. A few one-byte reads, with no waiting for a write cycle. */
enum ddcprog_status ddcprog_probe(struct ddcprog_socket *socket);

/**
 * Reads the EDID at its declared length, however broken, or the whole part if it holds none. The
 * image ends before a block that is absent or is only an earlier one showing through.
 */
enum ddcprog_status ddcprog_read(struct ddcprog_socket *socket, struct ddcprog_image *into);

/** Reads `size` bytes from `offset`; with a size of 0, up to the end of the part. */
enum ddcprog_status ddcprog_read_range(struct ddcprog_socket *socket, size_t offset, size_t size,
                                       struct ddcprog_image *into);

/**
 * Captures the 128 bytes of the DDC1 stream, on VCLK and SDA alone. Check the result's ddc1_start
 * before trusting where the image begins.
 */
enum ddcprog_status ddcprog_read_ddc1(struct ddcprog_socket *socket, struct ddcprog_image *into);

/**
 * Compares the part from `offset` on with `expected`: DDCPROG_OK or DDCPROG_DIFFERS. `found`,
 * unless NULL, receives what is there, which is shorter where the part is.
 */
enum ddcprog_status ddcprog_verify(struct ddcprog_socket *socket, size_t offset,
                                   const struct ddcprog_image *expected,
                                   struct ddcprog_image *found);

/** What a job is about to do. */
struct ddcprog_plan {
    const struct ddcprog_image *before; /**< the part from offset 0: what a backup should hold */
    const struct ddcprog_image *after;  /**< the same range, as it is to be */
    unsigned pages;                     /**< writes needed, the lone one to 7Fh included */
    bool writes_fuse;
    bool is_blank;
};

#define DDCPROG_JOB_RAW 0x01U        /**< the image need not be a valid EDID */
#define DDCPROG_JOB_DRY_RUN 0x02U    /**< stop after before_write */
#define DDCPROG_JOB_LOCK 0x04U       /**< lock after programming */
#define DDCPROG_JOB_FUSE_ONLY 0x08U  /**< lock, but skip the proof */
#define DDCPROG_JOB_CHECK_DDC1 0x10U /**< inspect the stream before 7Fh; needs a power pin */
#define DDCPROG_JOB_WRITE_TEST 0x20U /**< for ddcprog_diagnose() */
/** before_write waits for no person, so the part need not be read again after it. Since 1.1. */
#define DDCPROG_JOB_UNATTENDED 0x40U
/**
 * Makes the job one that can be finished or undone, whatever cuts it short. After before_write:
 *
 * - The earlier contents are saved, and the result's `backup` names the file. If that fails,
 *   nothing is written, and the cause is DDCPROG_CAUSE_FILE. Only a test saves a blank part.
 * - A journal is kept in the state folder until the job ends, so the same call can finish it.
 * - SIGINT, SIGTERM, SIGHUP and SIGQUIT are blocked in the calling thread until the call returns.
 *   A program with other threads must block or handle these signals there too.
 *
 * Since 1.2, as are the next two flags.
 */
#define DDCPROG_JOB_RECOVERABLE 0x80U
/** With DDCPROG_JOB_RECOVERABLE: keep the journal and block signals, but save no backup. */
#define DDCPROG_JOB_NO_BACKUP 0x100U
/**
 * A lock that ends as DDCPROG_LOCK_REFUSING gives DDCPROG_PROTECTED. Only for a job that locks, and
 * not with DDCPROG_JOB_FUSE_ONLY.
 */
#define DDCPROG_JOB_REQUIRE_PROOF 0x200U

struct ddcprog_job_options {
    size_t struct_size;
    unsigned flags;
    /**
     * Called once, after the safety checks and before the first write, unless there is nothing to
     * write. This is the place to ask. Any status but DDCPROG_OK ends the job with that status. It
     * must not use the socket. The part is read again afterwards, and if it has changed the job is
     * refused with DDCPROG_CAUSE_PART_CHANGED.
     */
    enum ddcprog_status (*before_write)(void *context, const struct ddcprog_plan *plan);
    void *context;
    /**
     * For a caller that keeps its own journal: the `before` of the plan of a job on this socket
     * that never finished. Or NULL. What that job can have left is not mistaken for foreign
     * contents, and the same request puts back its test bytes. No other byte is taken from here.
     */
    const struct ddcprog_image *interrupted;
    /**
     * What the caller has read from offset 0 and decided on, or NULL. If the part holds anything
     * else by now, the job is refused with DDCPROG_CAUSE_PART_CHANGED. Since 1.1.
     */
    const struct ddcprog_image *expected;
    /**
     * For ddcprog_program(): called once, when every byte but 7Fh has been read back right, and
     * before 7Fh is written or the part is locked. A job that succeeds has always called it, even
     * with nothing to write, unless it was a dry run. Jobs on several sockets can wait for each
     * other here. After any status but DDCPROG_OK the earlier contents are put back, and the cause
     * is DDCPROG_CAUSE_CANCELLED. If it cancels, or takes 250 ms or more by the socket's clock, the
     * part is read again first, and one that has changed is left alone. It must not use the socket.
     * Since 1.1.
     */
    enum ddcprog_status (*before_fuse)(void *context);
    /** The `after` of the plan of the `interrupted` job, or NULL if it is not known. Since 1.1. */
    const struct ddcprog_image *intended;
    /**
     * With DDCPROG_JOB_RECOVERABLE: the file for the backup, or NULL for one in the state folder. A
     * file that holds something else is kept, and the backup gets a suffix. Since 1.2.
     */
    const char *backup_path;
};

/**
 * Puts the path of the *state folder*, where backups and journals go, into `path`. That is
 * $XDG_STATE_HOME/ddcprog, or ~/.local/state/ddcprog. Returns 0 if files can be saved there, and
 * otherwise an errno. Nothing is created. Since 1.2.
 */
int ddcprog_state_folder(char *path, size_t capacity);

/** What a write or an erase with DDCPROG_JOB_RECOVERABLE has left unfinished. Since 1.2. */
struct ddcprog_journal {
    const struct ddcprog_image *found;    /**< the `before` of its plan */
    const struct ddcprog_image *intended; /**< the `after`; after release 1.0, `found` again */
    const char *backup;                   /**< or NULL */
    bool can_finish; /**< every byte of `contents` is as found, as intended or a test byte */
};

/**
 * The journal of an open socket, or NULL if it has none. `contents` is what the part holds now. A
 * caller that works out its image from the part needs this to repeat a request: if `can_finish` is
 * true, and the same work on `found` gives `intended`, it may write that. Since 1.2.
 */
const struct ddcprog_journal *ddcprog_socket_journal(struct ddcprog_socket *socket,
                                                     const struct ddcprog_image *contents);

/**
 * Writes `image` at `offset`, which must be 0 without DDCPROG_JOB_RAW. Only pages that differ are
 * written, and 7Fh goes last and alone, after everything else has been read back right. If the
 * write fails, the earlier contents are put back. `options` may be NULL, here and below.
 */
enum ddcprog_status ddcprog_program(struct ddcprog_socket *socket, size_t offset,
                                    const struct ddcprog_image *image,
                                    const struct ddcprog_job_options *options);

/**
 * Makes those checks of ddcprog_program() that need no transfer: the image, the kind of bus, the
 * part named and the lines wired. The bus is not opened. Since 1.1.
 */
enum ddcprog_status ddcprog_program_check(struct ddcprog_socket *socket, size_t offset,
                                          const struct ddcprog_image *image,
                                          const struct ddcprog_job_options *options);

/**
 * Programs FFh throughout a named part. Of an unnamed one, it covers the first 256 bytes and the
 * rest of an EDID; the result's `reach` says how far. Unless 7Fh is FFh already, it sets the fuse.
 */
enum ddcprog_status ddcprog_erase(struct ddcprog_socket *socket,
                                  const struct ddcprog_job_options *options);

/**
 * Locks a part that holds a valid EDID: shows that it accepts a write, sets the fuse, and then
 * shows that it refuses one. The result's `lock` says how much of that was seen.
 */
enum ddcprog_status ddcprog_lock(struct ddcprog_socket *socket,
                                 const struct ddcprog_job_options *options);

/**
 * Examines the part: DDCPROG_OK, or DDCPROG_DIFFERS if any finding is a fault. Writes nothing
 * without DDCPROG_JOB_WRITE_TEST, and never 7Fh. `contents`, unless NULL, receives what was read.
 */
enum ddcprog_status ddcprog_diagnose(struct ddcprog_socket *socket,
                                     const struct ddcprog_job_options *options,
                                     struct ddcprog_image *contents);

/** The findings of ddcprog_diagnose(), by index from 0; NULL after the last. */
const struct ddcprog_detail *ddcprog_socket_finding(const struct ddcprog_socket *socket,
                                                    size_t index);

/** Since 1.1, as are the three calls below. */
enum ddcprog_check_result {
    DDCPROG_CHECK_SKIPPED = 0, /**< the wiring, the part or an earlier failure did not allow it */
    DDCPROG_CHECK_PASS,
    DDCPROG_CHECK_FAIL,
};

struct ddcprog_check {
    const char *name; /**< stable, such as "vclk"; ddcprog-selftest(1) lists them */
    enum ddcprog_check_result result;
    const char *message; /**< what was seen, or why it was skipped */
};

/**
 * Proves each wire of the socket, and names the part from how it behaves: DDCPROG_OK, or
 * DDCPROG_DIFFERS if a check fails. It has the safety checks and the before_write of
 * ddcprog_program(), puts every byte back and never writes 7Fh.
 */
enum ddcprog_status ddcprog_selftest(struct ddcprog_socket *socket,
                                     const struct ddcprog_job_options *options);

/** The checks of ddcprog_selftest(), by index from 0; NULL after the last. */
const struct ddcprog_check *ddcprog_socket_check(const struct ddcprog_socket *socket, size_t index);

/** The parts of the table that behave as this one did, by index from 0; NULL after the last. */
const struct ddcprog_part *ddcprog_socket_could_be(const struct ddcprog_socket *socket,
                                                   size_t index);

/* ---- Datasheet operations ------------------------------------------------------------------ */

/*
 * These reach the first 256 bytes, and wait out a write cycle in progress. The writes refuse a
 * dangerous bus and enable the pins for their own duration, but they do not look at the contents,
 * hold back 7Fh or read back: DDCPROG_OK means acknowledged, which a protected part does too.
 */

enum ddcprog_status ddcprog_op_write_byte(struct ddcprog_socket *socket, size_t offset,
                                          uint8_t value);

/** One write cycle. The range must lie within a page. */
enum ddcprog_status ddcprog_op_write_page(struct ddcprog_socket *socket, size_t offset,
                                          const void *data, size_t size);

/** Any range, split at page edges. */
enum ddcprog_status ddcprog_op_write_range(struct ddcprog_socket *socket, size_t offset,
                                           const void *data, size_t size);

/** Acknowledge polling. It polls with a one-byte read, so the address counter advances. */
enum ddcprog_status ddcprog_op_wait_ready(struct ddcprog_socket *socket);

enum ddcprog_status ddcprog_op_read_current(struct ddcprog_socket *socket, uint8_t *value);
enum ddcprog_status ddcprog_op_read_random(struct ddcprog_socket *socket, size_t offset,
                                           uint8_t *value);
enum ddcprog_status ddcprog_op_read_sequential(struct ddcprog_socket *socket, size_t offset,
                                               void *data, size_t size);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif
