/* SPDX-License-Identifier: MIT */
#include "image/parse/lists/stream.h"

#include "image/parse/lists/prefilter.h"

#include <string.h>

#define DECODED_ROW_LENGTH 48
#define LONGEST_TRAILING_COMMENT                                                                   \
    200 /* characters; what is longer, after code, may be a whole EDID */

/* An opening with no closing this near is something else, such as the * of a path. */
#define LONGEST_COMMENT 16384

struct comment {
    struct span words;
    const char *end;
    bool is_to_line_end;
};

static enum directive directive_at(const char *at)
{
    static const struct {
        const char *name;
        enum directive directive;
    } names[] = {
        {"if", DIRECTIVE_IF},     {"ifdef", DIRECTIVE_IF},    {"ifndef", DIRECTIVE_IF},
        {"elif", DIRECTIVE_ELIF}, {"elsif", DIRECTIVE_ELIF},  {"elifdef", DIRECTIVE_ELIF},
        {"else", DIRECTIVE_ELSE}, {"endif", DIRECTIVE_ENDIF},
    };
    /* C, Verilog and assemblers. "# if it is" starts a comment. */
    if (*at != '#' && *at != '`' && *at != '.' && *at != '%')
        return DIRECTIVE_NONE;
    const char *name = at + 1 + strspn(at + 1, " ");
    size_t length = strspn(name, "abcdefghijklmnopqrstuvwxyz");
    bool is_comment = name > at + 1 && name[length] == ' ' && (name[length + 1] & 0x60) == 0x60 &&
                      !ddc_starts_with(name + length, " defined") && length == 2;
    for (size_t i = 0; i < COUNT_OF(names) && !is_comment; i++) {
        if (strlen(names[i].name) == length && ddc_starts_with(name, names[i].name))
            return names[i].directive;
    }
    return DIRECTIVE_NONE;
}

/* Another opening ends the search, so that no text is searched twice. */
static bool is_enclosed(const char *opening, char closer, struct comment *comment)
{
    const char *words = opening + 2;
    for (const char *at = words; *at && at - words < LONGEST_COMMENT; at++) {
        if (at[0] == '*' && at[1] == closer) {
            *comment = (struct comment){{words, at}, at + 2, false};
            return true;
        }
        if (at[0] == opening[0] && at[1] == '*' && at[2] != closer)
            break;
    }
    return false;
}

/* A semicolon straight after a number ends a statement, and more may follow on its line. */
static bool starts_line_comment(const char *at, char before)
{
    bool stands_apart = before == ' ' || before == '\n' || before == ',';
    switch (*at) {
    case '/':
        return at[1] == '/' && before != ':';
    case '-':
        return at[1] == '-' && (stands_apart || before == ';');
    case '#':
        return stands_apart && at[1] != '$' && !ddc_starts_with(at, "#define");
    case ';':
        return stands_apart;
    case '%':
    case '@':
    case '\'':
        return stands_apart && at[1] == ' ' && at[2] != '\'';
    default:
        return false;
    }
}

/* Whether a comment starts at `at`, given the character before it. */
static bool comment_at(const char *at, char before, struct comment *comment)
{
    if (at[0] == '/' && at[1] == '*')
        return at[2] != '/' && !is_letter(before) && is_enclosed(at, '/', comment);
    if (at[0] == '(' && at[1] == '*' && at[2] == ' ')
        return is_enclosed(at, ')', comment);
    if (!starts_line_comment(at, before))
        return false;
    const char *words = at;
    while (*words == *at)
        words++;
    const char *end = strchrnul(words, '\n');
    *comment = (struct comment){{words, end}, end, true};
    return true;
}

struct stream ddc_stream_of(struct span text)
{
    return (struct stream){.at = text.start, .end = text.end, .before = '\n'};
}

static void move_to(struct stream *stream, const char *to)
{
    stream->before = to[-1];
    stream->at = to;
}

static bool is_quote(char c)
{
    return c == '"' || c == '\'';
}

/* A string of bytes has an escape near its start, and no separators after its escapes. */
static bool opens_bytes(const char *at)
{
    for (const char *c = at + 1; c < at + 5 && *c && *c != *at && *c != '\n'; c++) {
        if (*c != '\\')
            continue;
        bool is_separated =
            strnlen(c, 10) == 10 && c[4] == c[9] && (c[4] == ' ' || c[4] == ',') && c[5] == '\\';
        return (c[1] == 'x' || c[1] == 'u' || is_digit(c[1])) && !is_separated;
    }
    return false;
}

