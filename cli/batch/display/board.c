/* SPDX-License-Identifier: MIT */
#include "batch/display/board.h"

#include "base/text.h"

#include <string.h>

#define WIDEST_NAME 28
#define VERDICT_WIDTH 4
#define NARROWEST_CELL sizeof "PASS 32 "
#define COUNTS_FROM_WIDTH 60

#define WIDEST_BAR 40
#define NARROWEST_BAR 10

/* The rows that blocks leave free, for the latest failure or warning. */
#define MESSAGE_ROWS 3

#define LETTER_HEIGHT 5
#define WORD_DOTS 16

/* clang-format off */
static const char *const large_pass[LETTER_HEIGHT] = {
    "###  #  ### ###",
    "# # # # #   #  ",
    "### ### ### ###",
    "#   # #   #   #",
    "#   # # ### ###",
};
static const char *const large_fail[LETTER_HEIGHT] = {
    "###  #  ### #  ",
    "#   # #  #  #  ",
    "##  ###  #  #  ",
    "#   # #  #  #  ",
    "#   # # ### ###",
};
static const char *const large_scan[LETTER_HEIGHT] = {
    "### ###  #  #  #",
    "#   #   # # ## #",
    "### #   ### # ##",
    "  # #   # # #  #",
    "### ### # # #  #",
};
/* clang-format on */

/* Only what the operator must act on is in colour and in large letters. */
static const struct {
    const char *word;
    enum colour colour;
    const char *const *large;
} verdicts[] = {
    [BAY_WAITING] = {.word = "...."},
    [BAY_QUEUED] = {.word = "WAIT"},
    [BAY_SCAN] = {"SCAN", COLOUR_YELLOW, large_scan},
    [BAY_BUSY] = {.word = "BUSY"},
    [BAY_PASS] = {"PASS", COLOUR_GREEN, large_pass},
    [BAY_FAIL] = {"FAIL", COLOUR_RED, large_fail},
    [BAY_UNDONE] = {.word = "----"},
    [BAY_CLOSED] = {.word = "----"},
};

struct cursor {
    const struct board *board;
    FILE *stream;
    size_t width, room, rows;
};

enum { BLACK = 30, BLACK_BACKGROUND = 40 };

static int background(enum colour colour)
{
    return (int)colour - BLACK + BLACK_BACKGROUND;
}

static void put(struct cursor *cursor, const char *text)
{
    cursor->room -= put_fitted(cursor->stream, text, cursor->room);
}

static void put_field(struct cursor *cursor, const char *text, size_t width)
{
    width = width < cursor->room ? width : cursor->room;
    size_t used = put_fitted(cursor->stream, text, width);
    fprintf(cursor->stream, "%*s", (int)(width - used), "");
    cursor->room -= width;
}

static void start_row(struct cursor *cursor)
{
    fputs(cursor->rows++ ? "\033[K\n" : "", cursor->stream);
    cursor->room = cursor->width;
}

static void put_verdict(struct cursor *cursor, enum bay_state state)
{
    bool is_coloured = cursor->board->has_colour && verdicts[state].colour;
    if (is_coloured)
        fprintf(cursor->stream, "\033[1;%dm", verdicts[state].colour);
    put(cursor, verdicts[state].word);
    fputs(is_coloured ? "\033[0m" : "", cursor->stream);
}

static void put_head(struct cursor *cursor, const struct board_row *row)
{
    char number[32];
    snprintf(number, sizeof number, " %2zu ", (size_t)(row - cursor->board->rows) + 1);
    put_verdict(cursor, row->state);
    put(cursor, number);
}

static void draw_rows(struct cursor *cursor)
{
    const struct board *board = cursor->board;
    size_t name_width = 0;
    for (size_t i = 0; i < board->row_count; i++) {
        size_t length = strnlen(board->rows[i].name, WIDEST_NAME);
        name_width = length > name_width ? length : name_width;
    }
    for (const struct board_row *row = board->rows; row < board->rows + board->row_count; row++) {
        char counts[48];
        snprintf(counts, sizeof counts, " %5u good %4u bad  ", row->passed, row->failed);
        start_row(cursor);
        put_head(cursor, row);
        put_field(cursor, row->name, name_width);
        put(cursor, cursor->width >= COUNTS_FROM_WIDTH + name_width ? counts : "  ");
        put(cursor, row->words);
    }
}