static bool enter_string(struct stream *stream, const struct separator *separator)
{
    const char *at = stream->at + (*stream->at == 'b');
    if (!is_quote(*at) || !((stream->follows_string && !separator->has_word) || opens_bytes(at)))
        return false;
    stream->quote = *at;
    move_to(stream, at + 1);
    return true;
}

static bool take_character(struct stream *stream, struct item *item)
{
    const char *at = stream->at;
    if (at[0] == '\\' && at[1] == '\n') {
        move_to(stream, at + 2);
        return false;
    }
    if (*at == stream->quote || *at == '\n') {
        stream->follows_string = *at != '\n';
        stream->quote = 0;
        stream->at += stream->follows_string;
        return false;
    }
    move_to(stream, ddc_read_character(at, &item->numeral));
    item->text = item->numeral.digits;
    return true;
}

/* Takes in the lines below that have the same mark, since a list may have one byte to each. */
static void extend_comment(const struct stream *stream, struct comment *comment)
{
    while (*comment->end && comment->end < stream->end) {
        const char *at = comment->end + 1 + strspn(comment->end + 1, " >");
        struct comment next;
        if (*at != *stream->at || directive_at(at) || !comment_at(at, '\n', &next) ||
            !next.is_to_line_end)
            return;
        comment->end = comment->words.end = next.end;
    }
}

static bool pass_comment(struct stream *stream, bool starts_line)
{
    struct comment comment;
    char mark = *stream->at;
    if (!comment_at(stream->at, stream->before, &comment))
        return false;
    bool is_margin = starts_line && comment.is_to_line_end && mark == stream->margin;
    if (stream->enters_comments && starts_line && comment.is_to_line_end && !is_margin)
        extend_comment(stream, &comment);
    bool is_entered = stream->enters_comments &&
                      (starts_line || comment.end - stream->at > LONGEST_TRAILING_COMMENT) &&
                      ddc_has_high_bytes(comment.words);
    if (is_entered && comment.is_to_line_end)
        stream->margin = mark;
    move_to(stream, is_margin || is_entered ? comment.words.start : comment.end);
    return true;
}

static bool is_time_of_day(const char *at, char before)
{
    static const char shape[] = "00:00:00";
    for (size_t i = 0; shape[i]; i++) {
        if (shape[i] == ':' ? at[i] != ':' : !is_digit(at[i]))
            return false;
    }
    return before != ':' && at[strlen(shape)] != ':';
}

static size_t hex_length(const char *at)
{
    size_t length = 0;
    while (length < 4 && hex_value(at[length]) >= 0)
        length++;
    return length;
}

/* Whether the number that ends at `end` says where the next one goes. */
static bool is_address(const struct stream *stream, const struct numeral *numeral, const char *end,
                       bool starts_line)
{
    if (stream->before == '@')
        return true;
    if (*end == ':') {
        size_t next = hex_length(end + 1);
        bool is_chain = stream->before == ':' || (next && end[1 + next] == ':');
        return !is_chain;
    }
    const char *at = end + (is_quote(*end) || *end == ']' || *end == ')');
    while (*at == ' ')
        at++;
    if (*at == ':' || *at == '=' || (at[0] == '<' && at[1] == '='))
        return true;
    /* od's offsets have no mark but their width. */
    size_t next = starts_line && numeral->style == STYLE_BARE ? hex_length(at) : 0;
    return ddc_numeral_width(numeral) >= 4 && next && next < 4;
}

static void pass_word(struct stream *stream, struct separator *separator)
{
    const char *at = stream->at;
    at += is_time_of_day(at, stream->before) ? strlen("00:00:00") : 0;
    /* Digits are left out of the hash, so that timestamps and numbered names are all alike. */
    for (; ddc_is_word_char(*at) || (*at == '.' && is_digit(at[1])); at++) {
        if (is_letter(*at))
            ddc_separator_add(separator, *at);
    }
    ddc_separator_add(separator, ' ');
    separator->has_word = true;
    move_to(stream, at);
}