/* Where even the cells do not fit, the bays that need the operator come first. */
static size_t choose_cells(const struct board *board, size_t room, const struct board_row **cells)
{
    static const enum bay_state urgency[] = {BAY_SCAN, BAY_FAIL,   BAY_PASS,   BAY_UNDONE,
                                             BAY_BUSY, BAY_QUEUED, BAY_CLOSED, BAY_WAITING};
    bool all_fit = room >= board->row_count;
    size_t count = 0;
    for (size_t rank = 0; rank < COUNT_OF(urgency); rank++) {
        for (size_t i = 0; i < board->row_count && count < room; i++) {
            if (all_fit ? rank == 0 : board->rows[i].state == urgency[rank])
                cells[count++] = &board->rows[i];
        }
    }
    return count;
}

/* Returns how many bays found no place. */
static size_t draw_cells(struct cursor *cursor, size_t height)
{
    size_t most = (cursor->width + 1) / NARROWEST_CELL;
    size_t columns = (cursor->board->row_count + height - 1) / height;
    columns = columns <= most ? columns : most + !most;
    size_t cell_width = (cursor->width + 1) / columns;
    const struct board_row *cells[MAX_BAYS];
    size_t count = choose_cells(cursor->board, columns * height, cells);
    for (size_t i = 0; i < count; i++) {
        if (i % columns == 0)
            start_row(cursor);
        put_head(cursor, cells[i]);
        /* A name that is cut could pass for another bay's, so then the number stands alone. */
        size_t room = cell_width >= NARROWEST_CELL ? cell_width - NARROWEST_CELL : 0;
        put_field(cursor, strlen(cells[i]->name) <= room ? cells[i]->name : "", room + 1);
    }
    return cursor->board->row_count - count;
}

/* A block is a caption, its word in letters of this size, a margin below, and a gap. */
struct block_size {
    size_t dot_width, dot_height; /* 0 for ordinary letters */
    size_t width, height;
};

static void put_spaces(struct cursor *cursor, size_t count)
{
    put_field(cursor, "", count);
}

/* With no colour a dot is a #. With colour it is a space in black, on the block's background. */
static void put_dots(struct cursor *cursor, const char *dots, size_t dot_width, enum colour colour)
{
    while (*dots) {
        bool is_set = *dots == '#';
        size_t run = strspn(dots, is_set ? "#" : " ");
        if (cursor->board->has_colour)
            fprintf(cursor->stream, "\033[%dm", is_set ? BLACK_BACKGROUND : background(colour));
        for (size_t i = 0; i < run * dot_width; i++)
            put(cursor, is_set && !cursor->board->has_colour ? "#" : " ");
        dots += run;
    }
    if (cursor->board->has_colour)
        fprintf(cursor->stream, "\033[%dm", background(colour));
}

static void put_block_word(struct cursor *cursor, enum bay_state state, struct block_size size,
                           size_t y)
{
    size_t room = cursor->room;
    const char *word = verdicts[state].word;
    if (verdicts[state].large && size.dot_width && y < LETTER_HEIGHT * size.dot_height) {
        const char *dots = verdicts[state].large[y / size.dot_height];
        put_spaces(cursor, (size.width - strlen(dots) * size.dot_width) / 2);
        put_dots(cursor, dots, size.dot_width, verdicts[state].colour);
    } else if (y == (size.height - 3) / 2) {
        put_spaces(cursor, (size.width - VERDICT_WIDTH) / 2);
        put(cursor, word);
    }
    put_spaces(cursor, size.width - (room - cursor->room));
}

static void put_block_row(struct cursor *cursor, size_t bay, struct block_size size, size_t y)
{
    const struct board_row *row = &cursor->board->rows[bay];
    enum colour colour = verdicts[row->state].colour;
    bool is_coloured = colour && cursor->board->has_colour;
    if (is_coloured)
        fprintf(cursor->stream, "\033[%d;%dm", BLACK, background(colour));
    if (y == 0) {
        char caption[WIDEST_NAME + 32];
        /* A name that is cut could pass for another bay's, so then the number stands alone. */
        size_t length = (size_t)snprintf(caption, sizeof caption, " %zu %s", bay + 1, row->name);
        if (length >= size.width || length >= sizeof caption)
            snprintf(caption, sizeof caption, " %zu", bay + 1);
        put_field(cursor, caption, size.width);
    } else {
        put_block_word(cursor, row->state, size, y - 1);
    }
    fputs(is_coloured ? "\033[0m" : "", cursor->stream);
}