static void pass_sign(struct stream *stream, struct separator *separator, bool starts_line)
{
    const char *at = stream->at;
    bool is_escaped_space = at[0] == '\\' && (at[1] == 'n' || at[1] == 'r' || at[1] == 't');
    /* At the start of a line these are the marks of a patch, a table or a comment. */
    if (strchr("()[]{}", *at) || (!starts_line && strchr("+*/|&^~<?!", *at)))
        ddc_separator_add(separator, *at);
    stream->follows_string &= !strchr("()[]{};", *at);
    separator->has_comma |= *at == ',';
    move_to(stream, at + 1 + is_escaped_space);
}

/* An assembler's db is hex too. */
static bool is_mnemonic(const char *at)
{
    struct numeral next;
    return (at[0] | 0x20) == 'd' && (at[1] | 0x20) == 'b' && at[2] == ' ' &&
           ddc_read_numeral(at + 2 + strspn(at + 2, " "), &next) && next.style == STYLE_MARKED;
}

/* True if it was a number, and no address. */
static bool take_token(struct stream *stream, struct item *item, bool starts_line)
{
    const char *at = stream->at;
    bool is_negative =
        at[0] == '-' && is_digit(at[1]) && at[1] != '0' && !ddc_is_word_char(stream->before);
    const char *end = is_time_of_day(at, stream->before) || is_mnemonic(at)
                          ? NULL
                          : ddc_read_numeral(at + is_negative, &item->numeral);
    if (!end) {
        if (ddc_is_word_char(*at))
            pass_word(stream, &item->separator);
        else
            pass_sign(stream, &item->separator, starts_line);
        return false;
    }
    item->numeral.is_negative = is_negative;
    item->text = (struct span){at, end};
    bool is_data = !is_address(stream, &item->numeral, end, starts_line);
    if (!is_data)
        item->address = item->numeral;
    stream->follows_string = false;
    move_to(stream, end);
    return is_data;
}

static bool take_directive(struct stream *stream, struct item *item)
{
    item->directive = directive_at(stream->at);
    if (!item->directive)
        return false;
    item->text = (struct span){stream->at, strchrnul(stream->at, '\n')};
    if (item->directive == DIRECTIVE_IF || item->directive == DIRECTIVE_ENDIF)
        stream->branch = (struct branch){item->text, 0};
    else
        stream->branch.number++;
    move_to(stream, item->text.end);
    return true;
}

/* Inside its decoding, edid-decode shows bytes once more, with their ASCII column in quotes. */
static bool pass_decoded_row(struct stream *stream, struct separator *separator)
{
    const char *at = stream->at;
    while (hex_value(at[0]) >= 0 && hex_value(at[1]) >= 0 && at[2] == ' ')
        at += 3;
    if (at - stream->at != DECODED_ROW_LENGTH || *at != '\'')
        return false;
    ddc_separator_add(separator, '\n');
    separator->has_word = true;
    move_to(stream, strchrnul(at, '\n'));
    return true;
}

/* The b of Python's b'...' is hex too. At the end of a string, a last digit has no text after it.
 */
static bool pass_string_prefix(struct stream *stream)
{
    const char *at = stream->at;
    struct numeral numeral;
    if ((*at != 'b' && *at != 'f') || !is_quote(at[1]) ||
        !(at[2] == '\\' || ddc_is_word_char(at[2])) || ddc_read_numeral(at, &numeral) != at + 1)
        return false;
    move_to(stream, at + 1);
    return true;
}

static bool step(struct stream *stream, struct item *item)
{
    if (stream->quote)
        return take_character(stream, item);
    char c = *stream->at;
    if (c == ' ' || c == '\n' || (c == '>' && !stream->is_mid_line)) {
        stream->is_mid_line &= c != '\n';
        item->separator.has_line_break |= c == '\n';
        move_to(stream, stream->at + 1);
        return false;
    }
    bool starts_line = !stream->is_mid_line;
    stream->is_mid_line = true;
    if (starts_line && stream->margin && c != stream->margin) {
        stream->margin = 0;
        ddc_separator_add(&item->separator, '\n');
        item->separator.has_word = true;
    }
    if (starts_line && pass_decoded_row(stream, &item->separator))
        return false;
    if (starts_line && take_directive(stream, item))
        return true;
    if ((!ddc_is_word_char(c) && pass_comment(stream, starts_line)) ||
        enter_string(stream, &item->separator) || pass_string_prefix(stream))
        return false;
    return take_token(stream, item, starts_line);
}

bool ddc_stream_next(struct stream *stream, struct item *item)
{
    *item = (struct item){0};
    while (stream->at < stream->end) {
        if (step(stream, item))
            return true;
    }
    return false;
}