/* In bay order from left to right, at the largest size that fits; at none if none does. */
static void draw_blocks(struct cursor *cursor, size_t height)
{
    static const struct block_size sizes[] = {
        {4, 2, 4 * WORD_DOTS + 4, 2 * LETTER_HEIGHT + 3},
        {2, 1, 2 * WORD_DOTS + 4, LETTER_HEIGHT + 3},
        {1, 1, WORD_DOTS + 2, LETTER_HEIGHT + 3},
        {0, 0, WORD_DOTS + 2, 4},
        {0, 0, VERDICT_WIDTH + 4, 4},
    };
    size_t count = cursor->board->row_count;
    for (const struct block_size *size = sizes; size < sizes + COUNT_OF(sizes); size++) {
        size_t columns = (cursor->width + 1) / (size->width + 1);
        size_t bands = columns ? (count + columns - 1) / columns : 0;
        if (!bands || bands * size->height > height)
            continue;
        columns = (count + bands - 1) / bands;
        for (size_t y = 0; y < bands * size->height; y++) {
            size_t first = y / size->height * columns;
            bool is_gap = y % size->height == size->height - 1;
            start_row(cursor);
            for (size_t bay = first; !is_gap && bay < first + columns && bay < count; bay++) {
                put(cursor, bay > first ? " " : "");
                put_block_row(cursor, bay, *size, y % size->height);
            }
        }
        return;
    }
}

static void draw_progress(struct cursor *cursor)
{
    const struct board *board = cursor->board;
    char text[48];
    start_row(cursor);
    snprintf(text, sizeof text, "%u of %u", board->counted, board->count);
    put(cursor, text);
    if (board->order) {
        put(cursor, " for order ");
        put(cursor, board->order);
    }
    if (cursor->room < NARROWEST_BAR + strlen("  []"))
        return;
    size_t width = cursor->room - strlen("  []");
    width = width < WIDEST_BAR ? width : WIDEST_BAR;
    uint64_t filled = (uint64_t)board->counted * width / board->count;
    put(cursor, "  [");
    for (size_t i = 0; i < width; i++)
        put(cursor, i < filled ? "#" : ".");
    put(cursor, "]");
}

static const struct board_row *find_scanning_bay(const struct board *board)
{
    for (size_t i = 0; i < board->row_count; i++) {
        if (board->rows[i].state == BAY_SCAN)
            return &board->rows[i];
    }
    return NULL;
}

/* What is being typed takes the room of the name, and loses its own start last. */
static void draw_prompt(struct cursor *cursor, const struct board_row *scanning)
{
    const char *typed = cursor->board->typed;
    start_row(cursor);
    if (scanning)
        put_head(cursor, scanning);
    size_t needed = strlen(typed) + strlen(" > ");
    const char *name = scanning ? scanning->name : "no bay wants a scan";
    cursor->room -=
        put_fitted(cursor->stream, name, cursor->room > needed ? cursor->room - needed : 0);
    put(cursor, " > ");
    put(cursor, typed + (strlen(typed) > cursor->room ? strlen(typed) - cursor->room : 0));
}

static void draw_totals(struct cursor *cursor, size_t hidden, bool has_progress_row)
{
    const struct board *board = cursor->board;
    char text[128];
    start_row(cursor);
    snprintf(text, sizeof text, "+%zu bays; ", hidden);
    put(cursor, hidden ? text : "");
    snprintf(text, sizeof text, "%u of %u; ", board->counted, board->count);
    put(cursor, board->count && !has_progress_row ? text : "");
    snprintf(text, sizeof text, "%u passed, %u failed, %u already done; %llu units per hour",
             board->passed, board->failed, board->already_done,
             (unsigned long long)board->per_hour);
    put(cursor, text);
}

size_t board_draw(const struct board *board, FILE *stream, size_t width, size_t height)
{
    /* The last column stays empty, since some terminals wrap as soon as it is filled. */
    struct cursor cursor = {board, stream, width > VERDICT_WIDTH ? width - 1 : width, 0, 0};
    const struct board_row *scanning = find_scanning_bay(board);
    /* Two rows are kept for the totals and the prompt, so that a prompt moves no bay. */
    size_t room = height > 2 ? height - 2 : 1;
    size_t hidden = 0;
    bool has_progress_row = board->count && board->row_count < room;
    size_t needed = board->row_count + has_progress_row + MESSAGE_ROWS;
    if (needed < room)
        draw_blocks(&cursor, room - needed);
    if (board->row_count <= room)
        draw_rows(&cursor);
    else
        hidden = draw_cells(&cursor, room);
    if (has_progress_row)
        draw_progress(&cursor);
    bool has_prompt = scanning || board->typed[0];
    if (cursor.rows + has_prompt < height)
        draw_totals(&cursor, hidden, has_progress_row);
    if (has_prompt && cursor.rows < height)
        draw_prompt(&cursor, scanning);
    return cursor.rows;
}
